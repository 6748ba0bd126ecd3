package dev.kiln.cli.tools;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class DataImportTest extends InFolder {
  private static final List<String> BITS =
      List.of(
          "a", " ", "${x}", "${", "\\", "\"", "\"\"\"", "'", "\n", "\n  ", "\t", "\r", "é", "😀",
          "\u2028", "\0", "#", "_", ".", "if", "type", "True", "1");
  private static final List<Object> SCALARS =
      List.of(
          true,
          false,
          0,
          -1,
          Long.MAX_VALUE,
          Long.MIN_VALUE,
          1.0,
          -2.5,
          1e22,
          1e-7,
          Double.MIN_VALUE);

  /**
   * Imports a file, holds the result to the formatter and the linter, and returns what it renders.
   */
  private List<JsonNode> rendered(String file) throws IOException {
    assertThat(kiln("import " + file + " -o out.k --force").code()).isZero();
    assertThat(kiln("fmt --check out.k").code()).isZero();
    assertThat(kiln("lint out.k")).isEqualTo(new Outcome(0, "", ""));
    Outcome run = kiln("run out.k --format json");
    assertThat(run.err()).isEmpty();
    return documents(run.out());
  }

  private static List<JsonNode> documents(String json) throws IOException {
    return JSON.readerFor(JsonNode.class).<JsonNode>readValues(JSON.createParser(json)).readAll();
  }

  @Test
  void anyDataRendersAsItWas() throws IOException {
    var random = new Random(19);
    for (int i = 0; i < 120; i++) {
      String json = JSON.writeValueAsString(value(random, 3));
      write("d.json", json);
      assertThat(rendered("d.json")).as(json).hasToString(documents(json).toString());
    }
  }

  private static Object value(Random random, int depth) {
    int size = random.nextInt(4);
    return switch (random.nextInt(depth == 0 ? 4 : 10)) {
      case 0 -> null;
      case 1 -> SCALARS.get(random.nextInt(SCALARS.size()));
      case 2, 3 -> text(random, 6);
      case 4, 5 -> Stream.generate(() -> value(random, depth - 1)).limit(size).toList();
      default -> {
        Map<String, Object> map = new LinkedHashMap<>();
        while (map.size() < size) {
          map.put(text(random, 3), value(random, depth - 1));
        }
        yield map;
      }
    };
  }

  private static String text(Random random, int longest) {
    return String.join(
        "", random.ints(random.nextInt(longest), 0, BITS.size()).mapToObj(BITS::get).toList());
  }

  @Test
  void aMappingBecomesVariables() throws IOException {
    write(
        "d.yaml", "type: web\nlabels: {a.b/c: '${x}'}\nports: [80, 443]\nscript: |\n  a\n    b\n");
    assertThat(kiln("import d.yaml -o -").out())
        .isEqualTo(
            "$type = \"web\"\nlabels = {\n    \"a.b/c\" = r\"${x}\"\n}\nports = [80, 443]\nscript = r\"\"\"a\n  b\n\"\"\"\n");
  }

  @Test
  void aStreamKeepsItsDocumentsWithTheirAnchorsResolved() throws IOException {
    write("d.yaml", "---\nbase: &b {x: 1, z: 2}\nmore: {<<: *b, z: 3}\n---\n- 1\n---\nnull\n---\n");
    assertThat(rendered("d.yaml"))
        .isEqualTo(
            documents("{\"base\": {\"x\": 1, \"z\": 2}, \"more\": {\"x\": 1, \"z\": 3}} [1] null"));
  }

  @Test
  void manifestsAreReadAsKubectlReadsThemAndOtherYamlWarnsWhereThatDiffers() throws IOException {
    write("m.yaml", "apiVersion: v1\nkind: Pod\nmode: 0644\nready: yes\n");
    assertThat(kiln("import m.yaml -o -").out()).contains("mode = 420", "ready = True");
    write("d.yaml", "on: push\nready: yes\nquoted: 'no'\n");
    Outcome other = kiln("import d.yaml -o -");
    assertThat(other.out()).contains("on = \"push\"", "ready = \"yes\"");
    assertThat(other.err()).containsOnlyOnce("warning").contains("d.yaml:2:8");
  }

  @Test
  void dataThatKclCannotHoldIsRefusedAtItsLine() throws IOException {
    write("big.json", "{\n\"a\": 18446744073709551616}");
    assertThat(kiln("import big.json").err()).contains("64 bits", "big.json:2:");
    write("deep.json", "[".repeat(150) + "]".repeat(150));
    assertThat(kiln("import deep.json").err()).contains("100 levels");
    write("deep.json", "[".repeat(100) + "]".repeat(100));
    assertThat(rendered("deep.json")).hasSize(1);
    assertThat(folder.resolve("big.k")).doesNotExist();
  }

  @Test
  void nothingIsWrittenIfAFileWouldBeLost() throws IOException {
    write("in/a.yaml", "a: 1");
    write("in/b.json", "{\"b\": 2}");
    write("b.k", "mine = 1\n");
    assertThat(kiln("import in").err()).contains("b.k exists", "--force");
    assertThat(folder.resolve("a.k")).doesNotExist();
    assertThat(folder.resolve("b.k")).hasContent("mine = 1");
    assertThat(kiln("import in --force")).isEqualTo(new Outcome(0, "a.k\nb.k\n", ""));
    assertThat(kiln("import in").code()).isZero();
    write("in/a.json", "{}");
    assertThat(kiln("import in -o new").err()).contains("two files");
  }

  @Test
  void theModeGoesByTheContentUnlessItIsGiven() throws IOException {
    write("settings.json", "{\"$schema\": \"https://example.com/settings.json\", \"a\": 1}");
    assertThat(kiln("import settings.json -o -").out()).contains("a = 1");
    write("s.json", "{\"type\": \"object\", \"properties\": {\"a\": {}}}");
    assertThat(kiln("import s.json -o -").out()).startsWith("schema S:");
    assertThat(kiln("import s.json -m json -o -").out()).startsWith("$type = \"object\"");
    assertThat(kiln("import s.json -m crd").err()).contains("no CustomResourceDefinition");
    assertThat(kiln("import -m yaml").code()).isEqualTo(2);
    write("c.toml", "a = 1\n");
    assertThat(kiln("import c.toml").err()).contains("does not look like YAML");
  }

  @Test
  void aliasesThatMultiplyTheDataAreRefused() throws IOException {
    var yaml = new StringBuilder("k0: &k0 [x, x]\n");
    for (int i = 1; i < 40; i++) {
      yaml.append("k%1$s: &k%1$s [*k%2$s, *k%2$s]\n".formatted(i, i - 1));
    }
    write("d.yaml", yaml.toString());
    assertThat(kiln("import d.yaml").err()).contains("aliases", "d.yaml:1");
  }

  @Test
  void theSchemasOfACrdAreFormattedAndCanBePrintedAsOneFile() throws IOException {
    String crd = Path.of("../examples/cluster-types/crd.yaml").toAbsolutePath().toString();
    assertThat(kiln("import " + crd + " -o types").code()).isZero();
    write("one/all.k", kiln("import -m crd -s " + crd + " -o -").out());
    assertThat(kiln("fmt --check ./...").code()).isZero();
    assertThat(kiln("lint ./... --path types")).isEqualTo(new Outcome(0, "", ""));
    assertThat(folder.resolve("one/all.k"))
        .content()
        .contains("metadata?: ObjectMeta")
        .doesNotContain("import ");
  }

  @Test
  void commentsGoAboveWhatTheyDescribe() throws IOException {
    write(
        "d.yaml",
        """
        # The shop.
        image: # where it is from
          # Empty for the chart's own.
          tag: "a # b" # pinned
        ports:
          - 80 # plain
          - 443
        script: |
          # no comment
        # resources: {}
        """);
    assertThat(rendered("d.yaml")).hasSize(1);
    assertThat(folder.resolve("out.k"))
        .hasContent(
            """
            # The shop.
            # where it is from
            image = {
                # Empty for the chart's own.
                # pinned
                tag = "a # b"
            }
            ports = [
                # plain
                80
                443
            ]
            script = "# no comment\\n"
            # resources: {}
            """);
  }

  @Test
  void aFlagWithNoFileAfterItForcesAsInKcl() throws IOException {
    write("a.yaml", "a: 1");
    write("a.k", "mine = 1\n");
    assertThat(kiln("import -f a.yaml").code()).isEqualTo(1);
    assertThat(kiln("import -f -m yaml a.yaml").code()).isZero();
    assertThat(folder.resolve("a.k")).hasContent("a = 1");
  }
}
