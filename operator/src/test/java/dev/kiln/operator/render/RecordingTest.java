package dev.kiln.operator.render;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kiln.crds.KclSource;
import dev.kiln.engine.Engine;
import dev.kiln.engine.Limits;
import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.ForwardingTree;
import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.Snapshot;
import dev.kiln.engine.tree.Tree;
import dev.kiln.operator.Yaml;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Redactor;
import java.lang.reflect.Method;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class RecordingTest {
  private static final Renderer RENDERER = new Renderer(new Engine());

  private static final List<String> VALUES =
      List.of(
          "lib.n",
          "dep.n",
          "file.glob('data/*')",
          "file.glob('**/*.txt')",
          "file.exists('flag')",
          "file.exists('data')",
          "file.read('data/x.txt') if file.exists('data/x.txt') else 0",
          "file.size('data/y.txt') if file.exists('data/y.txt') else 0",
          "option('a')",
          "option('b') if option('a') else 0",
          "option('found')?.data",
          "option('kiln').commit");

  /** Some of these are read, some hide or stand beside what is read, and some do neither. */
  private static final List<String> PATHS =
      List.of(
          "app/lib.k",
          "app/lib/a.k",
          "app/lib/_b.k",
          "lib/c.k",
          "lib/d.k",
          "kcl.mod",
          "app/kcl.mod",
          "app/kcl.yaml",
          "app/extra.k",
          "app/data/x.txt",
          "app/data/y.txt",
          "app/data/deep/z.txt",
          "app/flag",
          "README.md",
          "other/main.k",
          "docs/a.md",
          "docs/b/c.md");

  /** All that a run could read, to be edited. */
  private static final class World {
    final Map<String, String> files = new TreeMap<>(Map.of("kcl.mod", "", "lib.k", "n = 0"));
    final Set<String> brokenLinks = new TreeSet<>();
    final Map<String, String> dependency = new TreeMap<>(Map.of("main.k", "n = 0"));
    final Map<String, String> arguments = new TreeMap<>();
    final Set<String> secret = new TreeSet<>();
    final Map<String, Lookups.Answer> lookups = new TreeMap<>();
    final Map<String, String> spec = new TreeMap<>(Map.of("source", "{inline: x}", "path", "app"));
    String keys = "";
    int commit;

    World(String value, String metadata) {
      files.put(
          "app/main.k",
          """
          import crypto
          import file
          import lib
          import dep
          items = [
              {apiVersion = "v1", kind = "Secret", metadata.name = "a", stringData.v = str(%s)}
              {apiVersion = "v1", kind = "ConfigMap", metadata = {name = "b", %s}}
          ]
          """
              .formatted(value, metadata));
    }

    KclSource source() {
      return Yaml.source(
          spec.entrySet().stream()
              .map(field -> field.getKey() + ": " + field.getValue())
              .collect(Collectors.joining(", ")));
    }

    Program program() {
      Map<String, Blob> blobs = new HashMap<>();
      files.forEach((path, text) -> blobs.put(path, Blob.of(text)));
      blobs.keySet().removeAll(brokenLinks);
      Snapshot tree = Snapshot.of(blobs, brokenLinks);
      return new Program(
          tree,
          "main@sha1:" + commit,
          Map.of(),
          Map.of("dep", new Mount(Snapshot.ofText(dependency), "")),
          new Values(
              Map.copyOf(arguments),
              Set.copyOf(secret),
              Map.copyOf(lookups),
              secret.toString(),
              keys),
          Redactor.NONE.with(arguments.values()),
          tree.digest(),
          false);
    }

    void edit(Random random) {
      commit += random.nextInt(2);
      int number = random.nextInt(3);
      boolean present = random.nextBoolean();
      String path = pick(PATHS, random);
      String name = pick(List.of("a", "b", "unread"), random);
      switch (random.nextInt(14)) {
        case 0 ->
            set(dependency, pick(List.of("other.k", "notes.md"), random), present, "m = " + number);
        case 1 -> dependency.put("main.k", "n = " + number);
        case 2, 3 -> {
          set(arguments, name, present, "value-" + number);
          secret.remove(name);
          if (present && random.nextBoolean()) {
            secret.add(name);
          }
        }
        case 4 ->
            set(
                lookups,
                pick(List.of("found", "other"), random),
                present,
                new Lookups.Answer(
                    Json.object().set("data", Json.object().put("n", number)), false));
        case 5 -> {
          List<String> field =
              pick(
                  List.of(
                      List.of("targetNamespace", "ns" + number),
                      List.of("targetNamespace", "ns" + number),
                      List.of("interval", (number + 1) + "m"),
                      List.of("commonMetadata", "{labels: {n: v" + number + "}}"),
                      List.of("arguments", "{" + name + ": " + number + "}")),
                  random);
          set(spec, field.getFirst(), present, field.getLast());
        }
        case 6 -> {
          brokenLinks.clear();
          if (number == 0) {
            brokenLinks.add(path);
          }
        }
        default ->
            set(
                files,
                path,
                present,
                path.endsWith(".mod")
                    ? ""
                    : path.endsWith(".yaml")
                        ? "kcl_options: [{key: b, value: %d}]".formatted(number)
                        : "n = " + number);
      }
    }

    private static <V> void set(Map<String, V> map, String key, boolean present, V value) {
      map.compute(key, (_, _) -> present ? value : null);
    }
  }

  private static <T> T pick(List<T> choices, Random random) {
    return choices.get(random.nextInt(choices.size()));
  }

  private static Evaluation run(KclSource source, Program program, Consumer<Trace> failed) {
    return Evaluation.of(
        RENDERER, source, program, null, Limits.DEFAULT, Evaluation.Draws.NONE, failed);
  }

  private static Recording record(World world) {
    return run(world.source(), world.program(), _ -> {}).recording();
  }

  /** Returns all that a release, a status or a log could show of a render. */
  private static List<Object> whole(Render render) {
    Inputs inputs = render.inputs();
    return List.of(
        render.revision(),
        render.digest(),
        render.fingerprint(),
        render.warnings(),
        render.manifests().stream()
            .map(one -> List.of(one.object(), one.origin(), one.lines()))
            .toList(),
        render.redactor().redact("value-0 value-1 value-2"),
        inputs.reads().encode(),
        inputs.arguments(),
        inputs.secrets(),
        inputs.derivedSecrets());
  }

  @Test
  void afterRandomEditsASkippedRenderOrFailureEqualsAFreshOne() {
    int skipped = 0;
    int skippedFailures = 0;
    for (int seed = 0; seed < 24; seed++) {
      var random = new Random(seed);
      var world =
          new World(
              "[%s, %s]"
                  .formatted(
                      VALUES.get(seed % VALUES.size()),
                      pick(VALUES.subList(0, VALUES.size() - 1), random)),
              seed % 3 == 0 ? "namespace = 'ns1'" : "");
      Optional<Recording> last = Optional.empty();
      Optional<Trace> lastFailed = Optional.empty();
      Failure lastFailure = null;
      for (int edit = 0; edit < 40; edit++) {
        String before = world.spec + world.program().values().digest();
        world.edit(random);
        KclSource source = world.source();
        Program program = world.program();
        String where = "seed %d, edit %d".formatted(seed, edit);
        Optional<Recording> replayed = last.flatMap(recording -> recording.replay(source, program));
        boolean failsAgain =
            before.equals(world.spec + program.values().digest())
                && lastFailed.filter(trace -> trace.holdsFor(source, program)).isPresent();

        var failed = new AtomicReference<Trace>();
        try {
          Evaluation fresh = run(source, program, failed::set);
          assertThat(failsAgain).as(where).isFalse();
          if (replayed.isPresent()) {
            assertThat(whole(Evaluation.of(replayed.get(), source, program).render()))
                .as(where)
                .isEqualTo(whole(fresh.render()));
            skipped++;
          }
          last = replayed.or(() -> Optional.of(fresh.recording()));
        } catch (FailureException e) {
          assertThat(replayed).as("%s: %s", where, e.failure()).isEmpty();
          if (failsAgain) {
            assertThat(e.failure()).as(where).isEqualTo(lastFailure);
            skippedFailures++;
          }
          lastFailure = e.failure();
        }
        lastFailed = Optional.ofNullable(failed.get());
      }
    }
    assertThat(skipped).isGreaterThan(200);
    assertThat(skippedFailures).isGreaterThan(10);
  }

  @Test
  void whatWasNotReadCausesNoRender() {
    var world = new World("[lib.n, option('a'), file.exists('data')]", "");
    world.files.put("app/data/x.txt", "");
    Recording recording = record(world);

    world.files.putAll(Map.of("README.md", "", "other/main.k", "", "app/data/y.txt", ""));
    world.arguments.put("unread", "x");
    world.spec.putAll(Map.of("interval", "5m", "prune", "false", "targetNamespace", "elsewhere"));
    assertThat(recording.replay(world.source(), world.program())).isPresent();
    assertThat(Trace.changedIn(world.program().tree()).test(recording.trace().orElseThrow()))
        .isFalse();

    world.files.put("lib.k", "n = 1");
    assertThat(Trace.changedIn(world.program().tree()).test(recording.trace().orElseThrow()))
        .isTrue();
  }

  @Test
  void otherKeysANumberThatKclLacksOrAnInputAmongTheObjectsCauseOne() {
    List<Consumer<World>> edits =
        List.of(
            world -> world.keys = "other",
            world -> world.spec.put("arguments", "{unread: [100000000000000000000]}"),
            world -> world.spec.put("argumentsFrom", "[{kind: ConfigMap, name: b}]"));
    for (Consumer<World> edit : edits) {
      var world = new World("1", "");
      Recording recording = record(world);
      edit.accept(world);
      assertThat(recording.replay(world.source(), world.program())).isEmpty();
    }
  }

  @Test
  void aRenderServesNoOtherNamespaceAndItsRandomIdsNoOtherSource() {
    for (String value : List.of("1", "crypto.uuid()", "option('kiln').name")) {
      var world = new World(value, "");
      Recording recording = record(world);
      KclSource other = world.source();
      assertThat(recording.replay(other, world.program())).isPresent();

      other.getMetadata().setName("other");
      assertThat(recording.replay(other, world.program()).isPresent())
          .as(value)
          .isEqualTo(value.equals("1"));
      other.getMetadata().setNamespace("other");
      assertThat(recording.replay(other, world.program())).isEmpty();
    }
  }

  @Test
  void aChartCountsWithAllItsFilesAndServesOnlyItsOwnSource() {
    var world = new World("1", "");
    world.files.putAll(
        Map.of(
            "app/main.k", "import kcl_plugin.helm\nitems = helm.template('web', 'web')",
            "app/web/Chart.yaml", "{apiVersion: v2, name: web, version: 1.0.0}",
            "app/web/templates/a.yaml", "{apiVersion: v1, kind: ConfigMap, metadata: {name: a}}"));
    Recording recording = record(world);
    world.files.put("README.md", "");
    assertThat(recording.replay(world.source(), world.program())).isPresent();

    KclSource other = world.source();
    other.getMetadata().setName("other");
    assertThat(recording.replay(other, world.program())).isEmpty();
    world.files.put("app/web/templates/b.yaml", "");
    assertThat(recording.replay(world.source(), world.program())).isEmpty();
  }

  @Test
  void aFailureOfHelmIsNotTakenForLasting() {
    var world = new World("1", "");
    world.files.putAll(
        Map.of(
            "app/main.k", "import kcl_plugin.helm\nitems = helm.template('web', 'web')",
            "app/web/Chart.yaml", "{apiVersion: v2, name: web, version: 1.0.0}",
            "app/web/templates/a.yaml", "{{ fail \"ended\" }}"));
    var failed = new AtomicReference<Trace>();
    assertThatThrownBy(() -> run(world.source(), world.program(), failed::set))
        .hasMessageContaining("ended");
    assertThat(failed.get()).isNull();
  }

  @Test
  void everyQuestionThatATreeAnswersIsForwardedAndNoted() throws ReflectiveOperationException {
    var world = new World("1", "");
    Program with = world.program();
    world.files.put("x/y", "");
    world.files.put("f", "");
    world.brokenLinks.add("link");
    for (Method method : Tree.class.getMethods()) {
      // These two are worked out from a file's content, and so pass through the wrapper.
      if (!Set.of("size", "digest").contains(method.getName())) {
        assertThat(
                ForwardingTree.class
                    .getMethod(method.getName(), method.getParameterTypes())
                    .getDeclaringClass())
            .as(method.getName())
            .isEqualTo(ForwardingTree.class);
      }
      for (String path : List.of("x", "f", "link")) {
        var tracer = new Tracer(world.source(), with);
        Object answer = method.invoke(tracer.watched().tree(), path);
        if (!answer.equals(method.invoke(world.program().tree(), path))) {
          assertThat(tracer.trace().orElseThrow().holdsFor(world.source(), world.program()))
              .as("%s of %s", method.getName(), path)
              .isFalse();
        }
      }
    }
  }
}
