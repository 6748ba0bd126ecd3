package dev.kiln.cli.tools;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JsonSchemaImportTest extends InFolder {
  private static final String DEFINITIONS =
      """
      $defs:
        cat: {type: object, required: [lives], properties: {lives: {type: integer, maximum: 9}}}
        dog: {type: object, required: [bark], properties: {bark: {type: string}}}
        node: {type: object, properties: {next: {$ref: '#/$defs/node'}, size: {type: integer}}}
        tree: {anyOf: [{type: string}, {type: array, items: {$ref: '#/$defs/tree'}}]}
        a/b c: {$anchor: here, type: boolean}
      """;

  /**
   * Imports a schema into {@code out.k}, holds that to the formatter and the linter, and returns
   * the warnings.
   */
  private String imported(String schema) throws IOException {
    write("values.schema.yaml", schema);
    Outcome outcome = kiln("import values.schema.yaml -o out.k --force");
    assertThat(outcome.code()).as(outcome.err()).isZero();
    assertThat(kiln("fmt --check out.k").code()).isZero();
    assertThat(kiln("lint out.k")).isEqualTo(new Outcome(0, "", ""));
    return outcome.err();
  }

  private boolean accepts(String data) throws IOException {
    write("d.yaml", data);
    return kiln("vet d.yaml out.k").code() == 0;
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '`',
      textBlock =
          """
          {type: integer, minimum: 1}; 1; 0
          {type: number, maximum: 3, exclusiveMaximum: true}; 2.5; 3
          {type: number, multipleOf: 0.1}; 0.3; 0.35
          {type: string, pattern: '^\\d+$', maxLength: 2}; '12'; '123'
          {type: [string, integer], minLength: 2}; 1; a
          {type: [string, 'null'], minLength: 2}; null; a
          {enum: [a, b]}; a; c
          {enum: [-1, 'a"', {k: 1}]}; {k: 1}; 1
          {oneOf: [{const: a}, {const: b}]}; b; c
          {type: array, items: {type: integer, minimum: 0}, uniqueItems: true}; [0, 1]; [0, -1]
          {type: array, prefixItems: [{type: string}], items: false}; [a]; [a, b]
          {type: array, contains: {const: 1}}; [0, 1]; [0]
          {type: object, additionalProperties: {type: string, minLength: 1}}; {k: v}; {k: ''}
          {type: object, patternProperties: {'^x-': {type: integer}}, additionalProperties: false}; {x-a: 1}; {a: 1}
          {type: object, propertyNames: {maxLength: 1}}; {a: 1}; {ab: 1}
          {properties: {a: {}}}; {other: 1}; 1
          {properties: {a: {}}, additionalProperties: false}; {a: 1}; {other: 1}
          {properties: {a-b: {minimum: 1}}}; {a-b: 1}; {a-b: 0}
          {properties: {regex: {type: string, pattern: a}, if: {type: integer, minimum: 1}}}; {regex: a, if: 1}; {regex: b}
          {$ref: '#/$defs/node'}; {next: {next: {size: 1}}}; {next: {next: {size: a}}}
          {$ref: '#/$defs/tree'}; [a, [b]]; [a, [1]]
          {$ref: '#/$defs/a~1b%20c'}; true; 1
          {$ref: '#here'}; true; 1
          {allOf: [{$ref: '#/$defs/cat'}, {$ref: '#/$defs/dog'}]}; {lives: 1, bark: a}; {lives: 1}
          {anyOf: [{$ref: '#/$defs/cat'}, {$ref: '#/$defs/dog'}]}; {bark: a}; {lives: 10}
          {oneOf: [{$ref: '#/$defs/cat'}, {$ref: '#/$defs/dog'}]}; {bark: a}; {lives: 1, bark: a}
          {properties: {a: {}, b: {}}, oneOf: [{required: [a]}, {required: [b]}]}; {b: 0}; {a: 0, b: 0}
          {properties: {tls: {}}, if: {properties: {tls: {const: true}}}, then: {required: [key]}}; {tls: false}; {tls: true}
          {properties: {a: {}}, dependentRequired: {a: [b]}}; {b: 1}; {a: 1}
          {not: {type: string}}; 1; a
          """)
  void theSchemaTakesWhatTheJsonSchemaTakes(String property, String valid, String invalid)
      throws IOException {
    assertThat(imported("properties:\n  x: " + property + "\n" + DEFINITIONS)).isEmpty();
    assertThat(accepts("x: " + valid)).isTrue();
    assertThat(accepts("x: " + invalid)).isFalse();
    assertThat(accepts("{}")).isTrue();
  }

  @Test
  void aChartsValuesBecomeSchemasWithTheirDefaultsAndDescriptions() throws IOException {
    imported(
        """
        required: [image]
        properties:
          replicas: {type: integer, default: 2, description: 'How many \"""${pods}.'}
          image:
            properties: {tag: {type: string, default: latest}}
          pet: {oneOf: [{$ref: '#/$defs/cat'}, {$ref: '#/$defs/dog'}]}
        """
            + DEFINITIONS);
    assertThat(Files.readString(folder.resolve("out.k")))
        .startsWith("schema Values:")
        .contains("How many", "image: ValuesImage");
    write("main.k", "import .out\nv = out.Values {image = {}, pet = out.Dog {bark = 'a'}}\n");
    assertThat(kiln("run main.k --strict").out())
        .isEqualTo("v:\n  replicas: 2\n  image:\n    tag: latest\n  pet:\n    bark: a\n");
  }

  @Test
  void aDefaultThatWouldMakeValidDataFailIsLeftOut() throws IOException {
    String warnings =
        imported(
            "properties:\n  a: {type: string, minLength: 1, default: ''}\n  b: {$ref: '#', default: {}}\n");
    assertThat(warnings).contains("#/properties/a/default", "#/properties/b/default");
    assertThat(accepts("{}")).isTrue();
  }

  @Test
  void aDefaultDoesNotCountAsAKeyThatIsGiven() throws IOException {
    assertThat(imported("{properties: {a: {default: 1}}, dependentRequired: {a: [b]}}"))
        .contains("#/properties/a/default");
    assertThat(accepts("{}")).isTrue();
  }

  @Test
  void aFileOnDiskIsFollowedAndAnAddressIsNot() throws IOException {
    write(
        "parts/common.json",
        "{\"port\": {\"type\": \"integer\", \"maximum\": 18446744073709551615}}");
    String warnings =
        imported(
            "properties:\n  a: {$ref: 'parts/common.json#/port'}\n  b: {$ref: 'https://schemas.invalid/b.json'}\n");
    assertThat(warnings).containsOnlyOnce("warning").contains("#/properties/b/$ref", "not fetched");
    assertThat(accepts("{a: 1, b: 1}")).isTrue();
    assertThat(accepts("{a: s}")).isFalse();
  }

  @Test
  void whatCannotBeCheckedAtTheRootIsNamed() throws IOException {
    assertThat(imported("{properties: {a-b: {minimum: 1}}, maxProperties: 1}"))
        .contains("`a-b`", "maxProperties");
  }

  @Test
  void aRootThatIsNoObjectBecomesAType() throws IOException {
    imported("{type: array, items: {type: string}}");
    write("d.yaml", "- a\n- 1\n");
    assertThat(findings("vet d.yaml out.k -s Values"))
        .containsExactly("d.yaml:2 `[1]` must be str, but it is int");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '`',
      textBlock =
          """
          {$ref: '#/$defs/gone'}; #/properties/x/$ref
          {$ref: gone.json}; there is no file gone.json
          {type: text}; #/properties/x/type
          {type: integer, minimum: a}; #/properties/x/minimum
          {oneOf: {}}; #/properties/x/oneOf
          string; #/properties/x: a schema is an object
          """)
  void aMistakeInTheSchemaIsAnErrorAtItsPointer(String property, String message)
      throws IOException {
    write("s.yaml", "properties:\n  x: " + property + "\n");
    Outcome outcome = kiln("import -m jsonschema s.yaml");
    assertThat(outcome.code()).isEqualTo(1);
    assertThat(outcome.err()).contains(message);
    assertThat(folder.resolve("s.k")).doesNotExist();
  }

  @Test
  void noNameMeansMoreToKclThanItDoesInTheSchema() throws IOException {
    imported(
        """
        properties:
          len: {type: integer}
          name: {type: string, minLength: 2, pattern: 'len(gth)?'}
          proxyProtocol: {properties: {version: {type: integer, maximum: 2}}}
        """);
    assertThat(Files.readString(folder.resolve("out.k")))
        .contains("_len = len", "_len(value) >= 2", "schema ValuesProxyProtocolSchema:");
    assertThat(accepts("{len: 1, name: length}")).isTrue();
    assertThat(accepts("{len: 1, name: l}")).isFalse();
  }

  @ParameterizedTest
  @CsvSource({"swagger, definitions", "openapi, components/schemas"})
  void anOpenApiDocumentGivesASchemaForEachDefinition(String version, String section)
      throws IOException {
    String definitions =
        """
        {"Pet": {"type": "object", "required": ["name"], "properties": {
           "name": {"type": "string"},
           "nick": {"type": "string", "nullable": true},
           "owner": {"$ref": "#/%s/io.shop.Owner"}}},
         "io.shop.Owner": {"properties": {"age": {"type": "integer", "format": "int32", "minimum": 0}}}}
        """
            .formatted(section);
    write(
        "api.json",
        "{\"%s\": \"2.0\", \"info\": {\"title\": \"Shop\"}, \"paths\": {}, \"%s\": %s%s}"
            .formatted(
                version,
                section.replace("/", "\": {\""),
                definitions,
                section.contains("/") ? "}" : ""));
    assertThat(kiln("import -m openapi -s api.json -o out.k"))
        .isEqualTo(new Outcome(0, "out.k\n", ""));
    assertThat(Files.readString(folder.resolve("out.k")))
        .startsWith("schema Pet:")
        .contains("owner?: Owner");
    assertThat(accepts("{name: a, nick: null, owner: {age: 1}}")).isTrue();
    assertThat(accepts("{name: a, owner: {age: -1}}")).isFalse();
    assertThat(accepts("{nick: a}")).isFalse();
  }
}
