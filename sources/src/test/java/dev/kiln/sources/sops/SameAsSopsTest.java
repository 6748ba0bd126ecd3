package dev.kiln.sources.sops;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.TextNode;
import dev.kiln.engine.tree.Blob;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Kiln's plain text is that of {@code sops decrypt}, byte for byte. */
class SameAsSopsTest {
  private static final String YAML =
      """
      # head

      # more
      text: hello # inline
      numbers: [12, -3, 0755, 0x1f, 1_000, 1.50, 1e21, 1234567.5, 0.00001, 0.001, .inf, 9007199254740993]
      times: [2020-01-02, 2020-01-02T03:04:05.50+02:00]
      others: [true, False, null, "", "12", "yes", !!binary /w==]
      # before a mapping
      data: # on a key
        # in a mapping
        block: | # on a block
          line
            two
        # between

        anchored: &a {x: 1}
        alias: *a
        merged:
          <<: *a
        last: 1
        # at the end of a mapping
      list:
        # first
        - a
        # second
        - b: 1
          # inside
          c: |
            x
            y
          d: [1]
        - [1, [2]]
        - []
        - {}
        # last
      empty: {}
      open_unencrypted:
        # plain
        a: 1.0 # beside
        b: [2020-01-02, 1e21, "12", 0.00001, "😀 # é", true]
      token_secret: x
      # at the end
      ---
      # second document
      data:
        b: 1
      ---
      ---
      c: 1
      """;

  private static final String JSON =
      """
      {"text": "<a> & \\"é\\" 😀 \\n\\u0001\\u2028", "numbers": [1, -2.5, 1e21, 1e-7, 1234567.5, 9007199254740993],
       "data": {"t": true, "n": null, "e": "", "m": {}, "l": [[], {"a": "1"}]},
       "open_unencrypted": {"a": 1.0, "b": [1e21, 1e-7, false, "x", null]}, "token_secret": "x"}
      """;

  private static final String DOTENV =
      """
      # comment
      data=a=b

      QUOTED="two words" # kept
      LINES=a\\nb
      EMPTY=
      open_unencrypted=é
      token_secret=1
      """;

  private static final Map<String, String> FILES =
      Map.of("a.yaml", YAML, "a.json", JSON, "a.env", DOTENV);

  @TempDir static Path folder;
  private static RealSops sops;
  private static RealSops.KeyFile key;

  @BeforeAll
  static void makeKey() {
    sops = new RealSops(folder);
    key = sops.newKey();
  }

  private static String encrypt(String name, byte[] plain, String flags) {
    return sops.encrypt(name, plain, ("--age " + key.recipient() + " " + flags).strip().split(" "));
  }

  private static Blob read(String name, String encrypted) {
    return new Decryption(key.parsed()).read(name, Blob.of(encrypted));
  }

  private static void assertSame(String name, String plain, String flags) {
    String encrypted = encrypt(name, plain.getBytes(UTF_8), flags);
    assertThat(read(name, encrypted).text())
        .isEqualTo(new String(sops.decrypt(name, encrypted, key), UTF_8));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "--encrypted-regex ^(data|stringData)$",
        "--unencrypted-regex ^(numbers|list|times|others|data)$",
        "--encrypted-suffix _secret",
        "--unencrypted-suffix _secret"
      })
  void eachFormatKeepsItsTypesCommentsAndPlainParts(String flags) {
    FILES.forEach((name, plain) -> assertSame(name, plain, flags));
  }

  @ParameterizedTest
  @ValueSource(strings = {"encrypted_comment_regex", "unencrypted_comment_regex"})
  void aCommentCanSayWhatIsEncrypted(String rule, @TempDir Path other) throws IOException {
    Files.writeString(
        other.resolve(".sops.yaml"),
        "creation_rules: [{age: %s, %s: 'sops:'}]".formatted(key.recipient(), rule));
    String plain =
        """
        a: 1
        # sops:this
        # other
        b:
          c: 2
          # within
          d: [3]
        e: 4 # sops:this
        f:
          - 5
          # sops:this
          - 6
          - g: 7
            # sops:this
            h: 8
          # sops:this
          - i: 9
            j: 10
        k: 11
        """;
    String encrypted = new RealSops(other).encrypt("a.yaml", plain.getBytes(UTF_8));
    assertThat(read("a.yaml", encrypted).text())
        .isEqualTo(new String(sops.decrypt("a.yaml", encrypted, key), UTF_8));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "--encrypted-suffix _secret"})
  void stringsAndKeysGetTheSameQuotes(String flags) {
    List<String> pieces =
        List.of(
            "a",
            "1",
            "0",
            " ",
            "\n",
            "\t",
            "\r",
            ":",
            "#",
            "-",
            "?",
            "'",
            "\"",
            "\\",
            "é",
            "😀",
            ".",
            "e",
            "_",
            "y",
            "null",
            "true",
            "~",
            "[",
            ",",
            "*",
            "|",
            "%",
            "---",
            "2020-01-02",
            "\033");
    var random = new Random(1);
    String plain =
        IntStream.range(0, 3000)
            .mapToObj(i -> {
              String text =
                  Stream.generate(() -> pieces.get(random.nextInt(pieces.size())))
                      .limit(1 + random.nextInt(4))
                      .collect(joining());
              // sops cannot read its own block that starts with a tab.
              String value = new TextNode(text.replaceFirst("^\n*\t", "a\t")).toString();
              return "k%d:\n  %s: %s\n"
                  .formatted(i, text.matches("(?s).*[\n\r].*") ? "k" : value, value);
            })
            .collect(joining());
    assertSame("a.yaml", plain + "k".repeat(200) + ": 1\n", flags);
  }

  @Test
  void aBinaryFileKeepsEveryByte() {
    byte[] plain = new byte[100_000];
    new Random(1).nextBytes(plain);
    assertThat(read("a.p12", encrypt("a.p12", plain, "")).bytes()).isEqualTo(plain);
    assertThat(read("a.txt", encrypt("a.txt", "é\r\n".getBytes(UTF_8), "")).text())
        .isEqualTo("é\r\n");
  }

  @Test
  void jsonWithOnlyTheKeyDataIsNotTakenForBinary() {
    assertSame("a.json", "{\"data\": \"x\"}", "");
  }

  @Test
  void aDotenvFileThatHadCrlfBeforeItWasEncryptedKeepsIt() {
    assertSame("a.env", "# c\r\nA=1\r\nB_unencrypted=2\r\n", "");
  }

  @Test
  void aFileReadsTheSameHoweverItWasSavedOrNamed() {
    FILES.forEach((name, plain) -> {
      String encrypted = encrypt(name, plain.getBytes(UTF_8), "");
      String clean = read(name, encrypted).text();
      assertThat(
              Stream.of(
                  read(name, "\uFEFF" + encrypted),
                  read(name, encrypted.replace("\n", "\r\n")),
                  read(name, encrypted.strip()),
                  new Decryption(key.parsed()).read(name, Blob.of(encrypted.getBytes(UTF_16))),
                  read(name, "\n" + encrypted + "\n\n"),
                  read(name + ".enc", encrypted)))
          .allSatisfy(blob -> assertThat(blob.text()).isEqualTo(clean));
    });
  }

  @Test
  void yamlWithAnotherIndentReadsTheSame(@TempDir Path other) throws IOException {
    Files.writeString(
        other.resolve(".sops.yaml"),
        "{stores: {yaml: {indent: 2}}, creation_rules: [{age: %s}]}".formatted(key.recipient()));
    String narrow = new RealSops(other).encrypt("a.yaml", YAML.getBytes(UTF_8));
    assertThat(narrow).contains("\n  mac: ");
    assertThat(read("a.yaml", "---\n" + narrow).text())
        .isEqualTo(new String(sops.decrypt("a.yaml", narrow, key), UTF_8));
  }
}
