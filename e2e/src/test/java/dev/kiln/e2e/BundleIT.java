package dev.kiln.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.e2e.rig.Checkout;
import dev.kiln.e2e.rig.DevCluster;
import dev.kiln.e2e.rig.Shell;
import dev.kiln.e2e.rig.Tenant;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What {@code make install} and {@code make dist} ship, after it is archived and unpacked
 * elsewhere.
 */
@ExtendWith(DevCluster.Tenants.class)
@Execution(ExecutionMode.SAME_THREAD)
class BundleIT {
  @TempDir static Path folder;
  private static Shell.Ended made;
  private static Path bin;

  @BeforeAll
  static void unpack() throws IOException {
    // The jar is built already.
    made = new Shell(Checkout.ROOT).run("make", "--silent", "--old-file=build", "dist");
    String archive = Checkout.path(made.ok().lines().toList().getLast());
    String unpack = "mkdir 'other place' && tar -xzf \"$0\" -C 'other place' --strip-components 1";
    new Shell(folder).run("sh", "-c", unpack, archive).ok();
    bin = folder.resolve("other place/bin");
    Shell.write(folder, Map.of("app/main.k", "name = \"größe\"\n"));
  }

  @Test
  void runStartsFromTheAotCacheAndLoadsNoNetworkClass() throws IOException {
    Files.createSymbolicLink(folder.resolve("link"), bin.resolve("kiln"));
    Shell shell =
        new Shell(folder)
            .with("JAVA_HOME", "/nowhere")
            .with("KILN_JAVA_OPTIONS", "-XX:AOTMode=on -Xlog:class+load:file=classes");
    assertThat(shell.run("./link", "run", "app").ok()).isEqualTo("name: größe\n");
    assertThat(folder.resolve("classes"))
        .content()
        .contains("dev.kiln.engine.Engine source: shared objects file")
        .doesNotContain(
            "$$TypeSwitch", "io.fabric8", "org.eclipse.jgit", "java.net.http", "HttpURLConnection");
  }

  @ParameterizedTest
  @ValueSource(strings = {"fmt --check app", "lint app", "why name app", "mod init fresh"})
  void aToolStartsFromItsAotCacheAndReadsNoAnnotations(String line) {
    new Shell(folder)
        .with("KILN_JAVA_OPTIONS", "-XX:AOTMode=on -Xlog:class+load:file=tool-classes")
        .run(Shell.words(List.of(bin + "/kiln"), line.split(" ", -1)))
        .ok();
    assertThat(folder.resolve("tool-classes"))
        .content()
        .contains("dev.kiln.tools.format.Formatter source: shared objects file")
        .doesNotContain("__dynamic_proxy__");
  }

  /** The shell writes the bytes, as this JVM's own locale may not. */
  private static Shell.Ended runWithAnAccent(String locale) {
    String script =
        """
        e=$(printf '\\303\\251')
        mkdir -p accent && echo 'a = option("a")' >"accent/$e.k"
        LC_ALL=$1 "$0" run accent -D "a=$e"
        """;
    return new Shell(folder).run("sh", "-c", script, bin + "/kiln", locale);
  }

  @Test
  void argumentsAndFileNamesAreUtf8InTheDefaultLocale() {
    assertThat(runWithAnAccent("C").ok()).isEqualTo("a: é\n");
  }

  @Test
  void anArgumentThatTheLocaleCannotReadIsRefused() {
    assertThat(runWithAnAccent("not_INSTALLED").failed(2)).contains("argument 4", "LC_ALL");
  }

  @Test
  void theRuntimeIsTrimmedUnlessAWarningSaysWhyNot() {
    assertThat(Files.exists(bin.resolve("../lib/kiln/runtime/bin/javac")))
        .isEqualTo(made.err().contains("cannot be trimmed"));
  }

  @Test
  void theWebViewRunsOnTheTrimmedRuntime(Tenant tenant) {
    String script =
        """
        exec 3< <(exec kiln ui -n "$0")
        trap "kill $!" EXIT
        read -r address <&3
        home=$(curl -sL --noproxy '*' -c cookies -o page -w '%{url_effective}' "$address")
        cat page
        curl -s --noproxy '*' -b cookies "${home}assets/base.css"
        """;
    assertThat(
            tenant
                .shell(folder)
                .withPrograms(bin)
                .run("bash", "-c", script, tenant.namespace())
                .ok())
        .contains("There is no KclSource", tenant.namespace(), "color-scheme");
  }

  @Test
  void aCacheThatNoLongerFitsIsPassedOverInSilence() throws IOException {
    Path jar = bin.resolve("../lib/kiln/kiln.jar");
    FileTime time = Files.getLastModifiedTime(jar);
    Files.setLastModifiedTime(jar, FileTime.fromMillis(1_000_000));
    try {
      assertThat(new Shell(folder).run(bin + "/kiln", "run", "app"))
          .isEqualTo(new Shell.Ended(0, "name: größe\n", ""));
    } finally {
      Files.setLastModifiedTime(jar, time);
    }
  }

  @Test
  void theOperatorRunsFromItAndKubectlFindsItAsAPlugin(Tenant tenant) throws IOException {
    tenant.apply(
        Checkout.read("examples/hello/source.yaml")
            .replace(
                "  name: hello\nspec", "  name: hello\n  labels: {kiln.dev/shard: bundle}\nspec"));
    Shell shell = tenant.shell(folder);
    String script =
        """
        kiln operator --shard bundle --listen 127.0.0.1:0 --cache-dir cache &
        trap "kill $!; wait $!" EXIT
        kubectl kiln reconcile hello -n "$0" --timeout 1m
        """;
    assertThat(shell.withPrograms(bin).run("bash", "-c", script, tenant.namespace()).out())
        .contains("hello: Succeeded");
  }

  @Test
  void bashCompletesSubcommandsAndFlags() {
    String script =
        """
        source <("$0" completion bash)
        COMP_WORDS=(kiln diff --so) COMP_CWORD=2 COMP_LINE='kiln diff --so'
        _complete_kiln 2>/dev/null
        echo "${COMPREPLY[@]}"
        """;
    assertThat(new Shell(folder).run("bash", "-c", script, bin + "/kiln").ok())
        .isEqualTo("--source\n");
  }
}
