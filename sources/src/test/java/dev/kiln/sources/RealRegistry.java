package dev.kiln.sources;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.engine.tree.Snapshot;
import dev.kiln.sources.fetch.Credentials;
import dev.kiln.sources.fetch.Digests;
import dev.kiln.sources.store.Archives;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Map;
import org.bouncycastle.crypto.generators.OpenBSDBCrypt;

/**
 * The distribution project's registry on loopback, with artifacts as {@code kcl mod push} makes.
 */
final class RealRegistry implements AutoCloseable {
  static final Credentials LOGIN = Credentials.login("ada", "s3cret");

  private final int port = Fixtures.freePort();
  private final Process process;
  private final HttpClient client =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  RealRegistry(Path folder, boolean requireLogin) throws Exception {
    String hash = OpenBSDBCrypt.generate("s3cret".toCharArray(), new byte[16], 4);
    Fixtures.write(
        folder,
        Map.of(
            "htpasswd",
            "ada:" + hash + "\n",
            "config.yml",
            """
            version: 0.1
            storage: {inmemory: {}}
            http: {addr: "127.0.0.1:%d"}
            %s
            """
                .formatted(
                    port, requireLogin ? "auth: {htpasswd: {realm: test, path: htpasswd}}" : "")));
    String program = System.getenv().getOrDefault("DOCKER_REGISTRY", "docker-registry");
    process =
        new ProcessBuilder(program, "serve", "config.yml")
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(Files.createFile(folder.resolve("log")).toFile())
            .start();
    Fixtures.awaitPort(process, port);
  }

  String host() {
    return "127.0.0.1:" + port;
  }

  /** Pushes a package, and returns its manifest's digest. */
  String push(String repository, String tag, Map<String, String> files) throws Exception {
    return push(repository, tag, Archives.pack(Snapshot.ofText(files)));
  }

  String push(String repository, String tag, byte[] layer) throws Exception {
    return push(repository, tag, layer, manifest(layer));
  }

  String push(String repository, String tag, byte[] layer, byte[] manifest) throws Exception {
    String base = "http://" + host() + "/v2/" + repository;
    for (byte[] blob : new byte[][] {"{}".getBytes(UTF_8), layer}) {
      String upload = send("POST", base + "/blobs/uploads/", new byte[0], "text/plain");
      send("PUT", upload + "&digest=" + digest(blob), blob, "application/octet-stream");
    }
    send("PUT", base + "/manifests/" + tag, manifest, "application/vnd.oci.image.manifest.v1+json");
    return digest(manifest);
  }

  static byte[] manifest(byte[] layer) {
    return """
    {"schemaVersion": 2, "mediaType": "application/vnd.oci.image.manifest.v1+json",
     "config": {"mediaType": "application/vnd.oci.empty.v1+json", "digest": "%s", "size": 2},
     "layers": [{"mediaType": "application/vnd.oci.image.layer.v1.tar+gzip", "digest": "%s", "size": %d}]}
    """
        .formatted(digest("{}".getBytes(UTF_8)), digest(layer), layer.length)
        .getBytes(UTF_8);
  }

  static String digest(byte[] bytes) {
    return "sha256:" + HexFormat.of().formatHex(Digests.sha256().digest(bytes));
  }

  private String send(String method, String url, byte[] body, String type) throws Exception {
    HttpResponse<String> response =
        client.send(
            HttpRequest.newBuilder(URI.create(url))
                .method(method, HttpRequest.BodyPublishers.ofByteArray(body))
                .header("Content-Type", type)
                .header("Authorization", LOGIN.authorization().orElseThrow())
                .build(),
            HttpResponse.BodyHandlers.ofString());
    assertThat(response.statusCode()).as(response.body()).isBetween(200, 202);
    return response.headers().firstValue("Location").orElse("");
  }

  @Override
  public void close() {
    client.close();
    process.destroy();
    process.onExit().join();
  }
}
