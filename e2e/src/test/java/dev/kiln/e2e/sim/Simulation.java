package dev.kiln.e2e.sim;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.plan.Seal;
import dev.kiln.operator.prepare.Links;
import io.fabric8.kubernetes.api.model.Condition;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One seed: faults among the operators' steps, each in any order, and then peace until all
 * converges.
 */
final class Simulation {
  static final List<String> SHARDS = List.of("", "other");
  static final int FAULTS = 50;

  /** An operator's process, with its way to the cluster. */
  private record Operator(String name, Wire wire, Shard shard) {}

  private final Random random;
  private final List<String> trace = new ArrayList<>();
  private Instant now = Instant.parse("2030-01-01T00:00:00Z");
  private final InstantSource clock = () -> now;
  private final ModelCluster cluster = new ModelCluster(clock);
  private final Repository repository = new Repository();
  private final Oracle oracle = new Oracle(cluster, repository);
  private final RestartOracle restarts = new RestartOracle(cluster, repository);
  private final Controllers controllers = new Controllers(cluster);
  private final List<Operator> operators = new ArrayList<>();
  private final Deque<Operator> calling = new ArrayDeque<>();
  private final Story story;
  private boolean peace;

  Simulation(long seed) {
    random = new Random(new SplittableRandom(seed).nextLong());
    story = new Story(random, cluster, repository, oracle, trace::add);
    now = now.plusSeconds(60);
    SHARDS.forEach(name -> operators.add(start(name)));
    cluster.admission = this::admit;
  }

  private Operator start(String name) {
    var wire = new Wire(cluster, this::meanwhile);
    return new Operator(
        name,
        wire,
        new Shard(
            name,
            wire,
            cluster.store,
            repository,
            clock,
            interests -> new ModelLinks(interests, _ -> new Links.Connecting())));
  }

  private void admit(String user, ObjectId id, ObjectNode before, ObjectNode after) {
    Operator operator = calling.peek();
    String source = operator == null ? null : operator.shard().running();
    if (!user.isEmpty()) {
      trace.add("  " + source + (after == null ? " deletes " : " writes ") + id);
      oracle.check(source, operator.shard().renders.last(source), id, before, after);
    } else if (id.isSource()
        && after != null
        && before != null
        && !before.path("status").equals(after.path("status"))) {
      JsonNode ready = after.at("/status/conditions/0");
      trace.add(
          "  "
              + id.name()
              + " is "
              + ready.path("reason").asText()
              + ": "
              + ready.path("message").asText()
              + " "
              + after.at("/status/claim")
              + " release "
              + after.at("/status/release"));
    }
  }

  /** Between two requests of a pass, the world goes on. */
  private void meanwhile() {
    if (!peace && calling.size() == 1 && random.nextInt(25) == 0) {
      if (random.nextInt(3) == 0) {
        story.interfere();
      } else {
        step(false);
      }
    }
  }

  void run() {
    for (int fault = 0; fault < FAULTS; fault++) {
      fault();
      oracle.assertSound();
      restarts.assertProofsAreTrue();
      boolean polling = random.nextInt(3) > 0;
      for (int steps = random.nextInt(4) == 0 ? 60 : random.nextInt(12);
          steps > 0 && step(polling);
          steps--) {
        oracle.assertSound();
      }
    }
    peace = true;
    operators.forEach(operator -> operator.wire().arm(null, 0));
    story.mend();
    settle();
    assertAllConverged();

    // Three more convergences would double the time of every story.
    if (random.nextInt(4) == 0) {
      restartThreeTimes();
    }
  }

  private void restartThreeTimes() {
    restarts.assertQuiet(() -> restartAllAfter(() -> {}));
    restartAllAfter(() -> {
      IntStream.range(0, 3).forEach(_ -> story.drift());
      story.act();
      restarts.assertProofsAreTrue();
      story.mend();
    });
    assertAllConverged();
    restarts.assertRightsAreNotInherited(this::restartAllAfter);
  }

  /** Stops some operators, lets the world go on, and starts new ones. */
  private void restart(List<Operator> stopped, Runnable meanwhile) {
    trace.add("down go the shards " + stopped.stream().map(Operator::name).toList());
    stopped.forEach(operator -> operator.shard().end());
    meanwhile.run();
    stopped.forEach(operator -> operators.set(operators.indexOf(operator), start(operator.name())));
  }

  private void restartAllAfter(Runnable meanwhile) {
    restart(List.copyOf(operators), meanwhile);
    settle();
  }

  private void fault() {
    int choice = random.nextInt(21);
    if (choice < 5) {
      Wire.Fault fault = List.of(Wire.Fault.values()).get(choice);
      trace.add("arm " + fault);
      operators.get(random.nextInt(operators.size())).wire().arm(fault, random.nextInt(6));
    } else if (choice == 5 && !cluster.watches.isEmpty()) {
      cluster.watches.get(random.nextInt(cluster.watches.size())).breakOff();
    } else if (choice == 6) {
      now = now.plusSeconds(random.nextInt(90));
      trace.add("it is " + now);
    } else if (choice == 7) {
      restart(
          List.of(operators.get(random.nextInt(operators.size()))),
          () -> IntStream.range(0, random.nextInt(3)).forEach(_ -> story.interfere()));
    } else {
      story.act();
    }
  }

  /** Takes one of the steps that are possible, and tells whether there was one. */
  private boolean step(boolean polling) {
    List<Runnable> steps = new ArrayList<>(controllers.steps());
    cluster.watches.stream()
        .filter(ModelWatch::isBehind)
        .forEach(watch -> steps.add(() -> watch.deliver(1 + random.nextInt(4))));
    for (Operator operator : operators) {
      operator.shard().steps(polling).forEach(step -> steps.add(() -> run(operator, step)));
    }
    if (!steps.isEmpty()) {
      now = now.plusMillis(1);
      steps.get(random.nextInt(steps.size())).run();
    }
    return !steps.isEmpty();
  }

  private void run(Operator operator, Runnable step) {
    calling.push(operator);
    try {
      step.run();
    } catch (CancellationException e) {
      assertThat(operator.wire().isDead()).isTrue();
    } finally {
      calling.pop();
    }
    if (operator.wire().isDead() && !calling.contains(operator)) {
      trace.add("the shard `" + operator.name() + "` crashes");
      operator.shard().end();
      operators.set(operators.indexOf(operator), start(operator.name()));
    }
  }

  /** People only approve from here on, so every pass is one that the driver has asked for. */
  private void settle() {
    Instant end = now.plus(Duration.ofMinutes(20));
    for (int steps = 0; now.isBefore(end); steps++) {
      assertThat(steps).as("steps without an end").isLessThan(20_000);
      if (step(true)) {
        oracle.assertSound();
      } else if (!story.help()) {
        now =
            Collections.min(
                operators.stream().map(operator -> operator.shard().nextTimer()).toList());
      }
    }
  }

  private void assertAllConverged() {
    story.expected().forEach(this::assertConverged);
    assertThat(cluster.store.ofKind(Resource.KCL_SOURCES))
        .map(source -> Json.metadata(source, "name"))
        .filteredOn(name -> !name.equals(Story.ROOT) && !name.equals(Story.POWERLESS))
        .containsExactlyElementsOf(story.expected().keySet());
  }

  private void assertConverged(String name, Collection<ObjectNode> objects) {
    KclSource source = KclSource.of(cluster.store.get(Resource.KCL_SOURCES.id(Story.HOME, name)));
    KclSourceStatus status = source.statusOrEmpty();
    Condition ready = status.condition("Ready").orElseThrow();
    assertThat(ready.getReason()).as("%s: %s", name, ready.getMessage()).isEqualTo("Succeeded");
    assertThat(status.lastAppliedRevision()).as(name).isEqualTo(repository.head());
    assertThat(Inventory.decode(status.inventory()).entries().keySet())
        .as(name)
        .containsExactlyElementsOf(objects.stream().map(Manifest::idOf).toList());
    assertThat(cluster.store.ofKind(Resource.SECRETS))
        .as("the stored releases of %s", name)
        .map(secret -> Json.metadata(secret, "name"))
        .contains(Seal.secretName(source) + "-release-" + status.release())
        .filteredOn(secret -> secret.startsWith(Seal.secretName(source) + "-release-"))
        .hasSizeLessThanOrEqualTo(source.getSpec().releaseLimit() + 3);
    for (ObjectNode expected : objects) {
      ObjectId id = Manifest.idOf(expected);
      ObjectNode live = cluster.store.get(id);
      boolean asRendered =
          live != null
              && Stream.of("data", "spec")
                  .allMatch(field -> live.path(field).equals(expected.path(field)));
      boolean reported =
          status
              .condition("Drifted")
              .filter(drifted -> drifted.getMessage().contains(id.toString()))
              .isPresent();
      assertThat(asRendered || reported || name.endsWith("ignore") || (id.isJob() && live == null))
          .as("%s is %s", id, live)
          .isTrue();
    }
  }

  List<String> trace() {
    return trace;
  }

  int releasesExercised() {
    return oracle.releasesExercised();
  }

  int trusted() {
    return restarts.trusted();
  }

  int deletions() {
    return oracle.deletions();
  }
}
