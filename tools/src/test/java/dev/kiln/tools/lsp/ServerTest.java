package dev.kiln.tools.lsp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.tuple;

import java.io.IOException;
import java.util.Map;
import java.util.Random;
import org.eclipse.lsp4j.ClientCapabilities;
import org.eclipse.lsp4j.CompletionItem;
import org.eclipse.lsp4j.DocumentSymbolCapabilities;
import org.eclipse.lsp4j.DocumentSymbolParams;
import org.eclipse.lsp4j.TextDocumentClientCapabilities;
import org.eclipse.lsp4j.TextDocumentIdentifier;
import org.eclipse.lsp4j.jsonrpc.ResponseErrorException;
import org.eclipse.lsp4j.jsonrpc.messages.ResponseErrorCode;
import org.junit.jupiter.api.Test;

class ServerTest extends WithEditor {
  private int codeOf(String method, Object params) {
    Throwable thrown = catchThrowable(() -> Editor.await(editor.endpoint.request(method, params)));
    return ((ResponseErrorException) thrown.getCause()).getResponseError().getCode();
  }

  @Test
  void aRequestThatFailsGetsAnErrorAndTheServerGoesOn() throws Exception {
    editor.toServer.write("Content-Length: 5\r\n\r\n{oops".getBytes(UTF_8));
    assertThat(codeOf("no/such", Map.of())).isEqualTo(ResponseErrorCode.MethodNotFound.getValue());
    assertThat(codeOf("textDocument/codeLens", Map.of()))
        .isEqualTo(ResponseErrorCode.MethodNotFound.getValue());
    assertThat(codeOf("textDocument/hover", Map.of()))
        .isEqualTo(ResponseErrorCode.InvalidParams.getValue());
    editor
        .type("main.k", "a = " + "[".repeat(100_000) + "‸")
        .expect("main.k", "0:504-505 Error the source passed the nesting limit");
    assertThatThrownBy(editor::items).hasMessageContaining("nesting limit");
    assertThat(editor.complete("import lib\nlib.‸")).contains("App");
  }

  @Test
  void theExitCodeTellsWhetherAShutdownCameFirst() {
    Editor.await(editor.server.shutdown());
    assertThat(codeOf("workspace/symbol", Map.of()))
        .isEqualTo(ResponseErrorCode.InvalidRequest.getValue());
    editor.server.exit();
    assertThat(Editor.await(editor.exitCode)).isZero();
  }

  @Test
  void theServerEndsWhenItsEditorHasGone() throws IOException {
    editor.toServer.close();
    assertThat(Editor.await(editor.exitCode)).isEqualTo(1);
  }

  @Test
  void formattingKeepsTheLineEndsAndLeavesABrokenFileAlone() throws IOException {
    assertThat(editor.type("main.k", "a=1\r\nb={c=\"😀\"}").format())
        .isEqualTo("a = 1\r\nb = {c = \"😀\"}\r\n");
    assertThat(editor.type("main.k", "a=[1\n").format()).isEqualTo("a=[1\n");
  }

  @Test
  void noRequestFailsAtAnyPointOfTypingAFile() {
    String code =
        LIBRARY
            + "a = App {name = \"${label({})}\", main.ports = [{number = n} for n in range(2) if n]}\n";
    var random = new Random(19);
    for (int typed = 0; typed < code.length(); typed += 1 + random.nextInt(8)) {
      editor.type(
          "main.k",
          code.substring(0, typed)
              + "‸"
              + code.substring(Math.min(code.length(), typed + random.nextInt(300))));
      assertThat(editor.items())
          .extracting(CompletionItem::getLabel)
          .doesNotContain(Marked.MARKER)
          .doesNotHaveDuplicates();
      assertThat(editor.hover()).doesNotContain("null");
      assertThat(editor.definitions()).allMatch(place -> place.startsWith("main.k"));
    }
  }

  @Test
  void anEditorThatCannotShowATreeGetsAFlatOutline() throws Exception {
    var documents = new TextDocumentClientCapabilities();
    documents.setDocumentSymbol(new DocumentSymbolCapabilities());
    try (var plain = new Editor(editor.root, new ClientCapabilities(null, documents, null))) {
      plain.type("main.k", "schema A:\n    b: int\n");
      var params = new DocumentSymbolParams(new TextDocumentIdentifier(plain.uri("main.k")));
      assertThat(Editor.await(plain.documents().documentSymbol(params)))
          .extracting("left.name", "left.containerName")
          .containsExactly(tuple("A", null), tuple("b", "A"));
    }
  }
}
