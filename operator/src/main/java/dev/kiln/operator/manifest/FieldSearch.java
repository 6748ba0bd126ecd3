package dev.kiln.operator.manifest;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * How far a path leads into a tree of maps and lists. A path is written as people and API servers
 * do: {@code spec.containers[name=app].args[0]}, with a key that has dots as it is or as {@code
 * ["a.b"]}. One that starts with a slash is a JSON pointer.
 *
 * @param reached the field of the path, or else the last that was found on the way
 * @param problem why the path leads no further, or null if all of it was found
 */
public record FieldSearch(Field reached, @Nullable String problem) {
  private static final String QUOTED = "\"(?:[^\"\\\\]++|\\\\.)*+\"|'[^']*+'";
  private static final Pattern STEP =
      Pattern.compile("\\.?\\[((?:" + QUOTED + "|[^\\]])*+)]|\\.?(" + QUOTED + "|[^.\\[]++)");
  private static final Pattern POINTER_STEP = Pattern.compile("/([^/]*+)");
  private static final Pattern CONDITION =
      Pattern.compile("([^=,\"']++)=(" + QUOTED + "|[^,]*+)(?:,|$)");
  private static final Pattern POSITION = Pattern.compile("-?[0-9]{1,9}");
  private static final int LISTED = 30;

  /** Follows a path from a root, which a problem calls by the given name. */
  public static FieldSearch of(String path, @Nullable Object root, String name) {
    boolean pointer = path.startsWith("/");
    Matcher next = (pointer ? POINTER_STEP : STEP).matcher(path);
    Field field = Field.root(root);
    int at = 0;
    do {
      if (!next.region(at, path.length()).lookingAt()) {
        return new FieldSearch(
            field, "`" + path + "` is not a path such as a.b[0].c or a[name=b][\"c.d\"]");
      }
      boolean dotted = next.group(1) == null;
      String word = next.group(dotted ? 2 : 1);
      String key = pointer ? word.replace("~1", "/").replace("~0", "~") : unquoted(word);
      String holder = at == 0 ? name : "`" + path.substring(0, at) + "`";
      at = next.end();
      if (field.value() instanceof Map<?, ?> map) {
        int end = dotted ? endOfKey(map, path, next.start(2), at) : at;
        key = end > at ? path.substring(next.start(2), end) : key;
        at = end;
        // KCL writes a key that is a keyword with a dollar sign.
        Optional<Field> entry =
            field.child(key.startsWith("$") && !map.containsKey(key) ? key.substring(1) : key);
        if (entry.isEmpty()) {
          return new FieldSearch(
              field, holder + " has no `" + key + "`; " + contents(List.copyOf(map.keySet())));
        }
        field = entry.get();
      } else if (field.value() instanceof List<?> list) {
        List<Integer> found = positions(list, word);
        if (found.size() != 1) {
          return new FieldSearch(field, holder + noItem(list, word, found));
        }
        field = field.child(found.getFirst()).orElseThrow();
      } else {
        return new FieldSearch(field, holder + " is a single value, and has no `" + key + "`");
      }
    } while (at < path.length());
    return new FieldSearch(field, null);
  }

  public Optional<Field> found() {
    return problem == null ? Optional.of(reached) : Optional.empty();
  }

  /** Says which names there are to choose from. */
  public static String contents(List<?> names) {
    return names.isEmpty()
        ? "it is empty"
        : "it has "
            + names.stream().limit(LISTED).map(String::valueOf).collect(Collectors.joining(", "))
            + (names.size() > LISTED ? " and " + (names.size() - LISTED) + " more" : "");
  }

  /** Takes the longest key that the text starts with, as {@code a.b} beside {@code a}. */
  private static int endOfKey(Map<?, ?> map, String path, int start, int shortest) {
    for (int end = path.length(); end > shortest; end--) {
      if ((end == path.length() || path.charAt(end) == '.' || path.charAt(end) == '[')
          && map.containsKey(path.substring(start, end))) {
        return end;
      }
    }
    return shortest;
  }

  private static List<Integer> positions(List<?> list, String word) {
    if (POSITION.matcher(word).matches()) {
      int index = Integer.parseInt(word);
      int position = index < 0 ? index + list.size() : index;
      return position >= 0 && position < list.size() ? List.of(position) : List.of();
    }
    List<MatchResult> conditions =
        CONDITION
            .matcher(CONDITION.matcher(word).lookingAt() ? word : "name=" + word)
            .results()
            .toList();
    return IntStream.range(0, list.size())
        .filter(i -> meets(list.get(i), conditions))
        .boxed()
        .toList();
  }

  /** A server names a port by its protocol too, which the item may leave to its default. */
  private static boolean meets(@Nullable Object item, List<MatchResult> conditions) {
    boolean any = false;
    for (MatchResult condition : conditions) {
      String key = condition.group(1).strip();
      Optional<Field> field = of(key, item, "").found();
      if (field.isPresent()
          ? !unquoted(condition.group(2).strip()).equals(String.valueOf(field.get().value()))
          : !key.equals("protocol")) {
        return false;
      }
      any |= field.isPresent();
    }
    return any;
  }

  private static String noItem(List<?> list, String word, List<Integer> found) {
    if (!found.isEmpty()) {
      return " has %d items with %s; choose one by its position, such as [%d]"
          .formatted(found.size(), word, found.getFirst());
    } else if (list.isEmpty()) {
      return " is an empty list";
    }
    List<String> names =
        list.stream()
            .map(Field::nameOf)
            .filter(Objects::nonNull)
            .map(name -> "[name=" + name + "]")
            .toList();
    return " has no item `%s`; its positions are [0] to [%d]%s"
        .formatted(word, list.size() - 1, names.isEmpty() ? "" : ", and " + contents(names));
  }

  private static String unquoted(String word) {
    if (!word.matches(QUOTED)) {
      return word;
    }
    String inner = word.substring(1, word.length() - 1);
    return word.startsWith("'") ? inner : inner.replaceAll("\\\\(.)", "$1");
  }
}
