package dev.kiln.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.kiln.e2e.rig.Checkout;
import dev.kiln.e2e.rig.Io;
import dev.kiln.e2e.rig.Shell;
import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.Snapshot;
import dev.kiln.sources.store.Archives;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code hack/tool} on a bare machine, with a loopback server in place of the makers' sites. */
class ToolInstallIT {
  private static final String TOOL = Checkout.path("hack/tool");
  private static final byte[] PROGRAM = "program".getBytes(UTF_8);

  @TempDir Path folder;
  private HttpServer mirror;
  private Shell bare;
  private volatile boolean tampered;
  private volatile String lastDownload = "";

  @BeforeEach
  void start() {
    mirror =
        Io.serve(exchange ->
            Io.reply(
                exchange,
                200,
                "application/octet-stream",
                answer(exchange.getRequestURI().getPath())));
    new Shell(folder)
        .run(
            "bash",
            "-c",
            """
            mkdir bin
            for name in awk bash curl dirname gzip install ln mkdir mktemp mv realpath rm sha256sum tar tr uname; do
              printf '#!/bin/sh\\nexec %q "$@"\\n' "$(command -v $name)" >bin/$name && chmod +x bin/$name
            done\
            """)
        .ok();
    bare =
        new Shell(
            folder,
            Map.of(
                "PATH",
                folder.resolve("bin").toString(),
                "KUBEBUILDER_ASSETS",
                "",
                "DOCKER_REGISTRY",
                "",
                "no_proxy",
                "127.0.0.1",
                "KILN_TOOLS",
                folder.resolve("tools").toString(),
                "KILN_MIRROR",
                "http://127.0.0.1:" + mirror.getAddress().getPort()));
  }

  @AfterEach
  void stop() {
    mirror.stop(0);
  }

  @Test
  void installsFromTheMakersReleasesOnce() {
    Path programs = Path.of(bare.run(TOOL, "control-plane").ok().strip());
    assertThat(programs.toFile().list())
        .containsOnly("etcd", "kube-apiserver", "kube-controller-manager", "kubectl");
    assertThat(programs.resolve("etcd")).isExecutable().hasBinaryContent(PROGRAM);
    assertThat(Path.of(bare.run(TOOL, "helm").ok().strip())).hasBinaryContent(PROGRAM);
    assertThat(Path.of(bare.run(TOOL, "registry").ok().strip())).hasBinaryContent(PROGRAM);
    lastDownload = "";
    assertThat(bare.run(TOOL, "control-plane").ok()).isEqualTo(programs + "\n");
    assertThat(lastDownload).isEmpty();
  }

  @Test
  void aFileThatFailsItsChecksumInstallsNothing() {
    tampered = true;
    assertThat(bare.run(TOOL, "control-plane").failed(1))
        .contains("does not match its makers' checksum");
    assertThat(folder.resolve("tools")).isEmptyDirectory();
  }

  @Test
  void gathersProgramsThatAreInSeveralFolders() throws IOException {
    for (String path :
        new String[] {
          "assets/etcd", "assets/kube-apiserver", "bin/kubectl", "bin/kube-controller-manager"
        }) {
      Shell.write(folder, Map.of(path, path));
      assertThat(folder.resolve(path).toFile().setExecutable(true)).isTrue();
    }
    Path programs =
        Path.of(
            bare.with("KUBEBUILDER_ASSETS", folder.resolve("assets"))
                .run(TOOL, "control-plane")
                .ok()
                .strip());
    assertThat(Files.readString(programs.resolve("etcd"))).isEqualTo("assets/etcd");
    assertThat(Files.readString(programs.resolve("kubectl"))).isEqualTo("bin/kubectl");
  }

  private byte[] answer(String path) {
    if (path.matches("(?i).*sha256(sums?)?")) {
      String sum = Blob.of(content(lastDownload)).digest();
      String listed =
          "0".repeat(64) + "  other\n" + sum + "  " + Path.of(lastDownload).getFileName() + "\n";
      return (lastDownload.endsWith(".tar.gz") ? listed : sum).getBytes(UTF_8);
    }
    lastDownload = path;
    return tampered ? new byte[1] : content(path);
  }

  private static byte[] content(String path) {
    Blob program = Blob.of(PROGRAM);
    return path.endsWith(".tar.gz")
        ? Archives.pack(
            Snapshot.of(Map.of("top/etcd", program, "top/helm", program, "registry", program)))
        : PROGRAM;
  }
}
