package dev.kiln.operator.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Resource;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Holds {@link Protection} to the table of docs/deletion.md, for every combination of facts. */
class ProtectionTest {
  private static final List<ObjectId> KINDS =
      List.of(
          ObjectId.core("ConfigMap", "shop", "a"),
          ObjectId.core("Namespace", "", "a"),
          ObjectId.core("PersistentVolumeClaim", "shop", "a"),
          ObjectId.core("PersistentVolume", "", "a"),
          Resource.CRDS.id("", "as.example.com"));

  private record Row(List<String> intents, List<String> facts, Protection.Ruling ruling) {}

  private static List<Row> table() throws IOException {
    return Files.readAllLines(Path.of("../docs/deletion.md")).stream()
        .dropWhile(line -> !line.startsWith("| Kiln wants to |"))
        .takeWhile(line -> line.startsWith("|"))
        .skip(2)
        .map(line -> line.split(" ?\\| ?", -1))
        .map(cells ->
            new Row(
                List.of(cells[1].split(", ")),
                cells[2].equals("anything else") ? List.of() : List.of(cells[2].split(", ")),
                Protection.Ruling.valueOf(cells[3].toUpperCase(Locale.ROOT))))
        .toList();
  }

  private static Stream<Protection.Facts> everyCase() {
    Stream.Builder<Protection.Facts> all = Stream.builder();
    for (ObjectId id : KINDS) {
      for (Protection.Owner owner : Protection.Owner.values()) {
        for (String prune : Arrays.asList(null, "enabled", "disabled", "misspelt")) {
          for (int n = 0; n < 128; n++) {
            BitSet on = BitSet.valueOf(new long[] {n});
            all.add(
                new Protection.Facts(
                    id,
                    owner,
                    on.get(0),
                    new Target.Marks(prune, on.get(1), on.get(2)),
                    on.get(3) ? "loses" : null,
                    on.get(4) ? "keeps" : null,
                    on.get(5) ? "needed" : null,
                    on.get(6) ? "takes" : null));
          }
        }
      }
    }
    return all.build();
  }

  private static boolean holds(String fact, Protection.Facts facts) {
    String prune = facts.marks().prune();
    return switch (fact) {
      case "another source's" -> facts.owner() == Protection.Owner.ANOTHER;
      case "no source's" -> facts.owner() == Protection.Owner.NOBODY;
      case "paused" -> facts.paused();
      case "without `kiln.dev/adopt`" -> !facts.marks().adopt();
      case "without `kiln.dev/recreate`" -> !facts.marks().recreate();
      case "at risk" -> facts.adoptionLoses() != null;
      case "kept by the spec" -> facts.sourceKeeps() != null;
      case "still needed" -> facts.neededBy() != null;
      case "protected" ->
          prune == null ? !facts.id().kind().equals("ConfigMap") : !prune.equals("enabled");
      case "an owner of something precious" -> facts.takesAlong() != null;
      default -> throw new AssertionError("the table has an unknown fact: " + fact);
    };
  }

  @Test
  void theFirstRowThatFitsDecidesAndEveryRowDecidesSomething() throws IOException {
    List<Row> table = table();
    Set<Row> used = new HashSet<>();
    for (Protection.Intent intent : Protection.Intent.values()) {
      everyCase()
          .forEach(facts -> {
            Row row =
                table.stream()
                    .filter(one ->
                        one.intents().contains(intent.name().toLowerCase(Locale.ROOT))
                            && one.facts().stream().allMatch(fact -> holds(fact, facts)))
                    .findFirst()
                    .orElseThrow();
            used.add(row);
            Protection.Verdict verdict = Protection.judge(intent, facts);
            assertThat(verdict.ruling()).as("%s %s", intent, facts).isEqualTo(row.ruling());
            assertThat(verdict.why().isEmpty()).isEqualTo(row.ruling() == Protection.Ruling.GO);
          });
    }
    assertThat(used).containsExactlyInAnyOrderElementsOf(table);
  }
}
