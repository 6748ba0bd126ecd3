package dev.kiln.tools.lsp;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.Snapshot;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.eclipse.lsp4j.CompletionItem;
import org.eclipse.lsp4j.TextEdit;
import org.junit.jupiter.api.Test;

class CompletionsTest extends WithEditor {
  @Test
  void offersTheAttributesOfAConfigAtAnyDepthWhetherOrNotItIsClosed() {
    for (String code :
        List.of(
            "a = lib.App {main = {ports = [{‸}]}}",
            "a = lib.App {\n    main.ports = [{\n        nu‸\n",
            "a = lib.App {sidecars.log: {ports += [{‸} for i in range(2)]}}",
            "a = lib.App {\n    main.ports[0] = {‸}\n}\nb = 1",
            "a: lib.App {\n    if True:\n        main.ports = [lib.Port {‸\n}",
            "a: [lib.Port] | str = [{‸}]",
            "a = lib.label({main.ports = [{‸}]})",
            "_p = lib.Port {number = 1}\na = _p | {‸}",
            "f = lambda -> lib.Port {\n    {‸}\n}",
            "schema S:\n    p: lib.Port = {‸}",
            "a = {‸} as lib.Port")) {
      assertThat(editor.complete("import lib\n" + code))
          .as(code)
          .containsExactly("number", "protocol");
    }
  }

  @Test
  void offersTheNextNameOfADottedKeyAndLeavesOutWhatIsSet() {
    assertThat(editor.complete("import lib\na = lib.App {\n    main.‸\n    name = \"a\"\n}"))
        .containsExactly("image", "ports");
    assertThat(editor.complete("import lib\na = lib.Container {\n    image = \"a\"\n    ‸\n}"))
        .containsExactly("ports");
  }

  @Test
  void anAttributeComesWithItsTypeAndItsDocs() {
    CompletionItem image =
        editor.type("main.k", "import lib\na = lib.Container {‸}").items().getFirst();
    assertThat(image.getDetail()).isEqualTo("image: str");
    assertThat(image.getDocumentation().getRight().getValue()).isEqualTo("What it runs.");
  }

  @Test
  void offersMembersAfterADot() {
    assertThat(editor.complete("import lib\na = lib.‸"))
        .containsExactly("App", "Container", "Port", "label");
    assertThat(editor.complete("import lib\nb = a.main?.‸\na = lib.App {}"))
        .containsExactly("image", "ports");
    assertThat(
            editor.complete(
                "import lib\nf = lambda c: lib.Container {\n  [p.‸ for p in c.ports]\n}"))
        .containsExactly("number", "protocol");
    assertThat(editor.complete("_d = {x = 1, y = 2}\na = \"${_d.‸}\"")).containsExactly("x", "y");
    assertThat(editor.complete("_d = {x = 1}\na = 1 if _d.‸")).containsExactly("x");
    assertThat(editor.complete("_d = {x = 1}\nif _d.‸")).containsExactly("x");
    assertThat(editor.complete("import math\na = math.‸")).contains("ceil", "sqrt");
    assertThat(editor.complete("a = \"x\".‸")).contains("upper", "split");
  }

  @Test
  void offersTheNamesThatAreInScopeTheNearestFirst() throws IOException {
    editor.save("other.k", "beside = 1\nhidden = lambda secret {secret}");
    assertThat(editor.complete("import lib\nschema S:\n    size: int\n    n = [‸ for item in [1]]"))
        .containsSubsequence("item", "size", "beside", "lib", "len", "True")
        .doesNotContain("secret", Marked.MARKER);
  }

  @Test
  void offersOnlyTypesWhereATypeStands() {
    assertThat(editor.complete("import lib\nschema S:\n    a: lib.‸"))
        .containsExactly("App", "Container", "Port");
    assertThat(editor.complete("import lib\nv = 1\nschema S:\n    a: [‸]"))
        .contains("S", "str", "lib")
        .doesNotContain("v", "len");
  }

  @Test
  void offersTheValuesOfAUnionOfLiterals() {
    assertThat(editor.complete("import lib\na = lib.Port {$protocol = ‸}"))
        .startsWith("\"TCP\"", "\"UDP\"");
    assertThat(editor.complete("import lib\na = lib.Port {\n    $protocol = \"‸\n}"))
        .containsExactly("TCP", "UDP");
    assertThat(editor.complete("type Size = 1 | 2\nf = lambda s: Size {s}\na = f(‸)"))
        .startsWith("1", "2");
    TextEdit edit =
        editor
            .type("main.k", "import lib\na = lib.App {apiVersion = \"apps/‸v\"}")
            .items()
            .getFirst()
            .getTextEdit()
            .getLeft();
    assertThat(Editor.show(edit.getRange()) + " " + edit.getNewText()).isEqualTo("1:27-33 apps/v1");
  }

  @Test
  void offersModulesInAnImport() throws IOException {
    editor.save("lib/net/ip.k", "").save("lib/app_test.k", "");
    editor.packages = () -> Map.of("dep", new Mount(Snapshot.ofText(Map.of("v1/a.k", "")), ""));
    assertThat(editor.complete("import ‸"))
        .contains("lib", "dep", "math", "yaml", "kcl_plugin")
        .doesNotContain("main");
    assertThat(editor.complete("import lib.‸")).containsExactly("app", "net");
    assertThat(editor.complete("import .lib.net.i‸")).containsExactly("ip");
    assertThat(editor.complete("import dep.‸")).containsExactly("v1");
    assertThat(editor.complete("import kcl_plugin.‸")).containsExactly("helm", "kube");
  }

  @Test
  void offersNothingInACommentAStringOrANumber() {
    for (String code :
        List.of(
            "a = 1 # lib.‸",
            "a = \"some ‸ text\"",
            "a = {b = 1.‸}",
            "schema S:\n    \"\"\"Te‸xt\"\"\"")) {
      assertThat(editor.complete(code)).as(code).isEmpty();
    }
  }

  @Test
  void aNameThatNeedsQuotesOrADollarIsInsertedWithThem() {
    assertThat(
            editor.type("main.k", "schema S:\n    \"a-b\": int\n    $if: int\ns = S {‸}").items())
        .extracting(CompletionItem::getInsertText)
        .containsExactly("\"a-b\"", "$if");
  }
}
