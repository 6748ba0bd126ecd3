package dev.kiln.sources;

import static dev.kiln.sources.Fixtures.assertFails;
import static dev.kiln.sources.fetch.SourceException.Kind.REFUSED;
import static dev.kiln.sources.fetch.SourceException.Kind.UNVERIFIED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.engine.tree.Snapshot;
import dev.kiln.sources.fetch.Address;
import dev.kiln.sources.fetch.AddressPolicy;
import dev.kiln.sources.fetch.Keychain;
import dev.kiln.sources.fetch.Remote;
import dev.kiln.sources.fetch.SourceLimits;
import dev.kiln.sources.store.Archives;
import java.io.IOException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FluxArtifactTest {
  private static final Map<String, String> FILES = Map.of("prod/main.k", "a = 1");
  private static final byte[] ARCHIVE = Archives.pack(Snapshot.ofText(FILES));
  private static final String DIGEST = RealRegistry.digest(ARCHIVE);
  private static final String PATH = "/gitrepository/shop/app/1.tar.gz";

  @TempDir Path cache;
  private WebServer server;
  private Sources sources;

  @BeforeEach
  void start() throws IOException {
    sources = Fixtures.sources(cache);
    server =
        new WebServer(exchange -> {
          boolean moved = exchange.getRequestURI().getPath().equals("/moved");
          WebServer.reply(exchange, moved ? 302 : 200, ARCHIVE, "Location", PATH);
        });
  }

  @AfterEach
  void stop() {
    server.close();
  }

  private Map<String, String> fetch(String path, String digest, String namespace) {
    var artifact = new Remote.Artifact("http://" + server.host() + path, digest, namespace);
    return Fixtures.texts(sources.fetch(artifact, Keychain.NONE, Duration.ZERO).tree());
  }

  @ParameterizedTest
  @CsvSource({"sha256,SHA-256", "sha384,SHA-384", "sha512,SHA-512", "blake3,BLAKE3-256"})
  void anArtifactIsDownloadedOnceWithEachOfFluxsDigests(String name, String algorithm)
      throws Exception {
    byte[] sum = MessageDigest.getInstance(algorithm, new BouncyCastleProvider()).digest(ARCHIVE);
    String digest = name + ":" + HexFormat.of().formatHex(sum);
    assertThat(fetch(PATH, digest, "shop")).isEqualTo(FILES);
    assertThat(fetch(PATH, digest, "shop")).isEqualTo(FILES);
    assertThat(server.requests).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "sha256", "sha256:", "md5:00", "sha256:00"})
  void aWrongDigestIsRefusedWithoutTellingTheRightOne(String digest) {
    fetch(PATH, DIGEST, "shop");
    assertThat(assertFails(UNVERIFIED, "digest", () -> fetch(PATH, digest, "shop")))
        .hasMessageNotContaining(DIGEST.substring(7));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        PATH,
        "/" + PATH,
        "/moved",
        "/gitrepository/other/../shop/app/1.tar.gz",
        "/gitrepository/other/x/..%2F..%2Fshop/app/1.tar.gz",
        "/%67itrepository/shop/app/1.tar.gz"
      })
  void theArtifactOfAnotherNamespaceIsRefusedEvenWithItsDigest(String path) {
    assertThat(fetch(path, DIGEST, "shop")).isEqualTo(FILES);
    assertFails(REFUSED, "another namespace than other", () -> fetch(path, DIGEST, "other"));
  }

  @Test
  void allowedSourcesApplyAndNeedNotSpellTheDotThatEndsFluxsHost() {
    String host = "source-controller.flux-system.svc.cluster.local";
    sources = Fixtures.sources(cache, SourceLimits.DEFAULT, List.of(host));
    assertFails(REFUSED, "--allowed-sources", () -> fetch(PATH, DIGEST, "shop"));
    assertThat(server.requests).isEmpty();
    Address inCluster = Address.parse("http://" + host + "." + PATH);
    assertThat(AddressPolicy.forTenants(List.of(host)).allows(inCluster)).isTrue();
    assertThat(AddressPolicy.forTenants(List.of(host + ".")).allows(inCluster)).isTrue();
  }
}
