package dev.kiln.engine;

import static dev.kiln.engine.Programs.failure;
import static dev.kiln.engine.Programs.program;
import static dev.kiln.engine.Programs.yaml;
import static dev.kiln.engine.Result.Kind.LIMIT_EXCEEDED;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.engine.host.Plugin;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/**
 * The tests' JVM has a heap of 1 GiB, which the default limits must fit. The timeout only ends a
 * hang.
 */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class LimitsTest {
  private static final Limits SMALL = Limits.DEFAULT.withSteps(5_000_000).withMemoryBytes(32 << 20);

  private static void assertEnds(String source, Limits limits, String limit, int line) {
    assertThat(failure(program(source).limits(limits), LIMIT_EXCEEDED))
        .contains(limit + " limit", "main.k:" + line + ":")
        .doesNotContain("JVM");
  }

  @Test
  void aHugeStringIsRefusedBeforeItIsMade() {
    assertEnds("a = 1\nb = 'a' * 100000000000", Limits.DEFAULT, "memory", 2);
  }

  @Test
  void endlessSchemaRecursionEndsAtTheDepthLimit() {
    assertEnds("schema A:\n    next: A = A {}\na = A {}", Limits.DEFAULT, "depth", 2);
  }

  @Test
  void endlessLambdaRecursionEndsAtTheDepthLimit() {
    assertEnds("f = lambda n { [f(n + 1)] }\na = f(0)", Limits.DEFAULT, "depth", 1);
  }

  @Test
  void aHugeComprehensionEndsAtTheMemoryLimit() {
    assertEnds(
        "_r = range(100000)\na = [i * j for i in _r for j in _r]", Limits.DEFAULT, "memory", 2);
    assertEnds("a = [i for i in range(10000000000)]", Limits.DEFAULT, "memory", 1);
  }

  @Test
  void manySmallObjectsEndAtTheMemoryLimit() {
    assertEnds(
        "_r = range(100000)\na = [{k = {v = '${j}'}, l = [j]} for i in _r for j in _r]",
        Limits.DEFAULT,
        "memory",
        2);
  }

  @Test
  void aLoopThatKeepsNothingEndsAtTheStepLimit() {
    assertEnds("_r = range(100000)\na = [i for i in _r for j in _r if False]", SMALL, "step", 2);
  }

  @Test
  void aRunEndsAtTheTimeLimit() {
    Limits limits = Limits.DEFAULT.withSteps(Long.MAX_VALUE).withTime(Duration.ofMillis(1));
    assertThat(
            failure(
                program("_r = range(100000)\na = [i for i in _r for j in _r if False]")
                    .limits(limits),
                LIMIT_EXCEEDED))
        .contains("time limit");
  }

  @Test
  void aRunEndsAtTheCpuTimeLimit() {
    Limits limits = Limits.DEFAULT.withCpuTime(Duration.ofMillis(1)).withSteps(Long.MAX_VALUE);
    Request.Builder request =
        program("_r = range(100000)\na = [i for i in _r for j in _r if False]");
    assertThat(failure(request.limits(limits), LIMIT_EXCEEDED)).contains("CPU time limit of 1 ms");
  }

  @Test
  void timeWithoutCpuCountsOnlyOnTheWallClock() {
    Duration limit = Duration.ofSeconds(1);
    Plugin pause =
        new Plugin() {
          @Override
          public String name() {
            return "pause";
          }

          @Override
          public Map<String, Function> functions() {
            return Map.of(
                "now",
                (_, _) -> {
                  Thread.sleep(limit.plusMillis(10));
                  return 20_000;
                });
          }
        };
    Request.Builder request =
        program("import kcl_plugin.pause\na = len([i for i in range(pause.now())])").plugin(pause);
    assertThat(failure(request.limits(Limits.DEFAULT.withTime(limit)), LIMIT_EXCEEDED))
        .contains("the time limit of 1000 ms");
    assertThat(Programs.yaml(request.limits(Limits.DEFAULT.withCpuTime(limit))))
        .isEqualTo("a: 20000\n");
  }

  @Test
  void oneSlowBuiltinEndsAtTheTimeLimitToo() {
    Limits limits = Limits.DEFAULT.withTime(Duration.ofMillis(200));
    for (String call : List.of("yaml.decode(_s)", "_s.startswith([_s[1:] + 'b'] * 1000000)")) {
      Request.Builder request = program("import yaml\n_s = 'a' * 40000000\na = " + call);
      assertThat(failure(request.limits(limits), LIMIT_EXCEEDED)).contains("time limit");
    }
  }

  @Test
  void deepBracketsEndAtTheNestingLimit() {
    for (String opening :
        List.of("[", "(", "{a = ", "-(", "not ", "lambda {", "f(", "[if True: ")) {
      assertEnds("\na = " + opening.repeat(200_000), Limits.DEFAULT, "nesting", 2);
    }
  }

  @Test
  void aVeryLongChainOfOperatorsEndsInAnError() {
    for (String link : List.of(" + a", ".a", "()", " if a else a")) {
      assertEnds("\nb = a" + link.repeat(200_000), Limits.DEFAULT, "nesting", 2);
    }
    assertEnds(
        "if False: _a = 1\n" + "elif False: _a = 1\n".repeat(100_000),
        Limits.DEFAULT,
        "nesting",
        10_002);
    assertThat(yaml(program("a = 1" + " + 1".repeat(9_000)))).isEqualTo("a: 9001\n");
  }

  @Test
  void tooMuchSourceIsRefused() {
    assertEnds("a = 1 # a comment", Limits.DEFAULT.withSourceBytes(10), "source", 1);
  }

  @Test
  void aPatternThatWouldBacktrackRunsInLinearTime() {
    assertThat(
            yaml(
                program("import regex\na = regex.match('a' * 5000 + '!', r'^(a+)+$')")
                    .limits(SMALL)))
        .isEqualTo("a: false\n");
  }

  @Test
  void aPatternThatMustBacktrackEndsAtTheStepLimit() {
    assertEnds("import regex\na = regex.match('a' * 80 + '!', r'^(a|aa)+\\1$')", SMALL, "step", 2);
    for (String empty : List.of("(|)", "^?", "(?<=)?", "(?i:)?")) {
      assertEnds(
          "import regex\na = regex.match('', '" + empty + "' * 60 + '(?!)')", SMALL, "step", 2);
    }
  }

  @Test
  void aYamlAliasBombEndsAtTheMemoryLimit() {
    StringBuilder bomb = new StringBuilder("a0: &a0 [x, x]\\n");
    for (int i = 1; i < 60; i++) {
      bomb.append("a%d: &a%d [*a%d, *a%d]\\n".formatted(i, i, i - 1, i - 1));
    }
    assertEnds("import yaml\na = yaml.decode('" + bomb + "')", Limits.DEFAULT, "memory", 2);
  }

  @Test
  void sharedValuesCannotExplodeTheOutput() {
    assertEnds("\na = reduce(lambda x, i { [x, x] }, range(80), 1)", Limits.DEFAULT, "memory", 2);
    assertEnds("\na = str(reduce(lambda x, i { [x, x] }, range(80), 1))", SMALL, "memory", 2);
  }

  @Test
  void aValueThatNestsTooDeeplyIsNotWritten() {
    assertEnds("\na = reduce(lambda x, i { [x] }, range(5000), 1)", Limits.DEFAULT, "depth", 2);
  }

  @Test
  void aProgramCannotCatchALimit() {
    assertEnds(
        "import runtime\na = runtime.catch(lambda { 'a' * 100000000000 })", SMALL, "memory", 2);
  }

  @Test
  void garbageOfFinishedCallsDoesNotCount() {
    String source = "a = sum([(lambda { len('a' * 1000000) })() for i in range(200)])";
    assertThat(yaml(program(source).limits(SMALL))).isEqualTo("a: 200000000\n");
  }

  @Test
  void garbageOfFinishedTurnsOfALoopDoesNotCount() {
    String source = "_r = range(1000)\na = len([i for i in _r if '${i}' in ['${j}' for j in _r]])";
    assertThat(yaml(program(source).limits(SMALL))).isEqualTo("a: 1000\n");
  }

  @Test
  void aChainOfSchemaDefaultsTakesLinearSteps() {
    StringBuilder source = new StringBuilder("schema S0:\n    v: int = 1\n");
    for (int i = 1; i <= 200; i++) {
      source.append(
          "schema S%d:\n    inner: S%d = S%d {}\n    v: int = inner.v + 1\n"
              .formatted(i, i - 1, i - 1));
    }
    assertThat(yaml(program(source + "a = S200 {}.v").limits(Limits.DEFAULT.withSteps(500))))
        .isEqualTo("a: 201\n");
  }

  @Test
  void appendingInALoopTakesLinearMemory() {
    String source = "a = len(sum([[i] for i in range(100000)], []))";
    assertThat(yaml(program(source).limits(SMALL))).isEqualTo("a: 100000\n");
  }

  @Test
  void anInterruptEndsTheRunAndStaysSet() {
    Thread.currentThread().interrupt();
    Request.Builder endless =
        program("_r = range(100000)\na = [i for i in _r for j in _r if False]")
            .limits(Limits.DEFAULT.withSteps(Long.MAX_VALUE));
    assertThat(failure(endless, LIMIT_EXCEEDED)).contains("cancelled");
    assertThat(Thread.interrupted()).isTrue();
  }

  @Test
  void theSourceOfAFinishedInnerLoopDoesNotCount() {
    String source = "a = len([1 for i in range(1500) for j in range(1500) if i == j])";
    assertThat(yaml(program(source).limits(SMALL))).isEqualTo("a: 1500\n");
  }

  @Test
  void whatALoopKeepsOfItsSourceStillCounts() {
    assertEnds("\na = len([s for i in range(200) for s in ['a' * 1000000]])", SMALL, "memory", 2);
  }

  @Test
  void aForwardReferenceOrAKeyNamedInstancesDoesNotKeepGarbage() {
    String source =
        """
        schema S:
            a: int = b
            b: int = 1
        _c = {instances = 3}
        n = _c.instances
        a = len(reduce(lambda done, i { done | {"k${i}" = S {}} }, range(1800), {}))
        """;
    assertThat(yaml(program(source).limits(SMALL))).isEqualTo("'n': 3\na: 1800\n");
  }

  @Test
  void whatIsAppendedInPlaceCountsThoughTheLongerListIsDropped() {
    assertEnds(
        "_ls = [[x for x in [1]] for i in range(20)]\na = sum([len(l + ['a' * 12000000]) for l in _ls])",
        SMALL,
        "memory",
        2);
  }

  @Test
  void warningsOfAHugeLineDoNotFillTheHeap() {
    Result<Output> result = Programs.run(program("_a = [" + "len('é'), ".repeat(20_000) + "]"));
    assertThat(result).isInstanceOf(Result.Success.class);
    assertThat(result.diagnostics()).hasSize(50);
  }

  @Test
  void nestedTemplateHelpersTakeLinearSteps() {
    String template = "{{and " + "(or (and ".repeat(30) + "true" + "))".repeat(30) + "}}";
    String source = "import template\na = template.execute('" + template + "', {})";
    assertThat(yaml(program(source).limits(Limits.DEFAULT.withSteps(500))))
        .isEqualTo("a: 'true'\n");
  }

  @Test
  void comparingUnionsOfUnionsEnds() {
    StringBuilder source = new StringBuilder();
    for (String name : List.of("A", "B")) {
      source.append(
          "type %s0 = '%<s'%s\n"
              .formatted(
                  name,
                  IntStream.range(0, 30)
                      .mapToObj(i -> " | '" + name + i + "'")
                      .collect(joining())));
      for (int level = 1; level <= 3; level++) {
        String member = "[" + name + (level - 1) + "]";
        source.append("type " + name + level + " = " + member + (" | " + member).repeat(30) + "\n");
      }
    }
    assertThat(
            failure(program(source + "_f = lambda x: A3 -> B3 { x }"), Result.Kind.COMPILE_ERROR))
        .contains("expected [[[\"B\"");
  }

  @Test
  void manyMisspeltNamesEndAtTheTimeLimit() {
    String source =
        IntStream.range(0, 5_000)
            .mapToObj(i -> "%s%d = %s%<s%2$d\n".formatted("n".repeat(80), i, "m".repeat(40)))
            .collect(joining());
    Limits limits = Limits.DEFAULT.withTime(Duration.ofMillis(500));
    assertThat(failure(program(source).limits(limits), LIMIT_EXCEEDED)).contains("time limit");
  }
}
