package dev.kiln.sources;

import static dev.kiln.sources.Fixtures.assertFails;
import static dev.kiln.sources.Fixtures.run;
import static dev.kiln.sources.Fixtures.secret;
import static dev.kiln.sources.Fixtures.texts;
import static dev.kiln.sources.fetch.SourceException.Kind.INVALID;
import static dev.kiln.sources.fetch.SourceException.Kind.UNAVAILABLE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.sources.fetch.Credentials;
import dev.kiln.sources.fetch.Keychain;
import dev.kiln.sources.fetch.Ref;
import dev.kiln.sources.fetch.Remote;
import dev.kiln.sources.fetch.SourceLimits;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.sshd.common.keyprovider.FileKeyPairProvider;
import org.apache.sshd.server.SshServer;
import org.apache.sshd.server.config.keys.AuthorizedKeysAuthenticator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GitSshTest {
  private static final Map<String, String> FILES = Map.of("main.k", "a = 1");

  @TempDir Path folder;
  private final SshServer server = SshServer.setUpDefaultServer();
  private GitHost host;
  private Sources sources;
  private String url;
  private String hostName;
  private String knownHost;

  @BeforeEach
  void start() throws Exception {
    host = new GitHost(folder.resolve("git"));
    host.commit("app", FILES);
    sources = Fixtures.sources(folder.resolve("cache"));
    key("server");
    server.setHost("127.0.0.1");
    server.setKeyPairProvider(new FileKeyPairProvider(folder.resolve("server")));
    server.setPublickeyAuthenticator(new AuthorizedKeysAuthenticator(folder.resolve("user.pub")));
    server.setCommandFactory((_, command) -> new SshCommand(command, host.bytesSent));
    server.start();
    url = "ssh://git@127.0.0.1:" + server.getPort() + host.folder("app");
    hostName = "[127.0.0.1]:" + server.getPort() + " ";
    knownHost = hostName + read("server.pub");
  }

  @AfterEach
  void stop() throws IOException {
    server.close();
  }

  @ParameterizedTest
  @CsvSource({
    "ed25519, RFC4716, ''",
    "ed25519, RFC4716, passphrase",
    "ecdsa, PKCS8, ''",
    "rsa, PEM, ''"
  })
  void logsInWithEachKindOfKey(String type, String format, String passphrase) throws Exception {
    String key = key("user", type, format, passphrase);

    assertThat(
            fetch(secret(url, "identity", key, "password", passphrase, "known_hosts", knownHost)))
        .isEqualTo(FILES);
  }

  @ParameterizedTest
  @CsvSource({"ed25519, RFC4716", "ecdsa, PKCS8", "rsa, PEM"})
  void aHomeFolderStandsInForASecret(String type, String format) throws Exception {
    Fixtures.write(
        folder,
        Map.of(
            "home/.ssh/id_" + type,
            key("user", type, format, ""),
            "home/.ssh/known_hosts",
            knownHost));
    var own = new Credentials(Map.of(Credentials.Part.SSH_HOME, folder.resolve("home").toString()));

    assertThat(fetch(_ -> own)).isEqualTo(FILES);
  }

  @Test
  void theUsersAgentSignsForAKeyThatIsEncryptedOnDisk() throws Exception {
    key("user");
    String socket = folder.resolve("agent").toString();
    Process agent = new ProcessBuilder("ssh-agent", "-D", "-a", socket).start();
    try {
      // It prints its address once it listens.
      assertThat(agent.getInputStream().read()).isPositive();
      run(folder, "env", "SSH_AUTH_SOCK=" + socket, "ssh-add", "user");
      run(folder, "ssh-keygen", "-qpa2", "-P", "", "-N", "passphrase", "-f", "user");
      Fixtures.write(
          folder, Map.of("home/.ssh/id_ed25519", read("user"), "home/.ssh/known_hosts", knownHost));

      assertThat(fetch(_ -> withAgent(socket))).isEqualTo(FILES);
    } finally {
      agent.destroy();
      agent.waitFor();
    }
    Fixtures.write(folder, Map.of("home/.ssh/id_ed25519", read("server")));
    assertFails(UNAVAILABLE, "refused the SSH key", () -> fetch(_ -> withAgent(socket)));
  }

  private Credentials withAgent(String socket) {
    return new Credentials(
        Map.of(
            Credentials.Part.SSH_HOME,
            folder.resolve("home").toString(),
            Credentials.Part.SSH_AGENT,
            socket));
  }

  @Test
  void aNewCommitDownloadsOnlyWhatIsNew() throws Exception {
    String key = key("user");
    String large = Fixtures.noise(1, 100_000);
    host.commit("app", Map.of("large", large));
    fetch(key, knownHost);
    assertThat(host.bytesSent.getAndSet(0)).isGreaterThan(70_000);
    host.commit("app", Map.of("main.k", "a = 2"));
    var logins = new AtomicInteger();
    server.setCommandFactory((_, command) -> {
      logins.incrementAndGet();
      return new SshCommand(command, host.bytesSent);
    });

    assertThat(fetch(key, knownHost)).isEqualTo(Map.of("main.k", "a = 2", "large", large));
    assertThat(host.bytesSent).hasValueLessThan(5_000);
    assertThat(logins).hasValue(1);
  }

  @Test
  void refusesAHostWithAnotherKeyOrName() throws Exception {
    String key = key("user");
    key("stranger");

    for (String wrong :
        List.of(hostName + read("stranger.pub"), "other.test " + read("server.pub"))) {
      assertFails(UNAVAILABLE, "host key is not in known_hosts", () -> fetch(key, wrong));
    }
  }

  @Test
  void saysWhatIsWrongWithASecret() throws Exception {
    String key = key("user");

    assertFails(UNAVAILABLE, "refused the SSH key", () -> fetch(key("stranger"), knownHost));
    assertFails(INVALID, "`known_hosts`", () -> fetch(secret(url, "identity", key)));
    assertFails(INVALID, "not a private key", () -> fetch(read("user.pub"), knownHost));
  }

  @Test
  void aSilentServerTimesOutAndIsHungUpOn() throws Exception {
    String key = key("user");
    sources =
        Fixtures.sources(
            folder.resolve("cache"), new SourceLimits(1000, 10, Duration.ofSeconds(8)), List.of());
    try (var silent = new ServerSocket(0, 5, InetAddress.getLoopbackAddress())) {
      url = "ssh://git@127.0.0.1:" + silent.getLocalPort() + "/app";

      assertFails(UNAVAILABLE, "timed out", () -> fetch(key, "# none"));

      silent.setSoTimeout(60_000);
      try (Socket connection = silent.accept()) {
        connection.setSoTimeout(60_000);
        assertThat(connection.getInputStream().readAllBytes()).asString().startsWith("SSH-2.0");
      }
    }
  }

  private String key(String name) throws Exception {
    return key(name, "ed25519", "RFC4716", "");
  }

  /** Writes a pair of keys, and returns the private one. */
  private String key(String name, String type, String format, String passphrase) throws Exception {
    run(folder, "ssh-keygen", "-qa2", "-t" + type, "-m" + format, "-N", passphrase, "-f", name);
    return read(name);
  }

  private String read(String name) throws IOException {
    return Files.readString(folder.resolve(name));
  }

  private Map<String, String> fetch(String key, String knownHosts) {
    return fetch(secret(url, "identity", key, "known_hosts", knownHosts));
  }

  private Map<String, String> fetch(Keychain keychain) {
    return texts(
        sources.fetch(new Remote.Git(url, Ref.DEFAULT, false), keychain, Duration.ZERO).tree());
  }
}
