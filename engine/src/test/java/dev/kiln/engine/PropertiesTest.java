package dev.kiln.engine;

import static dev.kiln.engine.Programs.program;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.kiln.engine.stdlib.StandardLibrary;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.constructor.SafeConstructor;

/** Seeded property tests. */
class PropertiesTest {
  private static final List<String> FRAGMENTS =
      List.of(
          "(",
          ")",
          "[",
          "]",
          "{",
          "}",
          ":",
          "=",
          ",",
          ".",
          "?",
          "*",
          "**",
          "|",
          "+=",
          "-",
          "\n",
          "\n    ",
          "\t",
          "\\",
          "\"",
          "'''",
          "${",
          "#",
          "@",
          "$",
          " if ",
          " else ",
          " for ",
          " in ",
          " as ",
          "lambda ",
          "schema ",
          "None",
          "Undefined",
          "-1",
          "0",
          "1Ki",
          "1.5",
          "''",
          "[]",
          "{}",
          "_",
          "é",
          "😀",
          "9223372036854775807");
  private static final List<String> WORDS =
      List.of(
          "yes",
          "No",
          "on",
          "y",
          "null",
          "~",
          "true",
          "1",
          "0x1f",
          "0o7",
          "010",
          "1_0",
          "1e3",
          ".5",
          ".inf",
          "1:30",
          "2001-01-01",
          "=",
          "<<",
          "-",
          "---",
          "...",
          "?",
          ":",
          "#",
          " ",
          "\n",
          "\t",
          "\r",
          "'",
          "\"",
          "\\",
          "&",
          "*",
          "!",
          "|",
          ">",
          "%",
          "@",
          "[",
          "}",
          ",",
          "a",
          "é",
          "😀",
          "\0",
          "\u0085",
          "\u00a0",
          "\u2028",
          "\ufeff",
          "x".repeat(70));

  private final Random random = new Random(20_240_229);

  private <T> T pick(List<T> from) {
    return from.get(random.nextInt(from.size()));
  }

  @Test
  void mutatedSourceGivesAResultAndNeverAnException() throws IOException {
    List<Script> scripts = new ArrayList<>();
    for (Path file : Script.files()) {
      scripts.addAll(Script.read(file));
    }
    Limits limits = Limits.DEFAULT.withSteps(100_000).withMemoryBytes(8 << 20).withDepth(100);
    for (int i = 0; i < Integer.getInteger("mutations", 8000); i++) {
      StringBuilder source = new StringBuilder(pick(scripts).source().split("-- file", -1)[0]);
      for (int edits = 1 + random.nextInt(2); edits > 0; edits--) {
        int at = random.nextInt(source.length() + 1);
        source.replace(at, at + random.nextInt(4), random.nextInt(4) == 0 ? "" : pick(FRAGMENTS));
      }
      assertEndsWell(source.toString(), limits);
    }
  }

  @Test
  void anyArgumentsToAnyBuiltinGiveAResultAndNeverAnException() {
    List<String> values =
        List.of(
            "None",
            "Undefined",
            "True",
            "0",
            "-1",
            "3",
            "9223372036854775807",
            "-9223372036854775808",
            "1.5",
            "1e308",
            "float('nan')",
            "1Ki",
            "''",
            "'a'",
            "'é😀'",
            "'{:>3}{'",
            "'%Q%'",
            "'::1/0'",
            "'10.0.0.0/8'",
            "'[(*'",
            "'{{#if'",
            "'{{a.[0]}}'",
            "'/'",
            "'..'",
            "[]",
            "[1, 'a']",
            "[[1, 2]]",
            "{}",
            "{a = 1}",
            "len");
    StandardLibrary library = StandardLibrary.INSTANCE;
    List<String> callees = new ArrayList<>(library.builtins().names());
    library.stringMethods().names().forEach(name -> callees.add("_s." + name));
    new TreeSet<>(library.moduleNames())
        .forEach(module ->
            library.module(module).names().forEach(name -> callees.add(module + "." + name)));
    Limits limits = Limits.DEFAULT.withSteps(100_000).withMemoryBytes(8 << 20);
    for (String callee : callees) {
      String module =
          callee.contains(".") && !callee.startsWith("_")
              ? "import " + callee.substring(0, callee.lastIndexOf('.'))
              : "";
      for (int i = 0; i < Integer.getInteger("mutations", 8000) / 200; i++) {
        String arguments =
            Stream.generate(() -> pick(values))
                .limit(random.nextInt(4))
                .collect(Collectors.joining(", "));
        String text = pick(values.stream().filter(value -> value.startsWith("'")).toList());
        assertEndsWell(
            "%s\n_s = %s\n_f: any = %s\nv = _f(%s)"
                .formatted(module, text, callee.replace("kcl_plugin.", ""), arguments),
            limits);
      }
    }
  }

  private static void assertEndsWell(String source, Limits limits) {
    assertThatCode(
            () -> {
              Result<Output> result = Programs.run(program(source).limits(limits));
              assertThat(Programs.rendered(result)).doesNotContain("java.lang", "internal error");
              if (result instanceof Result.Success<Output> success) {
                assertThat(success.output().yaml() + success.output().json()).isNotNull();
              }
            })
        .as(source)
        .doesNotThrowAnyException();
  }

  private String text() {
    return Stream.generate(() -> pick(WORDS))
        .limit(random.nextInt(4))
        .collect(Collectors.joining());
  }

  private Object data(int depth) {
    return switch (random.nextInt(depth == 0 ? 5 : 8)) {
      case 0 -> random.nextBoolean();
      case 1 -> random.nextLong();
      case 2 -> random.nextDouble() * Math.pow(10, random.nextInt(60) - 30);
      case 3, 4 -> text();
      case 5 -> Stream.generate(() -> data(depth - 1)).limit(random.nextInt(3)).toList();
      default ->
          Stream.generate(this::text)
              .limit(random.nextInt(4))
              .collect(
                  Collectors.toMap(
                      key -> key, _ -> data(depth - 1), (a, _) -> a, LinkedHashMap::new));
    };
  }

  @Test
  void decodingWhatWasEncodedGivesTheSameValue() {
    String source =
        """
        import base64
        import json
        import yaml
        _v = option("v")
        [yaml.decode(yaml.encode(_v)), json.decode(json.encode(_v, indent=1)), json.decode(base64.decode(base64.encode(json.encode(_v))))]
        """;
    for (int i = 0; i < 2000; i++) {
      Object value = data(3);
      Output output = Programs.output(Programs.run(program(source).argument("v", value)));
      assertThat(output.documents().getFirst()).isEqualTo(List.of(value, value, value));
    }
  }

  @Test
  void everyStringOfAStreamReadsBackInYamlOnePointOne() {
    Yaml reader = new Yaml(new SafeConstructor(new LoaderOptions()));
    for (int i = 0; i < 3000; i++) {
      String text = i < WORDS.size() ? WORDS.get(i) : text();
      List<Object> documents = List.of(Map.of(text, List.of(text)), text, "end");
      String written =
          Programs.yaml(
              program("import manifests\nmanifests.yaml_stream(option('v'))")
                  .argument("v", documents));
      assertThat(reader.loadAll(written)).as(written).containsExactlyElementsOf(documents);
    }
  }
}
