package dev.kiln.operator.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.crds.Reason;
import dev.kiln.crds.ReleaseLog;
import dev.kiln.operator.Yaml;
import dev.kiln.operator.health.Health;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.manifest.Resource;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Decisions about ConfigMaps, each named by one letter. */
class PlannerTest {
  private static final Instant NOW = Instant.parse("2030-01-01T00:00:00Z");

  private final Map<ObjectId, Sighting> objects = new HashMap<>();
  private final Map<ObjectId, List<ObjectId>> dependents = new HashMap<>();
  private Ledger ledger = Ledger.EMPTY;
  private Claims claims = Claims.NONE;
  private Map<ObjectId, Health> health = Map.of();
  private String approved;
  private Instant now = NOW;

  private static ObjectId id(int name) {
    return Resource.CONFIG_MAPS.id("shop", Character.toString(name));
  }

  private static Target target(int name) {
    return new Target(
        Resource.CONFIG_MAPS,
        new Manifest(
            Yaml.of(
                "{apiVersion: v1, kind: ConfigMap, metadata: {namespace: shop, name: '%c'}}"
                    .formatted(name)),
            List.of(),
            null));
  }

  private void exist(String names, Inventory.State state) {
    names
        .chars()
        .forEach(name -> {
          objects.put(
              id(name),
              new Sighting(Observed.of(target(name).body("shop/app")), new Sighting.Same(false)));
          dependents.put(id(name), List.of());
          ledger = ledger.with(Map.of(id(name), state));
        });
  }

  private ChangeSet decide(String rendered, String spec) {
    var targets = new LinkedHashMap<ObjectId, Target>();
    rendered
        .chars()
        .forEach(name -> {
          targets.put(id(name), target(name));
          objects.putIfAbsent(id(name), new Sighting(null, new Sighting.Missing()));
        });
    var desired =
        new Desired(
            Desired.Purpose.APPLY,
            "r",
            "digest of " + rendered,
            new Seal("key", ""),
            targets,
            List.of(),
            null,
            new ReleaseLog.Fingerprint(rendered, "", "", null),
            Waves.SINGLE);
    return Planner.decide(
        desired,
        new Observation(objects, Instant.MIN, health, dependents),
        ledger.claiming(desired),
        claims,
        new Policy("shop/app", "u", Yaml.source(spec).getSpec(), approved, null),
        new Past(Map.of(Past.Wait.CLAIMS, NOW), Instant.EPOCH, Map.of(), Map.of()),
        now);
  }

  /** Returns the next writes as {@code Action name}, or else the reason and message of the stop. */
  private static String next(ChangeSet changes) {
    return switch (changes.next()) {
      case ChangeSet.Act(List<List<Change>> stages) ->
          stages.stream()
              .flatMap(List::stream)
              .map(change -> change.action().text() + " " + change.id().name())
              .collect(Collectors.joining(", "));
      case ChangeSet.Stop(Outcome outcome) ->
          outcome.failure().map(why -> why.reason() + ": " + why.message()).orElse("done");
      default -> changes.next().toString();
    };
  }

  private void approve(ChangeSet held) {
    approved = ((Outcome.Held) ((ChangeSet.Stop) held.next()).outcome()).plan().id();
  }

  @Test
  void anObjectIsOnRecordBeforeItIsCreatedAndDeletionsComeAfter() {
    exist("ab", Inventory.State.OWNED);
    ChangeSet first = decide("ac", "");
    assertThat(next(first)).isEqualTo("Create c");
    assertThat(first.ledger().inventory().objects()).containsExactly(id('a'), id('b'), id('c'));

    exist("c", Inventory.State.ADDED);
    assertThat(next(decide("ac", ""))).isEqualTo("Delete b");
    assertThat(next(decide("ac", "prune: false"))).isEqualTo("Release b");
  }

  @Test
  void afterACrashInAFirstApplyAPercentageIsOfWhatExists() {
    exist("abcdefgh", Inventory.State.ADDED);
    assertThat(next(decide("a", "maxPrune: 100%"))).startsWith("Delete b, Delete c");
    assertThat(next(decide("a", "maxPrune: 50%")))
        .startsWith("PRUNE_HELD")
        .contains("of 8 objects");
  }

  @Test
  void anApprovalCoversOnlyTheDeletionsThatItsPlanNamed() {
    exist("a", Inventory.State.OWNED);
    approve(decide("", ""));
    ChangeSet going = decide("", "");
    assertThat(next(going)).isEqualTo("Delete a");

    ledger = going.ledger();
    exist("b", Inventory.State.OWNED);
    assertThat(next(decide("", ""))).startsWith("PRUNE_HELD");
  }

  @Test
  void withWaitDeletionsWaitForHealthOrForAPerson() {
    exist("ab", Inventory.State.OWNED);
    health = Map.of(id('a'), Health.inProgress("no replica is ready"));
    ChangeSet waiting = decide("a", "wait: true");
    assertThat(next(waiting)).startsWith("PROGRESSING").contains("no replica is ready");

    approve(waiting);
    assertThat(next(decide("a", "wait: true"))).isEqualTo("Delete b");
  }

  @Test
  void aClosedWindowHoldsANewReleaseUntilItOpensAndNotOneThatHasBegun() {
    String spec = "windows: [{kind: Allow, schedule: '0 9 * * *', duration: 1h}]";
    ChangeSet held = decide("a", spec);
    assertThat(next(held)).startsWith("OUTSIDE_WINDOW");
    assertThat(held.waits().until()).isEqualTo("2030-01-01T09:00:00Z");
    now = held.waits().until();
    ledger = decide("a", spec).ledger();
    now = now.plusSeconds(7_200);
    assertThat(next(decide("a", spec))).isEqualTo("Create a");
  }

  @Test
  void aReleaseThatFailsIsNotSparedARollbackByDeletionsThatAreHeld() {
    exist("ab", Inventory.State.OWNED);
    ledger = decide("ab", "").ledger();
    health = Map.of(id('a'), Health.failed("it crashes"));
    assertThat(decide("ab", "onFailure: Rollback").failed()).as("one that was Ready").isFalse();
    assertThat(decide("a", "onFailure: Rollback, maxPrune: 0").failed()).isTrue();
  }

  @Test
  void aDeletionThatTakesAClaimAlongIsHeldAndNamesIt() {
    exist("ab", Inventory.State.OWNED);
    dependents.put(id('b'), List.of(ObjectId.core("PersistentVolumeClaim", "shop", "data")));
    assertThat(next(decide("a", "")))
        .startsWith("PRUNE_HELD")
        .contains("PersistentVolumeClaim/shop/data");
  }

  @Test
  void aSilentPeerDelaysADeletionAndThenHoldsIt() {
    exist("ab", Inventory.State.OWNED);
    claims =
        new Claims(
            Map.of(),
            List.of(new Claims.Peer("shop/other", Claims.Standing.AWAITED, true)),
            Map.of(),
            null);
    assertThat(next(decide("a", ""))).startsWith("PROGRESSING").contains("shop/other");
    now = NOW.plusSeconds(61);
    assertThat(next(decide("a", ""))).startsWith("PRUNE_HELD").contains("shop/other");
  }

  @Test
  void aClaimedObjectIsOfferedEvenToASourceThatThisOneWaitsFor() {
    exist("ab", Inventory.State.OWNED);
    var waits =
        new Claims.Dependency(
            Failure.temporary(Reason.DEPENDENCY_NOT_READY, "shop/other"), List.of(), List.of());
    claims = new Claims(Map.of(id('b'), List.of("shop/other")), List.of(), Map.of(), waits);
    ChangeSet changes = decide("a", "");
    assertThat(next(changes)).startsWith("DEPENDENCY_NOT_READY");
    assertThat(changes.ledger().inventory().state(id('b'))).isEqualTo(Inventory.State.OFFERED);
  }
}
