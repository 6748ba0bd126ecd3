package dev.kiln.e2e.rig;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** The distribution project's registry on loopback, which packages can be pushed to. */
public final class Distribution implements AutoCloseable {
  private final int port = Program.freePort();
  private final Program program;

  /** Starts one that asks for a login if it is given a line of {@code htpasswd}. */
  public Distribution(Path folder, String htpasswd) throws IOException {
    Path logins = Files.writeString(folder.resolve("htpasswd"), htpasswd);
    String config =
        """
        version: 0.1
        storage: {inmemory: {}}
        http: {addr: "127.0.0.1:%d"}
        %s
        """
            .formatted(
                port,
                htpasswd.isEmpty()
                    ? ""
                    : "auth: {htpasswd: {realm: test, path: '" + logins + "'}}");
    program =
        Program.start(
            folder.resolve("registry.log"),
            Map.of(),
            List.of(
                System.getenv().getOrDefault("DOCKER_REGISTRY", "docker-registry"),
                "serve",
                Files.writeString(folder.resolve("registry.yaml"), config).toString()));
    Await.await(() -> assertThat(program.log()).contains("listening on"));
  }

  /** Returns a host that the command reaches without TLS. */
  public String host() {
    return "localhost:" + port;
  }

  @Override
  public void close() {
    program.close();
  }
}
