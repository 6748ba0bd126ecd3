package dev.kiln.sources;

import static dev.kiln.sources.Fixtures.assertFails;
import static dev.kiln.sources.fetch.SourceException.Kind.UNVERIFIED;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.sources.fetch.Fetched;
import dev.kiln.sources.fetch.Keychain;
import dev.kiln.sources.fetch.Ref;
import dev.kiln.sources.fetch.Remote;
import dev.kiln.sources.fetch.Signers;
import dev.kiln.sources.fetch.SourceException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Signatures that the real {@code git}, {@code gpg} and {@code ssh-keygen} made. */
class SignedGitTest {
  private static final String PAST = "--faked-system-time=20200101T000000!";

  @TempDir static Path home;
  @TempDir Path folder;
  private GitHost host;
  private WebServer server;
  private Sources sources;

  @BeforeAll
  static void makeKeys() throws Exception {
    for (String type : List.of("ed25519", "ecdsa", "rsa")) {
      Fixtures.run(home, "ssh-keygen", "-q", "-t", type, "-N", "", "-f", type + ".sshpub");
    }
    gpg("--quick-gen-key", "<ed25519.asc>", "ed25519", "sign", "never");
    gpg("--quick-gen-key", "<rsa.asc>", "rsa2048", "sign", "1y");
    gpg("--quick-gen-key", "<subkey.asc>", "ed25519", "cert", "never");
    gpg("--quick-add-key", fingerprint("subkey.asc"), "nistp256/ecdsa", "sign", "never");
  }

  @AfterAll
  static void stopTheAgent() throws Exception {
    Fixtures.run(home, "gpgconf", "--homedir", home.toString(), "--kill", "gpg-agent");
  }

  @BeforeEach
  void start() throws Exception {
    host = new GitHost(folder.resolve("host"));
    server = new WebServer(host);
    sources = Fixtures.sources(folder.resolve("cache"));
  }

  @AfterEach
  void stop() {
    server.close();
  }

  private static String gpg(String... arguments) throws Exception {
    return Fixtures.run(
        home,
        words(
            List.of(
                "gpg",
                "--homedir",
                home.toString(),
                "--batch",
                "-q",
                "--no-permission-warning",
                "--passphrase",
                ""),
            arguments));
  }

  private static String[] words(List<String> first, String... rest) {
    return Stream.concat(first.stream(), Stream.of(rest)).toArray(String[]::new);
  }

  private static String fingerprint(String key) throws Exception {
    return gpg("--with-colons", "-k", "<" + key + ">").replaceFirst("(?s).*?fpr:+(\\w+).*", "$1");
  }

  private static String publicKey(String key) throws Exception {
    return key.endsWith(".asc")
        ? gpg("--export", "--armor", "<" + key + ">") + "\n"
        : Files.readString(home.resolve(key + ".pub"));
  }

  private static Signers trusting(String... keys) throws Exception {
    Map<String, String> files = new HashMap<>();
    for (String key : keys) {
      files.put(key, publicKey(key));
    }
    return secret(files);
  }

  private static Signers secret(Map<String, String> files) {
    Map<String, byte[]> data = new HashMap<>();
    files.forEach((name, text) -> data.put(name, text.getBytes(UTF_8)));
    return Signers.of("the Secret keys", data);
  }

  private void signing(String key, String... arguments) throws Exception {
    boolean ssh = key.endsWith(".sshpub");
    Fixtures.run(
        host.folder("app"),
        words(
            List.of(
                "env",
                "GNUPGHOME=" + home,
                "git",
                "-c",
                "gpg.format=" + (ssh ? "ssh" : "openpgp"),
                "-c",
                "user.signingkey=" + (ssh ? home.resolve(key) : "<" + key + ">")),
            arguments));
  }

  private String commit(String key) throws Exception {
    host.commit("app", Map.of("main.k", key));
    signing(key, "commit", "--amend", "--allow-empty", "-S", "-m", "Signed\n\ngpgsig é");
    return host.git("app", "rev-parse", "HEAD");
  }

  private Fetched fetch(Ref ref, Signers signers) {
    var remote = new Remote.Git("http://" + server.host() + "/app", ref, false, signers);
    return sources.fetch(remote, Keychain.NONE, Duration.ZERO);
  }

  private SourceException assertRefused(String why, Ref ref, Signers signers) {
    return assertFails(UNVERIFIED, why, () -> fetch(ref, signers));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "ed25519.asc",
        "rsa.asc",
        "subkey.asc",
        "ed25519.sshpub",
        "ecdsa.sshpub",
        "rsa.sshpub"
      })
  void aSignedCommitPassesAndTheSameSignatureOnOtherContentDoesNot(String key) throws Exception {
    String id = commit(key);
    Signers signers = trusting(key);
    Fetched fetched = fetch(Ref.DEFAULT, signers);
    assertThat(fetched.revision()).isEqualTo("main@sha1:" + id);
    assertThat(Fixtures.texts(fetched.tree())).containsEntry("main.k", key);

    Path altered = folder.resolve("altered");
    Files.writeString(
        altered, host.git("app", "cat-file", "commit", id).replace("Signed", "Other") + "\n");
    host.git(
        "app",
        "update-ref",
        "HEAD",
        host.git("app", "hash-object", "-w", "-t", "commit", altered.toString()));
    assertRefused("does not match its signature", Ref.DEFAULT, signers);
  }

  @Test
  void aTreeInTheCacheIsJudgedByTheKeysOfEachFetchWithNoNewDownload() throws Exception {
    String id = commit("ed25519.asc");
    Signers right = trusting("ed25519.asc");
    Signers wrong = trusting("rsa.asc", "rsa.sshpub");
    List<Ref> refs = List.of(Ref.DEFAULT, Ref.commit(id), Ref.commit(id.substring(0, 8)));
    refs.forEach(ref -> fetch(ref, right));
    int packs = host.packsSent.get();
    sources = Fixtures.sources(folder.resolve("cache"));
    for (Ref ref : refs) {
      assertRefused(
          fingerprint("ed25519.asc").substring(24) + ", which is not in the Secret keys",
          ref,
          wrong);
      assertThat(fetch(ref, right).revision()).endsWith(id);
    }
    assertThat(host.packsSent).hasValue(packs);
  }

  @Test
  void aCommitThatBuildsOnASignedOneDownloadsLittleAndIsJudgedByItself() throws Exception {
    host.commit("app", Map.of("large", Fixtures.noise(0, 100_000)));
    commit("ed25519.sshpub");
    Signers signers = trusting("ed25519.sshpub", "rsa.sshpub");
    fetch(Ref.DEFAULT, signers);
    host.bytesSent.set(0);
    host.commit("app", Map.of("main.k", "unsigned"));
    assertRefused("is not signed", Ref.DEFAULT, signers);
    commit("rsa.sshpub");

    assertThat(Fixtures.texts(fetch(Ref.DEFAULT, signers).tree()))
        .containsEntry("main.k", "rsa.sshpub")
        .containsKey("large");
    assertThat(host.bytesSent).hasValueLessThan(10_000);
  }

  @Test
  void anUnsignedCommitIsRefusedThoughAnotherSourceHasFetchedIt() throws Exception {
    commit("ed25519.sshpub");
    String id = host.commit("app", Map.of("main.k", "unsigned"));
    for (Ref ref : List.of(Ref.DEFAULT, Ref.commit(id))) {
      fetch(ref, null);
      assertThat(assertRefused(id + " is not signed", ref, trusting("ed25519.sshpub")).revision())
          .endsWith("sha1:" + id);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"ed25519.asc", "ed25519.sshpub"})
  void aSignedTagVouchesForItsCommitUnderItsOwnNameAlone(String key) throws Exception {
    String id = host.commit("app", Map.of("main.k", "unsigned"));
    Signers signers = trusting(key);
    host.git("app", "tag", "-a", "-m", "One", "v1.0.0");
    assertRefused("the tag `v1.0.0` is not signed, and the commit", Ref.tag("v1.0.0"), signers);
    signing(key, "tag", "-f", "-s", "-m", "One", "v1.0.0");
    assertThat(fetch(Ref.semver("1.x"), signers).revision()).isEqualTo("v1.0.0@sha1:" + id);

    assertRefused("which is not in", Ref.tag("v1.0.0"), trusting("rsa.asc", "rsa.sshpub"));
    assertRefused("is not signed", Ref.DEFAULT, signers);
    host.git("app", "update-ref", "refs/tags/v1.9.0", "refs/tags/v1.0.0");
    assertRefused("under another name", Ref.semver("1.x"), signers);
  }

  @Test
  void anUnsignedTagOfASignedCommitPasses() throws Exception {
    String id = commit("ed25519.sshpub");
    host.git("app", "tag", "v1");
    assertThat(fetch(Ref.tag("v1"), trusting("ed25519.sshpub")).revision()).endsWith(id);
  }

  @Test
  void aRevokedKeyIsRefusedAlsoBesideItsOlderExport() throws Exception {
    gpg("--quick-gen-key", "<revoked.asc>", "ed25519", "sign", "never");
    commit("revoked.asc");
    String before = publicKey("revoked.asc");
    fetch(Ref.DEFAULT, secret(Map.of("a.asc", before)));
    Path revocation = home.resolve("openpgp-revocs.d/" + fingerprint("revoked.asc") + ".rev");
    Files.writeString(revocation, Files.readString(revocation).replace(":-----", "-----"));
    gpg("--import", revocation.toString());
    String after = publicKey("revoked.asc");
    assertRefused("is revoked", Ref.DEFAULT, secret(Map.of("a.asc", after)));
    assertRefused("is revoked", Ref.DEFAULT, secret(Map.of("a.asc", before, "b.asc", after)));
  }

  @Test
  void anExpiredKeyIsRefusedUntilItIsExtended() throws Exception {
    gpg(PAST, "--quick-gen-key", "<expired.asc>", "ed25519", "sign", "1d");
    Path options = Files.writeString(home.resolve("gpg.conf"), PAST.substring(2).replace('=', ' '));
    try {
      commit("expired.asc");
    } finally {
      Files.delete(options);
    }
    assertRefused("has expired", Ref.DEFAULT, trusting("expired.asc"));
    gpg("--quick-set-expire", fingerprint("expired.asc"), "1y");
    assertThat(fetch(Ref.DEFAULT, trusting("expired.asc")).revision()).startsWith("main@");
  }

  @ParameterizedTest
  @ValueSource(strings = {".asc", ".sshpub"})
  void aFileMayHaveSeveralKeysCommentsCrlfAndEitherEncoding(String ending) throws Exception {
    String id = commit("ed25519" + ending);
    String text = "# Team\n" + publicKey("rsa" + ending) + "\n" + publicKey("ed25519" + ending);
    Signers signers =
        secret(
            Map.of("team" + ending, "\uFEFF" + text.replace("\n", "\r\n").strip(), "notes", "x"));
    assertThat(fetch(Ref.DEFAULT, signers).revision()).endsWith(id);
    byte[] wide = ("\uFEFF" + text.replace("\n", " \n")).getBytes(UTF_16LE);
    assertThat(fetch(Ref.DEFAULT, Signers.of("a Secret", Map.of("team" + ending, wide))).revision())
        .endsWith(id);
  }

  @Test
  void aFileThatIsNoPublicKeyIsNamed() throws Exception {
    commit("ed25519.sshpub");
    String pgp = publicKey("rsa.asc");
    assertFails(UNVERIFIED, "no key whose name ends in .asc", () -> secret(Map.of("key.pub", "")));
    assertRefused(
        "`a.asc` of the Secret keys has no public key", Ref.DEFAULT, secret(Map.of("a.asc", "x")));
    assertRefused(
        "`a.asc` of the Secret keys is damaged",
        Ref.DEFAULT,
        secret(Map.of("a.asc", pgp.substring(0, 300))));
    assertRefused("start of line 2", Ref.DEFAULT, secret(Map.of("a.sshpub", "\nssh-ed25519 AAAA")));
    assertRefused(
        "is a private key",
        Ref.DEFAULT,
        secret(Map.of("a.sshpub", Files.readString(home.resolve("rsa.sshpub")))));
  }
}
