package dev.kiln.tools.lsp;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.engine.check.Library;
import dev.kiln.engine.stdlib.StandardLibrary;
import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.Snapshot;
import dev.kiln.engine.type.Namespace;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.eclipse.lsp4j.DocumentSymbol;
import org.eclipse.lsp4j.DocumentSymbolParams;
import org.eclipse.lsp4j.Location;
import org.eclipse.lsp4j.SymbolInformation;
import org.eclipse.lsp4j.TextDocumentIdentifier;
import org.eclipse.lsp4j.WorkspaceSymbolParams;
import org.junit.jupiter.api.Test;

class NavigationTest extends WithEditor {
  private String hover(String code) {
    return editor.type("main.k", code).hover();
  }

  private List<String> definitions(String code) {
    return editor.type("main.k", code).definitions();
  }

  @Test
  void hoverShowsADeclarationAndWhatItsAuthorWrote() {
    assertThat(hover("import lib\na = lib.Cont‸ainer {"))
        .isEqualTo(
            "```kcl\nschema Container:\n    image: str\n    ports?: [Port]\n```\n\nOne process of an app.");
    assertThat(hover("import lib\na = lib.App {main.im‸age = "))
        .isEqualTo("```kcl\nimage: str\n```\n\nWhat it runs.");
    assertThat(hover("import lib\na = lib.App {na‸me = \"a\"}"))
        .endsWith("The name of all its objects.");
    assertThat(hover("import lib\na = lib.la‸bel"))
        .contains("label(app: lib.App, suffix: str = ...) -> str");
    assertThat(hover("a = [1 for wo‸rd in [\"a\"]]")).contains("word: str");
    assertThat(hover("import math\na = math.ce‸il(1)"))
        .contains("ceil(x: float) -> int", "least integer");
    assertThat(hover("a = 1 ‸+ 2")).isEmpty();
  }

  @Test
  void everyBuiltinHasDocs() {
    Library library = StandardLibrary.INSTANCE;
    List<Namespace> modules = library.moduleNames().stream().map(library::module).toList();
    Stream<String> members =
        Stream.concat(modules.stream(), Stream.of(library.builtins(), library.stringMethods()))
            .flatMap(module -> module.names().stream().map(name -> module.name() + "." + name));
    assertThat(
            Stream.concat(members, modules.stream().map(Namespace::name))
                .filter(name -> BuiltinDocs.of(name).isEmpty()))
        .isEmpty();
  }

  @Test
  void definitionFindsEachKindOfName() {
    assertThat(definitions("import l‸ib")).containsExactly("lib/app.k 0:0-0");
    assertThat(definitions("import lib\nschema S(lib.A‸pp):\n    x?: int"))
        .containsExactly("lib/app.k 15:7-10");
    assertThat(definitions("import lib\nschema S(lib.App):\n    x = na‸me"))
        .containsExactly("lib/app.k 17:4-8");
    assertThat(definitions("import lib\na = lib.label({}, suf‸fix = \"\")"))
        .containsExactly("lib/app.k 23:25-31");
    assertThat(definitions("import lib\na: lib.App {repl‸icas = 1}\na: lib.App {name = \"a\"}"))
        .containsExactly("lib/app.k 18:4-12");
    assertThat(definitions("x = 1\nf = lambda x {[x‸ for x in [x]]}"))
        .containsExactly("main.k 1:21-22");
    assertThat(definitions("_d = {port = 1}\na = _d.po‸rt +")).containsExactly("main.k 0:6-10");
  }

  @Test
  void aDefinitionInTheCacheIsACopyThatLastsAsLongAsTheServer() throws Exception {
    Map<String, Mount> packages =
        Map.of("dep", new Mount(Snapshot.ofText(Map.of("v1/a.k", "schema A:\n    x: int\n")), ""));
    editor.packages = () -> packages;
    Location found =
        editor.type("main.k", "import dep.v1\na = v1.A {‸x = 1}").locations().getFirst();
    Path copy = Path.of(URI.create(found.getUri()));
    assertThat(Editor.show(found.getRange())).isEqualTo("1:4-5");
    assertThat(copy).endsWith(Path.of("dep/v1/a.k")).hasContent("schema A:\n    x: int\n");
    assertThat(editor.type(found.getUri(), "schema A:\n    ‸x: int\n").references(false))
        .containsExactly("main.k 1:10-11");
    editor.close();
    assertThat(copy).doesNotExist();
  }

  @Test
  void referencesComeFromClosedFilesAndLeaveOutOtherNamesThatAreSpeltTheSame() throws Exception {
    editor.save(
        "prod/main.k", "import lib\nname = \"a\"\na = lib.App {name = name}\nb = a[\"name\"]\n");
    editor.type("lib/app.k", LIBRARY.replace("    name: str", "    na‸me: str"));
    assertThat(editor.references(true))
        .containsExactly(
            "lib/app.k 17:4-8", "lib/app.k 24:8-12", "prod/main.k 2:13-17", "prod/main.k 3:7-11");
    assertThat(editor.references(false)).hasSize(3).doesNotContain("lib/app.k 17:4-8");
  }

  @Test
  void theOutlineOfABrokenFileHasWhatCanBeRead() {
    editor.type("main.k", "schema S:\n    a: int\n    b: \nx = [\nf = lambda {1}\n");
    List<DocumentSymbol> symbols =
        Editor.await(
                editor
                    .documents()
                    .documentSymbol(
                        new DocumentSymbolParams(new TextDocumentIdentifier(editor.uri("main.k")))))
            .stream()
            .map(each -> each.getRight())
            .toList();
    assertThat(symbols)
        .extracting(each -> each.getKind() + " " + each.getName())
        .containsExactly("Struct S", "Variable x", "Function f");
    assertThat(symbols.getFirst().getChildren())
        .extracting(DocumentSymbol::getName)
        .containsExactly("a", "b");
  }

  @Test
  void workspaceSymbolsComeFromAllOfTheUsersFiles() throws Exception {
    editor.save("vendor/dep/a.k", "schema Portal:\n    a: int").type("main.k", "export = 1");
    var found =
        Editor.await(editor.server.getWorkspaceService().symbol(new WorkspaceSymbolParams("port")));
    assertThat(
            editor.show(
                found.isLeft()
                    ? found.getLeft().stream().map(SymbolInformation::getLocation).toList()
                    : found.getRight().stream().map(each -> each.getLocation().getLeft()).toList()))
        .containsExactly("lib/app.k 0:7-11", "main.k 0:0-6");
  }
}
