package dev.kiln.cli.plan;

import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.plan.Action;
import dev.kiln.view.diff.ChangedFields;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A plan for people: counts first, and then what most needs a look. The same change in many places
 * is one block.
 *
 * @param headline has no text of a user's, as {@code counts} has none
 */
public record Report(String headline, Map<String, Long> counts, List<Block> blocks) {
  /** Control characters, line separators, and the marks that turn the direction of a text. */
  private static final Pattern UNSAFE =
      Pattern.compile("[\\p{Cc}\\u2028-\\u202e\\u2066-\\u2069&&[^\\t]]");

  /** The order of the blocks, which is also that in which they get room. */
  private static final List<Action> ORDER =
      List.of(
          Action.DELETE,
          Action.REPLACE,
          Action.RELEASE,
          Action.HAND_OVER,
          Action.TAKE_OVER,
          Action.ADOPT,
          Action.UPDATE,
          Action.MARK,
          Action.CREATE);

  /**
   * One topic. No line has a line break or a control character.
   *
   * @param title has no text of a user's but a kind, which is letters, digits and dashes
   * @param lines what it is about
   * @param diff the hunks of the first object
   */
  public record Block(String title, List<String> lines, List<String> diff) {
    public Block {
      lines = lines.stream().map(Report::plain).toList();
      diff = diff.stream().map(Report::plain).toList();
    }
  }

  private record Item(
      Plan.Entry source, Plan.Change change, List<String> diff, List<ChangedFields.Line> lines) {
    /** Leaves out the object's name, and the lines around the change. */
    List<Object> likeness() {
      return List.of(
          change.action(),
          change.id().group(),
          change.id().kind(),
          isMove() ? "" : change.reason(),
          change.fields(),
          diff.stream().filter(line -> line.startsWith("+") || line.startsWith("-")).toList());
    }

    boolean isMove() {
      return change.action() == Action.HAND_OVER || change.action() == Action.TAKE_OVER;
    }

    String line() {
      return switch (change.action()) {
        case HAND_OVER -> change.id() + " from " + source.key() + " to " + change.reason();
        case TAKE_OVER -> change.id() + " from " + change.reason() + " to " + source.key();
        default ->
            change.id()
                + " of "
                + source.key()
                + (change.reason().isEmpty() ? "" : " (" + change.reason() + ")");
      };
    }
  }

  public static Report of(Plan plan) {
    List<Item> items = items(plan);
    long failing = plan.sources().stream().filter(source -> source.error() != null).count();
    Map<String, Long> counts = new LinkedHashMap<>();
    counts.put("to create", count(items, Action.CREATE));
    counts.put("to change", count(items, Action.UPDATE, Action.ADOPT, Action.MARK, Action.REPLACE));
    counts.put("to move", count(items, Action.HAND_OVER, Action.TAKE_OVER));
    counts.put("to delete", count(items, Action.DELETE));
    counts.put("to release", count(items, Action.RELEASE));
    counts.put(
        "sources held", plan.sources().stream().filter(source -> !source.held().isEmpty()).count());

    List<Block> blocks = new ArrayList<>();
    blocks.add(
        new Block(
            "Errors",
            folded(plan, source -> Stream.ofNullable(source.error()).toList()),
            List.of()));
    blocks.add(new Block("Held", folded(plan, Plan.Entry::held), List.of()));
    blocks.add(
        new Block(
            "Encrypted files that changed", folded(plan, Plan.Entry::encryptedFiles), List.of()));
    blocks.add(
        new Block(
            "Notes",
            Stream.concat(plan.notes().stream(), folded(plan, Plan.Entry::notes).stream()).toList(),
            List.of()));
    blocks.removeIf(block -> block.lines().isEmpty());
    items.stream()
        .collect(Collectors.groupingBy(Item::likeness, LinkedHashMap::new, Collectors.toList()))
        .values()
        .stream()
        .sorted(
            Comparator.<List<Item>>comparingInt(
                    alike -> ORDER.indexOf(alike.getFirst().change().action()))
                .thenComparingInt(alike -> -alike.size()))
        .forEach(alike -> blocks.add(block(alike)));
    String all = count(plan.planned(), "source");
    return new Report(
        plan.sources().isEmpty()
            ? "No changes in " + all
            : (plan.sources().size() - failing)
                + " of "
                + all
                + " would change"
                + (failing == 0 ? "" : ", and " + failing + " would fail"),
        plan.sources().isEmpty() ? Map.of() : counts,
        blocks);
  }

  /** Both sources of a move report it, and it is shown once. */
  private static List<Item> items(Plan plan) {
    List<Map.Entry<Plan.Entry, Plan.Change>> changes =
        plan.sources().stream()
            .flatMap(source -> source.changes().stream().map(change -> Map.entry(source, change)))
            .toList();
    List<Item> items =
        Parallel.map(
            changes,
            each ->
                new Item(
                    each.getKey(),
                    each.getValue(),
                    each.getValue().diff().get(),
                    each.getValue().lines().get()));
    Set<String> taken =
        items.stream()
            .filter(item -> item.change().action() == Action.TAKE_OVER)
            .map(Item::line)
            .collect(Collectors.toSet());
    return items.stream()
        .filter(item -> item.change().action() != Action.HAND_OVER || !taken.contains(item.line()))
        .toList();
  }

  private static long count(List<Item> items, Action... actions) {
    return items.stream().filter(item -> List.of(actions).contains(item.change().action())).count();
  }

  static String count(long number, String noun) {
    return number + " " + noun + (number == 1 ? "" : "s");
  }

  /** Returns each distinct text once, after the sources that have it. */
  private static List<String> folded(Plan plan, Function<Plan.Entry, List<String>> texts) {
    Map<String, List<String>> sources = new LinkedHashMap<>();
    for (Plan.Entry source : plan.sources()) {
      texts
          .apply(source)
          .forEach(text -> sources.computeIfAbsent(text, _ -> new ArrayList<>()).add(source.key()));
    }
    List<String> lines = new ArrayList<>();
    sources.forEach((text, keys) -> {
      lines.add(ObjectId.list(keys) + ":");
      text.lines().forEach(line -> lines.add("  " + line));
    });
    return lines;
  }

  private static Block block(List<Item> alike) {
    Plan.Change first = alike.getFirst().change();
    String verb =
        switch (first.action()) {
          case HAND_OVER, TAKE_OVER -> "Move";
          case ADOPT -> "Adopt";
          default -> first.action().text();
        };
    long sources = alike.stream().map(item -> item.source().key()).distinct().count();
    String kind = first.id().kind().replaceAll("[^-A-Za-z0-9]", "");
    String title =
        verb
            + " "
            + kind.substring(0, Math.min(kind.length(), 63))
            + (alike.size() == 1
                ? ""
                : ": " + alike.size() + " objects in " + count(sources, "source"));
    // Objects that change in the same way may have that from different lines.
    Stream<String> places =
        alike.stream()
            .flatMap(item -> item.lines().stream())
            .map(ChangedFields.Line::comment)
            .distinct();
    return new Block(
        title,
        alike.stream().map(Item::line).toList(),
        Stream.concat(alike.getFirst().diff().stream(), places).toList());
  }

  private static String plain(String line) {
    return UNSAFE.matcher(line).replaceAll("?");
  }

  /** Returns the whole report. Takes what colours a title, and what colours a line of a diff. */
  public List<String> text(UnaryOperator<String> title, UnaryOperator<String> diff) {
    List<String> lines = new ArrayList<>();
    lines.add(title.apply(headline + "."));
    if (!counts.isEmpty()) {
      lines.add(
          counts.entrySet().stream()
              .map(count -> count.getValue() + " " + count.getKey())
              .collect(Collectors.joining(", ", "", ".")));
    }
    for (Block block : blocks) {
      lines.add("");
      lines.add(title.apply(block.title()));
      block.lines().forEach(line -> lines.add("  " + line));
      block.diff().forEach(line -> lines.add(diff.apply(line)));
    }
    return lines;
  }
}
