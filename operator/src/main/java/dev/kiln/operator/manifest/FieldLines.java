package dev.kiln.operator.manifest;

import dev.kiln.engine.Output;
import dev.kiln.engine.diagnostic.Place;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PrimitiveIterator;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Where the program wrote each field of an object. Every source's are kept in memory and stored
 * with its releases, so a field takes about eight bytes, and objects of one template have equal
 * tables.
 *
 * @param table for each field a hash of its path, its file's position, its line and its column. A
 *     number takes a character for each seven bits, with the eighth set on all but the last.
 */
public record FieldLines(List<String> files, String table) {
  public static final FieldLines NONE = new FieldLines(List.of(), "");

  public FieldLines {
    files = List.copyOf(files);
  }

  /**
   * Notes the places of an object of a program's output.
   *
   * @param replaced the fields to which Kiln gives values of its own
   */
  public static FieldLines of(Output output, Map<?, ?> object, Set<List<Object>> replaced) {
    var writer =
        new Writer(
            output,
            replaced.stream().map(FieldLines::hash).collect(Collectors.toSet()),
            new ArrayList<>(),
            new StringBuilder());
    writer.members(object, 0);
    return new FieldLines(writer.files, writer.table.toString());
  }

  /** Returns the place of a field. An item that is no map has that of its list. */
  public Optional<Place> find(List<Object> steps) {
    int wanted = hash(steps);
    for (PrimitiveIterator.OfInt chars = table.chars().iterator(); chars.hasNext(); ) {
      int hash = read(chars);
      int file = read(chars);
      int line = read(chars);
      int column = read(chars);
      if (hash == wanted) {
        return Optional.of(new Place(files.get(file), line, column, 1, ""));
      }
    }
    return !steps.isEmpty() && steps.getLast() instanceof Integer
        ? find(steps.subList(0, steps.size() - 1))
        : Optional.empty();
  }

  private static int read(PrimitiveIterator.OfInt chars) {
    int number = 0;
    int next;
    int shift = 0;
    do {
      next = chars.nextInt();
      number |= (next & 0x7F) << shift;
      shift += 7;
    } while (next > 0x7F);
    return number;
  }

  private static int hash(List<Object> steps) {
    int hash = 0;
    for (Object step : steps) {
      hash = hash(hash, step);
    }
    return hash;
  }

  /**
   * This is FNV-1a. With {@link String#hashCode}, keys such as {@code 1a} and {@code 2B} collide.
   */
  private static int hash(int holder, Object step) {
    String text = step.toString();
    int hash = holder ^ 0x811C9DC5;
    for (int i = 0; i < text.length(); i++) {
      hash = (hash ^ text.charAt(i)) * 0x01000193;
    }
    return hash * 0x01000193;
  }

  private record Writer(
      Output output, Set<Integer> skipped, List<String> files, StringBuilder table) {
    void members(@Nullable Object value, int holder) {
      if (value instanceof Map<?, ?> map) {
        map.forEach((key, member) -> {
          if (member != null) {
            field(hash(holder, key), output.position(map, key.toString()), member);
          }
        });
      } else if (value instanceof List<?> list) {
        for (int i = 0; i < list.size(); i++) {
          Object item = list.get(i);
          if (item instanceof Map || item instanceof List) {
            field(hash(holder, i), output.position(item, null), item);
          }
        }
      }
    }

    private void field(int hash, Optional<Place> written, Object value) {
      if (written.isPresent() && !skipped.contains(hash)) {
        Place place = written.get();
        if (!files.contains(place.file())) {
          files.add(place.file().intern());
        }
        write(hash);
        write(files.indexOf(place.file()));
        write(place.line());
        write(place.column());
      }
      members(value, hash);
    }

    private void write(int number) {
      int rest = number;
      for (; (rest & ~0x7F) != 0; rest >>>= 7) {
        table.append((char) ((rest & 0x7F) | 0x80));
      }
      table.append((char) rest);
    }
  }
}
