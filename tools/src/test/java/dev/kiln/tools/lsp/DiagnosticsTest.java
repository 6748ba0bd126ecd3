package dev.kiln.tools.lsp;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.Snapshot;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.schema.ClusterTypes;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.eclipse.lsp4j.CompletionItem;
import org.eclipse.lsp4j.DidChangeWatchedFilesParams;
import org.eclipse.lsp4j.DidSaveTextDocumentParams;
import org.eclipse.lsp4j.FileChangeType;
import org.eclipse.lsp4j.FileEvent;
import org.eclipse.lsp4j.Position;
import org.eclipse.lsp4j.Range;
import org.eclipse.lsp4j.TextDocumentContentChangeEvent;
import org.eclipse.lsp4j.TextDocumentIdentifier;
import org.junit.jupiter.api.Test;

class DiagnosticsTest extends WithEditor {
  private static final String USE = "import lib\na = lib.App {name = \"a\", replicas = 2}\n";

  @Test
  void aMistakeIsShownAsItIsTypedAndClearedWhenItIsMended() throws Exception {
    editor
        .type("main.k", USE.replace("replicas", "replica"))
        .expect("main.k", "1:25-32 Error App has no attribute `replica`");
    editor.change(
        new TextDocumentContentChangeEvent(
            new Range(new Position(1, 32), new Position(1, 32)), "s"));
    editor.expect("main.k");
  }

  @Test
  void aBrokenFileIsStillCheckedAndAMissingImportIsOneError() throws Exception {
    editor
        .type("main.k", "import gone\nimport math\na = gone.A {}\nb = [1,\nc: int = \"x\"\n")
        .expect(
            "main.k",
            "3:4-5 Error this `[` is never closed",
            "0:0-11 Error cannot find the module `gone`",
            "4:9-12 Error expected int",
            "1:0-11 Warning the module `math` is imported but unused");
  }

  @Test
  void anUnsavedEditReachesTheFilesThatImportItWhetherOrNotTheyAreOpen() throws Exception {
    editor
        .save("mid/mid.k", "import lib\nschema Web(lib.App):\n    port?: int\n")
        .save("prod/main.k", "import mid\na = mid.Web {name = \"a\", replicas = 2}\n");
    editor.type("main.k", USE).expect("main.k");
    editor.type("lib/app.k", LIBRARY).type("lib/app.k", LIBRARY.replace("replicas", "copies"));
    editor.expect("main.k", "1:25-33 Error App has no attribute");
    editor.expect("prod/main.k", "1:25-33 Error Web has no attribute");
    editor.type("lib/app.k", LIBRARY).expect("main.k");
    editor.expect("prod/main.k");
  }

  @Test
  void closingAFileDropsItsUnsavedTextAndItsDiagnostics() throws Exception {
    editor.type("main.k", USE).type("lib/app.k", "x = y\n").expect("lib/app.k", "0:4-5 Error");
    editor.expect("main.k", "1:8-11 Error the module `lib` has no member");
    editor.closeFile("lib/app.k");
    editor.expect("lib/app.k");
    editor.expect("main.k");
  }

  @Test
  void aChangeOnDiskIsNoticed() throws Exception {
    editor
        .type("main.k", "import later\na = later.x\n")
        .expect("main.k", "0:0-12 Error cannot find");
    editor.save("later.k", "x = 1").save("later/x.k", "x = 1");
    Files.delete(editor.root.resolve("later.k"));
    editor
        .server
        .getWorkspaceService()
        .didChangeWatchedFiles(
            new DidChangeWatchedFilesParams(
                List.of(new FileEvent(editor.uri("later/x.k"), FileChangeType.Created))));
    editor.expect("main.k");
  }

  @Test
  void anOverlayIsCheckedWithTheOtherEntriesOfItsSettings() throws Exception {
    editor
        .save("base/base.k", "import lib\n_port = 80\napp: lib.App {name = \"a\"}\n")
        .save("prod/kcl.yaml", "kcl_cli_configs:\n  files: [../base/base.k, main.k]\n")
        .type("prod/main.k", "import lib\napp: lib.App {replicas = _port}\nx = _prot\n")
        .expect("prod/main.k", "2:4-9 Error `_prot` is not defined");
  }

  @Test
  void aBaseIsCheckedWithAnOverlayThatCompletesIt() throws Exception {
    editor
        .save("prod/kcl.yaml", "kcl_cli_configs:\n  files: [../base/base.k, main.k]\n")
        .save("prod/main.k", "import lib\napp: lib.App {name = \"a\"}\n")
        .type("base/base.k", "import lib\napp: lib.App {replicas = 2}\n")
        .expect("base/base.k");
    editor
        .type("alone/main.k", "import lib\napp: lib.App {replicas = 2}\n")
        .expect("alone/main.k", "1:5-27 Error App needs a value for `name`");
  }

  @Test
  void aTestSeesItsPackageAndThePackageDoesNotSeeItsTests() throws Exception {
    editor.type("lib/app_test.k", "sample = App {name = \"a\"}\n").expect("lib/app_test.k");
    editor
        .type("lib/more.k", "x = sample\n")
        .expect("lib/more.k", "0:4-10 Error `sample` is not defined");
  }

  @Test
  void aDependencyThatCannotBeHadIsReportedAndTriedAgainAfterASave() throws Exception {
    editor.packages =
        () -> {
          throw SourceException.unavailable("the registry is down");
        };
    editor.type("main.k", "a = 1\n").expect("main.k", "0:0-0 Error the registry is down");
    editor.packages = Map::of;
    editor
        .documents()
        .didSave(new DidSaveTextDocumentParams(new TextDocumentIdentifier(editor.uri("main.k"))));
    editor.expect("main.k");
  }

  @Test
  void whileADownloadStallsThePackagesAtHandServeAndMistakesAreShown() throws Exception {
    var near = new Mount(Snapshot.ofText(Map.of("a.k", "size = 1\n")), "");
    var download = new CompletableFuture<Map<String, Mount>>();
    editor.local =
        new Setup.Available(
            Map.of("near", near), List.of(SourceException.unavailable("not cached")), false);
    editor.packages = download::join;
    editor.type("main.k", "");
    assertThat(editor.complete("import near\na = near.‸")).containsExactly("size");
    editor
        .type("main.k", "a = b\n")
        .expect("main.k", "0:0-0 Information the dependencies", "0:4-5 Error `b`");
    download.complete(Map.of("near", near));
    editor.expect("main.k", "0:4-5 Error `b`");
  }

  @Test
  void theTypesThatWereImportedFromAClusterAreFoundInTheWorkspace() throws Exception {
    for (var file : ClusterTypes.objectMeta().files().entrySet()) {
      editor.save("types/" + file.getKey(), file.getValue().text());
    }
    String code = "import k8s.apimachinery.pkg.apis.meta.v1\nm = v1.ObjectMeta {‸nmae = \"a\"}\n";
    editor
        .type("app/main.k", code)
        .expect("app/main.k", "1:19-23 Error ObjectMeta has no attribute `nmae`");
    assertThat(editor.items()).extracting(CompletionItem::getLabel).contains("name", "labels");
  }

  @Test
  void columnsCountUtf16UnitsWhateverTheLineEndsAndTheMark() throws Exception {
    editor
        .type("main.k", "\uFEFFa = \"😀\" + x\r\nb = [\"😀é\", y, ‸a]\r\n")
        .expect("main.k", "0:12-13 Error `x`", "1:12-13 Error `y`");
    assertThat(editor.definitions()).containsExactly("main.k 0:1-2");
    editor.change(
        new TextDocumentContentChangeEvent(
            new Range(new Position(1, 12), new Position(1, 13)), "a"),
        new TextDocumentContentChangeEvent(new Range(new Position(0, 9), new Position(0, 99)), ""));
    editor.expect("main.k");
  }

  @Test
  void aUriIsAnsweredAsTheEditorSpeltIt() throws Exception {
    editor.save("a b+c%/other.k", "beside = 1\n");
    String folder = editor.root.toString();
    for (String uri :
        List.of(
            "file://" + folder + "/a%20b%2Bc%25/m.k",
            "file:" + folder + "/a b+c%/m.k",
            "file://localhost" + folder + "/lib/../a%20b+c%25/m.k")) {
      editor.type(uri, "a = beside + x\n").expect(uri, "0:13-14 Error `x`");
      editor.closeFile(uri);
      editor.expect(uri);
    }
    editor
        .type("untitled:Untitled-1", "import lib\na = lib.Ap\n")
        .expect("untitled:Untitled-1", "1:8-10 Error the module `lib` has no member");
  }
}
