package dev.kiln.tools.data;

import dev.kiln.engine.Limits;
import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.format.JsonReader;
import dev.kiln.engine.format.Placer;
import dev.kiln.engine.format.YamlReader;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.SourceFile;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.KclList;
import dev.kiln.engine.value.Nil;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;

/** The documents of a file of YAML or JSON, with the place of each key and each item. */
public final class DataFile {
  /** How deep data may nest. The KCL that is written for it must stay within the parser's limit. */
  private static final int DEEPEST = 100;

  /** What a file is read as. */
  public enum Syntax {
    JSON,
    /** YAML as {@code yaml.decode} reads it. */
    YAML,
    /** YAML as kubectl and {@code kube.read} read it. */
    MANIFESTS
  }

  public record Document(Object value, Span start) {}

  private final SourceFile source;
  private final IdentityHashMap<Object, List<Span>> items = new IdentityHashMap<>();
  private final List<Document> documents = new ArrayList<>();

  private DataFile(SourceFile source) {
    this.source = source;
  }

  /**
   * Reads a file that has at least one document. Empty ones, as after a last {@code ---}, are left
   * out.
   *
   * @param plain sees each value but the strings in quotes, and may give another for it
   */
  public static DataFile read(SourceFile source, Syntax syntax, Placer plain) {
    var file = new DataFile(source);
    List<Object> values = parse(source, syntax, file.new Places(plain));
    for (int i = 0; i < values.size(); i++) {
      Span start = file.place(values, i);
      requireShallow(values.get(i), DEEPEST, start);
      if (values.get(i) != Nil.NONE || file.isWrittenNull(start)) {
        file.documents.add(new Document(values.get(i), start));
      }
    }
    if (file.documents.isEmpty()) {
      throw new KclError("the file has no data", source.at(1, 1));
    }
    return file;
  }

  private static List<Object> parse(SourceFile source, Syntax syntax, Placer placer) {
    Budget budget = budgetFor(source);
    try {
      // YAML's parser refuses some JSON, such as that which is indented with tabs.
      if (syntax == Syntax.JSON || JsonReader.isJson(source.text())) {
        return JsonReader.readFile(source, placer, budget);
      }
      return syntax == Syntax.YAML
          ? YamlReader.read(source, placer, budget)
          : YamlReader.readAsKubectl(source, false, placer, budget);
    } catch (KclError error) {
      // The words of a limit are about a program.
      throw error.isLimit()
          ? new KclError(
              "the data is too large with its aliases written out, or nests more than "
                  + DEEPEST
                  + " levels deep",
              source.at(1, 1))
          : error;
    }
  }

  /** The memory is enough for any file as it is written, and not for aliases that multiply it. */
  private static Budget budgetFor(SourceFile source) {
    Limits limits = Limits.DEFAULT;
    long memory = Math.min(limits.memoryBytes(), (32L << 20) + 100L * source.text().length());
    return new Budget(limits.steps(), memory, 2 * DEEPEST, limits.time(), null);
  }

  private static void requireShallow(Object value, int room, Span start) {
    if (room < 0) {
      throw new KclError("the data nests more than " + DEEPEST + " levels deep", start);
    } else if (value instanceof KclList list) {
      list.forEach(item -> requireShallow(item, room - 1, start));
    } else if (value instanceof Dict dict) {
      for (int i = 0; i < dict.size(); i++) {
        requireShallow(dict.value(i), room - 1, start);
      }
    }
  }

  private boolean isWrittenNull(Span start) {
    return source.text().startsWith("~", start.start())
        || source.text().regionMatches(true, start.start(), "null", 0, 4);
  }

  public SourceFile source() {
    return source;
  }

  public List<Document> documents() {
    return documents;
  }

  /** Returns where an item of one of this file's lists is written. */
  public Span placeOf(KclList list, int position) {
    return place(list, position);
  }

  private Span place(Object list, int position) {
    return Objects.requireNonNull(items.get(list)).get(position);
  }

  private final class Places implements Placer {
    private final Placer plain;

    Places(Placer plain) {
      this.plain = plain;
    }

    @Override
    public Object place(Object value, Span written) {
      return value instanceof String text && !source.text().startsWith(text, written.start())
          ? value
          : plain.place(value, written);
    }

    @Override
    public void items(Object list, List<Span> written) {
      items.put(list, written);
    }
  }
}
