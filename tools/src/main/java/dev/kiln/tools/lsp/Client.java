package dev.kiln.tools.lsp;

import java.util.concurrent.CompletableFuture;
import org.eclipse.lsp4j.PublishDiagnosticsParams;
import org.eclipse.lsp4j.RegistrationParams;
import org.eclipse.lsp4j.jsonrpc.services.JsonNotification;
import org.eclipse.lsp4j.jsonrpc.services.JsonRequest;

/** What the server sends to an editor of its own accord. */
public interface Client {
  @JsonNotification("textDocument/publishDiagnostics")
  void publishDiagnostics(PublishDiagnosticsParams params);

  @JsonRequest("client/registerCapability")
  CompletableFuture<Void> registerCapability(RegistrationParams params);
}
