package dev.kiln.operator.manifest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FieldSearchTest {
  private static final Object TREE =
      tree(
          """
          {"labels": {"app": "short", "app.io/name": "long", "a\\"b": "quote"}, "schema": "keyword",
           "ports": [{"name": "web", "port": 80}, {"name": "dns", "port": 53}, {"port": 53}]}\
          """);

  private static Object tree(String json) {
    return Json.plain(Json.parse(json.getBytes(UTF_8)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '`',
      textBlock =
          """
          labels.app                          => short
          .labels.app                         => short
          labels.app.io/name                  => long
          labels["app.io/name"]               => long
          labels.'app.io/name'                => long
          labels[app.io/name]                 => long
          labels["a\\"b"]                     => quote
          /labels/app.io~1name                => long
          $schema                             => keyword
          ports[1].name                       => dns
          ports.1.name                        => dns
          ports[-3].name                      => web
          ports[name=dns].port                => 53
          ports[web].port                     => 80
          ports[port=80,protocol="TCP"].name  => web
          """)
  void aPathLeadsToItsValueAndIsPrintedAsOneThatDoesToo(String path, String value) {
    Field field = FieldSearch.of(path, TREE, "it").found().orElseThrow();
    assertThat(field.value()).hasToString(value);
    assertThat(FieldSearch.of(field.path(), TREE, "it").found()).contains(field);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '~',
      textBlock =
          """
          lables          => it has no `lables`; it has labels, schema, ports
          ports[3]        => positions are [0] to [2], and it has [name=web], [name=dns]
          ports[port=53]  => has 2 items with port=53
          schema.x        => `schema` is a single value
          ports[0         => is not a path
          labels..app     => is not a path
          """)
  void aPathThatLeadsNowhereSaysWhatIsThere(String path, String problem) {
    assertThat(FieldSearch.of(path, TREE, "it").problem()).contains(problem);
  }

  @Test
  void anItemThatAClusterHasMovedIsFoundByItsName() {
    Object live = tree("{\"ports\": [{\"name\": \"mesh\"}, {\"name\": \"web\", \"port\": 81}]}");
    Field port = FieldSearch.of("ports[0].port", TREE, "").reached();
    assertThat(port.counterpart(TREE, live).orElseThrow().path()).isEqualTo("ports[1].port");
    assertThat(FieldSearch.of("ports[0]", live, "").reached().counterpart(live, TREE)).isEmpty();
  }
}
