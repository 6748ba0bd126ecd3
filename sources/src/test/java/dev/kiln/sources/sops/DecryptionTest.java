package dev.kiln.sources.sops;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.kiln.engine.Engine;
import dev.kiln.engine.Limits;
import dev.kiln.engine.Output;
import dev.kiln.engine.Request;
import dev.kiln.engine.Result;
import dev.kiln.engine.host.Charts;
import dev.kiln.engine.host.Host;
import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.Snapshot;
import dev.kiln.engine.tree.Tree;
import dev.kiln.sources.schema.Capabilities;
import dev.kiln.sources.templating.Helm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.assertj.core.api.AbstractStringAssert;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DecryptionTest {
  private static final String SECRET =
      """
      apiVersion: v1
      kind: Secret
      metadata:
          name: db
      stringData:
          # rotated in May
          password: hunter2
          port: 5432
          tls: true
      """;

  @TempDir static Path shared;
  @TempDir Path folder;
  private static RealSops.KeyFile key;
  private static RealSops.KeyFile other;
  private static String encrypted;

  @BeforeAll
  static void encryptSecret() {
    var sops = new RealSops(shared);
    key = sops.newKey();
    other = sops.newKey();
    encrypted =
        sops.encrypt(
            "a.yaml",
            SECRET.getBytes(UTF_8),
            "--age=" + key.recipient(),
            "--encrypted-regex=^stringData$");
  }

  private String encrypt(String name, String plain, String rule) throws IOException {
    Files.writeString(folder.resolve(".sops.yaml"), "creation_rules: [{" + rule + "}]");
    return new RealSops(folder).encrypt(name, plain.getBytes(UTF_8));
  }

  private static String read(AgeKeys keys, String name, String text) {
    return new Decryption(keys).read(name, Blob.of(text)).text();
  }

  private static AbstractStringAssert<?> refusal(AgeKeys keys, String name, String text) {
    return assertThatThrownBy(() -> read(keys, name, text))
        .isInstanceOf(SopsException.class)
        .message()
        .startsWith("cannot decrypt " + name + ": ")
        .doesNotContain("hunter2", "AGE-SECRET-KEY");
  }

  private static AbstractStringAssert<?> refusal(String text) {
    return refusal(key.parsed(), "a.yaml", text);
  }

  private static Tree tree(String program) {
    return Snapshot.of(Map.of("main.k", Blob.of(program), "a.yaml", Blob.of(encrypted)));
  }

  private static String run(Engine engine, Tree tree) {
    Result<Output> result = engine.run(Request.builder(tree).build());
    return result instanceof Result.Success<Output> success
        ? success.output().yaml()
        : result.diagnostics().getFirst().message();
  }

  @Test
  void aProgramReadsPlainTextOnlyWithItsOwnKeys() {
    Tree tree =
        tree(
            """
            import file
            import kcl_plugin.kube
            a = "hunter2" in file.read("a.yaml")
            b = kube.read(".")[0].stringData.port
            """);
    var engine = new Engine();
    var owner = new Decryption(key.parsed());
    var stranger = new Decryption(other.parsed());
    assertThat(run(engine, owner.over(tree))).isEqualTo("a: true\nb: 5432\n");
    assertThat(run(engine, stranger.over(tree))).contains("cannot decrypt a.yaml: no key matches");
    assertThat(run(engine, tree)).startsWith("a: false\nb: ENC[");
    assertThat(owner.failure()).isEmpty();
    assertThat(owner.secrets()).containsExactlyInAnyOrder("hunter2", "5432", "true");
    assertThat(stranger.failure()).isPresent();
    assertThat(stranger.secrets()).isEmpty();
  }

  @Test
  void aFileThatIsOnlyListedNeedsNoKey() {
    Tree tree = tree("import file\na = file.exists('a.yaml')\nb = len(file.glob('*.yaml'))");
    assertThat(run(new Engine(), new Decryption(other.parsed()).over(tree)))
        .isEqualTo("a: true\nb: 1\n");
  }

  @Test
  void aTreeStaysOneTreeWithinARunAndIsAnotherInTheNext() {
    Tree tree = tree("");
    var decryption = new Decryption(key.parsed());
    assertThat(decryption.over(tree))
        .isSameAs(decryption.over(tree))
        .isNotEqualTo(new Decryption(key.parsed()).over(tree));
  }

  @Test
  void aDecoyChangesWhatWasEncryptedAndKeepsTheTypes() {
    var real = new Decryption(key.parsed());
    Decryption decoy =
        real.changed(text -> text.replaceAll("[a-zA-Z]", "a").replaceAll("\\d", "1"));
    assertThat(decoy.read("a.yaml", Blob.of(encrypted)).text())
        .isEqualTo(
            SECRET
                .replace("rotated in May", "aaaaaaa aa aaa")
                .replace("hunter2", "aaaaaa1")
                .replace("5432", "1111")
                .replace("true", "false"));
    assertThat(real.read("a.yaml", Blob.of(encrypted)).text()).isEqualTo(SECRET);
  }

  @Test
  void aMissingKeyIsReportedWithTheRecipients() {
    refusal(other.parsed(), "a.yaml", encrypted)
        .contains("encrypted for " + key.recipient(), "keys given are for " + other.recipient());
  }

  @Test
  void aFileForOtherKindsOfKeysSaysWhich() {
    refusal(encrypted.replace("    age:", "    kms:")).contains("only for AWS KMS", "updatekeys");
    refusal(encrypted.replace("    age:", "    pgp:")).contains("only for PGP");
  }

  @Test
  void anEditByHandIsRefused() {
    refusal(encrypted.replace("name: db", "name: mine")).contains("MAC does not match");
    refusal(encrypted.replaceFirst(" +port: .*\n", "")).contains("MAC does not match");
    refusal(encrypted.replaceFirst(" +mac: .*\n", "")).contains("MAC is missing");
    refusal(encrypted.replaceFirst("lastmodified: \"\\d", "lastmodified: \"1"))
        .contains("lastmodified");
    refusal(encrypted.replace("password:", "token:")).contains("`stringData.token` was changed");
    refusal(encrypted.replaceFirst("password: .*", "password: hunter2"))
        .contains("should be encrypted");
    refusal(encrypted.replace("kind: Secret", "kind: Other") + "    mac_only_encrypted: true\n")
        .contains("MAC does not match");
    refusal("a: 1\n---\n" + encrypted).contains("first document is not encrypted");
    refusal(encrypted + "---\na: 1\n").contains("MAC does not match");
  }

  @Test
  void aCommentEndsAtACarriageReturnAndCannotHideAValue() {
    assertThat(read(key.parsed(), "a.yaml", encrypted.replace('\n', '\r'))).isEqualTo(SECRET);
    assertThat(read(key.parsed(), "a.yaml", "# a\u2028b: 1\n" + encrypted))
        .isEqualTo("# a b: 1\n" + SECRET);
  }

  @Test
  void aDamagedFileIsRefused() {
    refusal(encrypted.replace("kind: Secret", "<<<<<<< HEAD\nkind: Secret"))
        .contains("YAML at line");
    refusal(encrypted.replaceFirst("YWdl", "AAAA")).contains("damaged: its data key");
    refusal(encrypted.replaceFirst(",type:str]", "")).contains("cut short");
    refusal(encrypted.replaceFirst("type:str", "type:int")).contains("not of the type");
    refusal(encrypted.replace("name: db", "name: &a db\n    b: *a")).contains("an alias");
  }

  @Test
  void aFileThatIsCutOrHasACharacterChangedNeverGivesOtherValues() {
    AgeKeys keys = key.parsed();
    for (int at = 0; at < encrypted.length(); at += 3) {
      for (String text :
          List.of(
              encrypted.substring(0, at),
              encrypted.substring(0, at)
                  + "[#-: x".charAt(at / 3 % 6)
                  + encrypted.substring(at + 1))) {
        try {
          String plain = read(keys, "a.yaml", text);
          assertThat(plain.equals(text) || plain.contains("hunter2")).as(text).isTrue();
        } catch (SopsException e) {
          assertThat(e.getMessage()).doesNotContain("hunter2");
        }
      }
    }
  }

  @Test
  void inputPastALimitIsRefused() {
    refusal("a: " + "[".repeat(500) + "]".repeat(500) + "\n" + encrypted).contains("100 levels");
    refusal("a: [" + "1,".repeat(100_000) + "]\n" + encrypted).contains("more values");
    refusal(encrypted + "#".repeat(8 << 20)).contains("8 MiB");
    refusal(encrypted.replace("^stringData$", "((a{999}){999}){999}")).contains("too large");
  }

  @Test
  void withMacOnlyEncryptedOnlyThePlainValuesMayBeEdited() throws IOException {
    String rule = "mac_only_encrypted: true, encrypted_regex: stringData, age: " + key.recipient();
    String file = encrypt("a.yaml", SECRET, rule);
    assertThat(read(key.parsed(), "a.yaml", file.replace("name: db", "name: mine")))
        .isEqualTo(SECRET.replace("name: db", "name: mine"));
    refusal(file.replaceFirst(" +port: .*\n", "")).contains("MAC does not match");
    refusal(file.replace("    port:", "    added: x\n    port:")).contains("should be encrypted");
    String env = encrypt("a.env", "a=1\nstringData=2\n", rule);
    assertThat(read(key.parsed(), "a.env", "b=3\n" + env)).isEqualTo("b=3\na=1\nstringData=2\n");
  }

  @Test
  void keyGroupsNeedTheirThreshold() throws IOException {
    RealSops.KeyFile third = new RealSops(folder).newKey();
    String rule =
        "shamir_threshold: 2, key_groups: [{age: [%s]}, {age: [%s]}, {age: [%s]}]"
            .formatted(key.recipient(), other.recipient(), third.recipient());
    for (var file : Map.of("a.yaml", SECRET, "a.env", "a=1\n", "a.bin", "x").entrySet()) {
      String text = encrypt(file.getKey(), file.getValue(), rule);
      for (String keys :
          List.of(key.file() + third.file(), key.file() + other.file() + third.file())) {
        assertThat(read(AgeKeys.parse(Map.of("k", keys)), file.getKey(), text))
            .isEqualTo(file.getValue());
      }
      refusal(key.parsed(), file.getKey(), text)
          .contains("keys of 2 key groups", third.recipient());
    }
  }

  @Test
  void anyOfSeveralRecipientsWillDo() throws IOException {
    String file =
        encrypt("a.yaml", SECRET, "age: '" + key.recipient() + "," + other.recipient() + "'");
    assertThat(read(other.parsed(), "a.yaml", file)).isEqualTo(SECRET);
  }

  @Test
  void anIniFileIsRefused() throws IOException {
    refusal(key.parsed(), "a.ini", encrypt("a.ini", "[a]\nb=hunter2\n", "age: " + key.recipient()))
        .contains("INI");
  }

  @Test
  void filesThatOnlyMentionSopsAreLeftAlone() {
    Map.of(
            "README.md",
            "Write this:\n\n```\n" + encrypted + "```\n",
            "main.k",
            encrypted,
            "values.yaml",
            "sops:\n  prefix: ENC[AES256_GCM,\n",
            "packed.yaml",
            "data:\n  a.yaml: |\n" + encrypted.indent(4))
        .forEach((name, text) -> assertThat(read(key.parsed(), name, text)).isEqualTo(text));
  }

  private static Result<Output> runChart(Decryption decryption, Map<String, String> more) {
    Map<String, String> files = new HashMap<>(more);
    files.put("web/Chart.yaml", "{apiVersion: v2, name: web, version: 1.0.0}");
    files.put("main.k", "import kcl_plugin.helm\nitems = helm.template('web', 'shop')");
    Charts charts =
        new Helm(System::getenv).session("", null, () -> Capabilities.UNKNOWN, Limits.DEFAULT);
    return new Engine()
        .run(
            Request.builder(decryption.over(Snapshot.ofText(files)))
                .host(
                    new Host() {
                      @Override
                      public Optional<Charts> charts() {
                        return Optional.of(charts);
                      }
                    })
                .build());
  }

  @Test
  void helmGetsTheFilesOfAChartAsTheyAreStored() {
    for (RealSops.KeyFile each : List.of(key, other)) {
      var decryption = new Decryption(each.parsed());
      assertThat(runChart(decryption, Map.of("web/secrets.prod.yaml", encrypted)))
          .isInstanceOf(Result.Success.class);
      assertThat(decryption.secrets()).isEmpty();
    }
  }

  @Test
  void aChartWhoseOwnValuesAreEncryptedIsRefused() {
    assertThat(
            runChart(new Decryption(key.parsed()), Map.of("web/values.yaml", encrypted))
                .diagnostics()
                .getFirst()
                .message())
        .contains("its `values.yaml` is encrypted");
  }

  @Test
  void anObjectIsStillEncryptedWhereverItHasCiphertext() throws IOException {
    String value = encrypted.replaceFirst("(?s).*password: (\\S+).*", "$1");
    String base64 = Base64.getEncoder().encodeToString(encrypted.getBytes(UTF_8));
    assertThat(
            List.<Map<String, ?>>of(
                Map.of("sops", Map.of("mac", "")),
                Map.of("spec", Map.of("env", List.of(Map.of("value", value)))),
                Map.of("stringData", Map.of("url", "postgres://a:" + value + "@db")),
                Map.of("data", Map.of("file", base64))))
        .allMatch(Sops::isEncrypted);
    String plain =
        """
        {"sops": {"enabled": true}, "data": {"a": "aHVudGVyMg==", "b": "It looks like ENC[AES256_GCM,...]"}}
        """;
    assertThat(Sops.isEncrypted(new ObjectMapper().readTree(plain))).isFalse();
  }
}
