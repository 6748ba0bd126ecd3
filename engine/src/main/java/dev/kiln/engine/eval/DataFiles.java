package dev.kiln.engine.eval;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.format.Placer;
import dev.kiln.engine.source.SourceFile;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.DictBuilder;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.Op;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Gives the values that a traced run reads from YAML and JSON files their places in those files.
 */
public final class DataFiles {
  /** Reads a file in one format. */
  @FunctionalInterface
  public interface Decoder<T> {
    T decode(SourceFile file, Placer placer, Budget budget);
  }

  private final Links links;
  private final Budget budget;

  /** A text reaches its decoder through variables and calls, so its file is found by content. */
  private final Map<String, SourceFile> byText = new HashMap<>();

  DataFiles(Links links, Budget budget) {
    this.links = links;
    this.budget = budget;
  }

  /** Notes that the program has read a file. */
  public void read(String label, String text) {
    byText.put(text, new SourceFile(label, text));
  }

  /** Returns what links each value to its place, and to the call that reads it. */
  public Placer placer(Span call) {
    List<Setting> reader = List.of(new Setting(Nil.NONE, Op.UNION.at(call)));
    return (value, written) -> links.attach(value, new Links.Link(written, null, reader, null));
  }

  /** Decodes a text with places, or returns null if it is not the text of a file. */
  public <T> @Nullable T decode(String text, Span call, Decoder<T> decoder) {
    SourceFile file = byText.get(text);
    if (file == null) {
      return null;
    }
    Placer placer = placer(call);
    // Merges look at the origin of a dict, which one that an ordinary run decodes does not have.
    return decoder.decode(
        file,
        (value, written) ->
            value instanceof Dict dict
                ? new DictBuilder(budget, dict, 0).build(null)
                : placer.place(value, written),
        budget);
  }
}
