package dev.kiln.cli.tools;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class VetTest extends InFolder {
  @BeforeEach
  void writeSchema() throws IOException {
    write(
        "s.k",
        """
        schema App:
            name: str
            replicas: int = 1
            tier?: "web" | "db"
            ports?: [Port]
            hosts?: [str]
            limits: Limits = {cpu = 1}

            check:
                len(name) > 2, "the name is too short"
                replicas > 0
                limits.cpu < 9

        schema Port:
            number: int
            label?: str

            check:
                number < 65536

        schema Limits:
            cpu: int
            memory?: int
        """);
  }

  @Test
  void defaultsCompleteValidData() throws IOException {
    write("d.yaml", "name: yes\nreplicas: null\nlimits: {memory: 0644}\n---\n");
    assertThat(kiln("vet d.yaml s.k")).isEqualTo(new Outcome(0, "Validate success!\n", ""));
  }

  @Test
  void everyFaultOfEveryDocumentIsFoundAtItsLine() throws IOException {
    write(
        "d.yaml",
        """
        name: shop
        replicas: 0
        tier: cache
        ports:
          - number: 80
          - label: x
            number: 70000
          - number: "80"
          - label: y
        hosts:
          - a
          - true
        ---
        replica: 2
        name: x
        limits:
          memory: 1
          cpu: 9
        ---
        name: null
        """);
    assertThat(findings("vet d.yaml s.k"))
        .containsExactly(
            "d.yaml:2 a check of App failed: `replicas > 0`",
            "d.yaml:3 `tier` must be \"web\" | \"db\", but it is another value",
            "d.yaml:7 a check of Port failed: `number < 65536`",
            "d.yaml:8 `ports[2].number` must be int, but it is str",
            "d.yaml:9 `ports[3].number` is required, but it is missing",
            "d.yaml:12 `hosts[1]` must be str, but it is bool",
            "d.yaml:14 App has no attribute `replica`",
            "d.yaml:15 a check of App failed: the name is too short",
            "d.yaml:18 a check of App failed: `limits.cpu < 9`",
            "d.yaml:20 `name` is required, but it is null");
  }

  @Test
  void jsonHasLinesTooHoweverItIsSaved() throws IOException {
    String json = "[\r\n\t{\"number\": 1},\r\n\t{\r\n\t\t\"number\": 1.5\r\n\t},\r\n\t3\r\n]";
    Files.write(folder.resolve("d.json"), json.getBytes(UTF_16));
    assertThat(findings("vet d.json s.k -s Port"))
        .containsExactly(
            "d.json:4 `[1].number` must be int, but it is float",
            "d.json:6 `[2]` must be Port, but it is int");
  }

  @Test
  void aFileThatCannotBeReadDoesNotHideTheOthers() throws IOException {
    write("data/a.json", "{\n\"number\": 1,\n}");
    write("data/b.yaml", "# nothing\n");
    write("data/c.yaml", "7");
    write("data/d.yaml", "null");
    assertThat(findings("vet data s.k -s Port"))
        .containsExactly(
            "data/a.json:3 this is not valid JSON: a key in double quotes must come here",
            "data/b.yaml:1 the file has no data",
            "data/c.yaml:1 the document must be Port, but it is int",
            "data/d.yaml:1 the document must be Port, but it is null");
  }

  @Test
  void noValueOfTheDataIsShown() throws IOException {
    write("d.yaml", "name: shop\nreplicas: hunter2\ntier: hunter2\n");
    Outcome outcome = kiln("vet d.yaml s.k");
    assertThat(outcome.code()).isEqualTo(1);
    assertThat(outcome.out()).contains("d.yaml:2:1", "d.yaml:3:1").doesNotContain("hunter2");
  }

  @Test
  void theStatementsOfTheFileCanReadTheDocument() throws IOException {
    write(
        "p.k",
        "schema A:\n    a: int\n    b = 2\nprint('noise')\nassert data.a < data.b, 'too big'\n");
    write("d.yaml", "a: 1\n---\na: 3\n");
    assertThat(findings("vet d.yaml p.k -a data"))
        .singleElement()
        .asString()
        .startsWith("d.yaml:3 ")
        .endsWith("too big");
  }

  @Test
  void aKeyThatFailsItsCheckAndAnAssertionInASchemaHaveLinesOfTheData() throws IOException {
    write(
        "p.k",
        "schema A:\n    [key: str]: B\n    check:\n        key.islower()\nschema B:\n    n: int\n    assert n > 0\n");
    write("d.yaml", "a: {n: 1}\nB: {n: 1}\n---\na: {n: 1}\nb:\n  n: 0\n");
    assertThat(findings("vet d.yaml p.k"))
        .extracting(each -> each.split(" ", 2)[0])
        .containsExactly("d.yaml:2", "d.yaml:6");
  }

  @Test
  void aSchemaMayComeFromAnImport() throws IOException {
    write("p.k", "import .s as lib\n");
    write("d.json", "{\"number\": 1}");
    assertThat(kiln("vet d.json p.k -s lib.Port").code()).isZero();
    assertThat(kiln("vet d.json p.k").out()).contains("p.k has no schema");
    assertThat(kiln("vet d.json s.k -s Prot").out()).contains("no schema `Prot`", "Port");
  }

  @Test
  void aBrokenSchemaFailsAtItsOwnLine() throws IOException {
    write("p.k", "schema A:\n    a: Nope\n");
    write("d.json", "{}");
    assertThat(findings("vet d.json p.k")).containsExactly("p.k:2 there is no type `Nope`");
  }

  @Test
  void aKeyMustHaveItsType() throws IOException {
    write(
        "k.k",
        "schema A:\n    sizes: [{'s' | 'm':int}]\n    codes: {int:str}\n    either: [int] | [str]\n");
    write("d.yaml", "sizes: [{s: 1}]\ncodes: {404: gone}\neither: [a]\n");
    assertThat(findings("vet d.yaml k.k")).isEmpty();
    write("d.yaml", "sizes:\n  - s: 1\n    xl: 2\ncodes: {x: gone}\neither: [1]\n");
    assertThat(findings("vet d.yaml k.k"))
        .containsExactly(
            "d.yaml:3 the key `sizes[0].xl` must be \"s\" | \"m\"",
            "d.yaml:4 the key `codes.x` must be int");
  }

  @Test
  void theFirstSchemaMayBeAProtocolUnlessAMixinIsForIt() throws IOException {
    write("d.yaml", "port: 1\n");
    write("k.k", "protocol HttpProtocol:\n    port: int\nschema B:\n    b: int\n");
    assertThat(findings("vet d.yaml k.k")).isEmpty();
    write(
        "k.k",
        "protocol BProtocol:\n    b: int\nmixin BMixin for BProtocol:\n    c = b\nschema A:\n    port: int\n");
    assertThat(findings("vet d.yaml k.k")).isEmpty();
  }
}
