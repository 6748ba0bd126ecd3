package dev.kiln.tools.lsp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.Snapshot;
import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.Test;

class RenameTest extends WithEditor {
  private String renamed(String code, String name) throws IOException {
    return editor.type("main.k", code).rename(name).get("main.k");
  }

  private void assertRefused(String code, String name, String why) {
    assertThatThrownBy(() -> renamed(code, name)).hasMessageContaining(why);
  }

  @Test
  void anAttributeIsRenamedInEveryFileAndInTheSchemasThatRedeclareIt() throws IOException {
    editor.save(
        "prod/main.k",
        "import lib\r\nschema Big(lib.App):\r\n    replicas: int = 9\r\nb = Big {\"replicas\" = 3}.replicas\r\n");
    assertThat(
            editor
                .type("main.k", "import lib\nreplicas = 2\na = lib.App {repl‸icas = replicas}")
                .rename("copies"))
        .isEqualTo(
            Map.of(
                "lib/app.k", LIBRARY.replace("replicas", "copies"),
                "main.k", "import lib\nreplicas = 2\na = lib.App {copies = replicas}",
                "prod/main.k",
                    "import lib\r\nschema Big(lib.App):\r\n    copies: int = 9\r\nb = Big {\"copies\" = 3}.copies\r\n"));
  }

  @Test
  void aLocalNameIsRenamedOnlyInItsScopeAndInStrings() throws IOException {
    assertThat(renamed("x = 1\nf = lambda ‸x {\"😀${x}\"}\ny = f(x = x)", "n"))
        .isEqualTo("x = 1\nf = lambda n {\"😀${n}\"}\ny = f(n = x)");
  }

  @Test
  void anEntryThatIsOnlyANameKeepsItsKey() throws IOException {
    assertThat(renamed("na‸me = \"a\"\nd = {name}", "title"))
        .isEqualTo("title = \"a\"\nd = {name = title}");
  }

  @Test
  void anImportGetsAnAlias() throws IOException {
    assertThat(renamed("import lib\na: lib.Port = l‸ib.Port {number = 1}", "base"))
        .isEqualTo("import lib as base\na: base.Port = base.Port {number = 1}");
  }

  @Test
  void aSyntaxErrorStopsARenameOnlyIfItMayHideAUse() throws IOException {
    assertThat(renamed("‸a = 1\nb = a +\n", "c")).isEqualTo("c = 1\nb = c +\n");
    assertRefused("‸a = 1\nb = [1 if a]\n", "c", "main.k:2:11 may use `a`");
  }

  @Test
  void aRenameThatWouldChangeTheProgramIsRefused() {
    assertRefused("‸a = 1\nb = 2", "b", "would cause an error");
    assertRefused("‸a = 1\nf = lambda b {a + b}", "b", "it is taken");
    assertRefused("‸a = 1\nb = len([])", "len", "it is taken");
    assertRefused(
        "import lib\n_d = {number = 1}\np = lib.Port {**_d}\nn = p.num‸ber",
        "id",
        "would cause an error");
    assertRefused("‸a = 1", "if", "is a keyword");
    assertRefused("‸a = 1", "1 x", "cannot be a name");
  }

  @Test
  void whatIsNotTheUsersOwnIsNotRenamed() throws IOException {
    editor.save("vendor/old/a.k", "x = 1");
    editor.packages = () -> Map.of("dep", new Mount(Snapshot.ofText(Map.of("a.k", "x = 1")), ""));
    assertRefused("a = l‸en([])", "size", "is built in");
    assertRefused("import dep\na = dep.‸x", "y", "not the workspace's own");
    assertRefused("import vendor.old\na = old.‸x", "y", "not the workspace's own");
  }
}
