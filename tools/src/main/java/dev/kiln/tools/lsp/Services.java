package dev.kiln.tools.lsp;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import org.eclipse.lsp4j.CompletionList;
import org.eclipse.lsp4j.CompletionParams;
import org.eclipse.lsp4j.DefinitionParams;
import org.eclipse.lsp4j.DidChangeTextDocumentParams;
import org.eclipse.lsp4j.DidChangeWatchedFilesParams;
import org.eclipse.lsp4j.DidChangeWorkspaceFoldersParams;
import org.eclipse.lsp4j.DidCloseTextDocumentParams;
import org.eclipse.lsp4j.DidOpenTextDocumentParams;
import org.eclipse.lsp4j.DidSaveTextDocumentParams;
import org.eclipse.lsp4j.DocumentFormattingParams;
import org.eclipse.lsp4j.DocumentSymbolParams;
import org.eclipse.lsp4j.FileEvent;
import org.eclipse.lsp4j.Hover;
import org.eclipse.lsp4j.HoverParams;
import org.eclipse.lsp4j.Location;
import org.eclipse.lsp4j.PrepareRenameParams;
import org.eclipse.lsp4j.PrepareRenameResult;
import org.eclipse.lsp4j.ReferenceParams;
import org.eclipse.lsp4j.RenameParams;
import org.eclipse.lsp4j.TextDocumentIdentifier;
import org.eclipse.lsp4j.TextDocumentPositionParams;
import org.eclipse.lsp4j.TextEdit;
import org.eclipse.lsp4j.WorkspaceEdit;
import org.eclipse.lsp4j.WorkspaceSymbol;
import org.eclipse.lsp4j.WorkspaceSymbolParams;
import org.eclipse.lsp4j.jsonrpc.messages.ResponseErrorCode;
import org.eclipse.lsp4j.jsonrpc.services.JsonNotification;
import org.eclipse.lsp4j.jsonrpc.services.JsonRequest;
import org.jspecify.annotations.Nullable;

/**
 * Hands each of the editor's messages to the class that does the work. Only what is offered is
 * declared, as reading LSP4J's whole interfaces would slow the start.
 */
final class Services {
  private record Session(Workspace workspace, Publisher publisher) {}

  private final Worker worker;
  private final CompletableFuture<Boolean> typed = new CompletableFuture<>();
  private boolean flatOutline;
  private @Nullable Session session;
  private boolean stopped;

  Services(Worker worker) {
    this.worker = worker;
  }

  void start(List<Path> roots, Setup setup, Client client, boolean flatOutline) {
    this.flatOutline = flatOutline;
    var workspace = new Workspace(roots, setup, typed, () -> changed(_ -> {}));
    session = new Session(workspace, new Publisher(workspace, worker, client));
  }

  void stop() {
    Session ended = session;
    session = null;
    stopped = true;
    if (ended != null) {
      ended.publisher.flush();
      ended.workspace.copies.delete();
    }
  }

  /** Applies a change, after which any open file may have other diagnostics. */
  private void changed(Consumer<Workspace> change) {
    worker.run(() -> {
      if (session != null) {
        change.accept(session.workspace);
        session.publisher.refresh();
      }
    });
  }

  private void saved(List<String> uris) {
    changed(workspace -> {
      uris.forEach(workspace.packages::saved);
      requireNonNull(session).publisher.saved();
    });
  }

  private <T> CompletableFuture<T> answer(Function<Workspace, @Nullable T> work) {
    return worker.answer(() -> {
      if (session == null) {
        throw stopped
            ? Failures.of(ResponseErrorCode.InvalidRequest, "the server has been shut down")
            : Failures.of(ResponseErrorCode.ServerNotInitialized, "`initialize` must come first");
      }
      return work.apply(session.workspace);
    });
  }

  private <T> CompletableFuture<T> atCaret(
      TextDocumentPositionParams params, Function<Caret, @Nullable T> work) {
    return answer(workspace ->
        Caret.at(
                workspace,
                pathOf(workspace, params.getTextDocument()),
                given(params.getPosition(), "position"))
            .map(work)
            .orElse(null));
  }

  private static String pathOf(Workspace workspace, @Nullable TextDocumentIdentifier document) {
    return workspace.buffers.pathOf(given(given(document, "textDocument").getUri(), "uri"));
  }

  private static <T> T given(@Nullable T parameter, String name) {
    if (parameter == null) {
      throw Failures.of(ResponseErrorCode.InvalidParams, "the request lacks `" + name + "`");
    }
    return parameter;
  }

  @JsonNotification("textDocument/didOpen")
  public void didOpen(DidOpenTextDocumentParams params) {
    changed(workspace -> workspace.buffers.open(params.getTextDocument()));
  }

  @JsonNotification("textDocument/didChange")
  public void didChange(DidChangeTextDocumentParams params) {
    // The worker may be waiting for a download, so this cannot wait for its turn.
    typed.complete(true);
    changed(workspace ->
        workspace.buffers.change(params.getTextDocument(), params.getContentChanges()));
  }

  @JsonNotification("textDocument/didClose")
  public void didClose(DidCloseTextDocumentParams params) {
    changed(workspace -> {
      String path = pathOf(workspace, params.getTextDocument());
      workspace.buffers.close(path);
      requireNonNull(session).publisher.closed(path);
    });
  }

  @JsonNotification("textDocument/didSave")
  public void didSave(DidSaveTextDocumentParams params) {
    saved(List.of(params.getTextDocument().getUri()));
  }

  @JsonRequest("textDocument/completion")
  public CompletableFuture<CompletionList> completion(CompletionParams params) {
    return answer(workspace -> {
      String path = pathOf(workspace, params.getTextDocument());
      return new CompletionList(
          false, Completions.at(workspace, path, given(params.getPosition(), "position")));
    });
  }

  @JsonRequest("textDocument/hover")
  public CompletableFuture<Hover> hover(HoverParams params) {
    return atCaret(params, Descriptions::hover);
  }

  @JsonRequest("textDocument/definition")
  public CompletableFuture<List<Location>> definition(DefinitionParams params) {
    return atCaret(params, Caret::definitions);
  }

  @JsonRequest("textDocument/references")
  public CompletableFuture<List<? extends Location>> references(ReferenceParams params) {
    boolean declarations =
        params.getContext() == null || params.getContext().isIncludeDeclaration();
    return atCaret(params, caret -> new References(caret).locations(declarations));
  }

  @JsonRequest("textDocument/prepareRename")
  public CompletableFuture<PrepareRenameResult> prepareRename(PrepareRenameParams params) {
    return atCaret(params, Rename::prepare);
  }

  @JsonRequest("textDocument/rename")
  public CompletableFuture<WorkspaceEdit> rename(RenameParams params) {
    return atCaret(params, caret -> Rename.to(given(params.getNewName(), "newName"), caret));
  }

  @JsonRequest("textDocument/documentSymbol")
  public CompletableFuture<List<?>> documentSymbol(DocumentSymbolParams params) {
    return answer(workspace -> {
      String path = pathOf(workspace, params.getTextDocument());
      return flatOutline ? Symbols.flatInFile(workspace, path) : Symbols.inFile(workspace, path);
    });
  }

  @JsonRequest("textDocument/formatting")
  public CompletableFuture<List<? extends TextEdit>> formatting(DocumentFormattingParams params) {
    return answer(
        workspace -> Formatting.edits(workspace, pathOf(workspace, params.getTextDocument())));
  }

  @JsonRequest("workspace/symbol")
  public CompletableFuture<List<WorkspaceSymbol>> symbol(WorkspaceSymbolParams params) {
    return answer(workspace ->
        Symbols.matching(workspace, Objects.requireNonNullElse(params.getQuery(), "")));
  }

  @JsonNotification("workspace/didChangeWatchedFiles")
  public void didChangeWatchedFiles(DidChangeWatchedFilesParams params) {
    saved(params.getChanges().stream().map(FileEvent::getUri).toList());
  }

  @JsonNotification("workspace/didChangeWorkspaceFolders")
  public void didChangeWorkspaceFolders(DidChangeWorkspaceFoldersParams params) {
    changed(workspace -> workspace.changeRoots(params.getEvent()));
  }
}
