package dev.kiln.view.why;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kiln.engine.Output;
import dev.kiln.engine.diagnostic.Cause;
import dev.kiln.engine.diagnostic.Place;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The values of the Secrets in a traced result, and the lines that had a part in them. Such a line
 * may hold a piece of a value, or one that was overridden, which no search for the values finds.
 */
final class RenderedSecrets {
  /** No limit was applied to variables, in which one value may be repeated without end. */
  private static final int MOST_VISITS = 20_000_000;

  private final Output output;
  private final List<String> values = new ArrayList<>();
  private final Set<String> lines = new HashSet<>();
  private int visits;

  RenderedSecrets(Output output) {
    this.output = output;
    search(output.documents());
  }

  List<String> values() {
    return values;
  }

  boolean hasLine(Place place) {
    return lines.contains(line(place));
  }

  /** Adds the Secrets of another part of the result. */
  void search(@Nullable Object value) {
    if (visits++ > MOST_VISITS) {
      return;
    } else if (value instanceof Map<?, ?> map && "Secret".equals(map.get("kind"))) {
      add(map.get("data"), true);
      add(map.get("stringData"), false);
    } else if (value instanceof Map<?, ?> map) {
      map.values().forEach(this::search);
    } else if (value instanceof List<?> list) {
      list.forEach(this::search);
    }
  }

  private void add(@Nullable Object data, boolean encoded) {
    if (!(data instanceof Map<?, ?> entries)) {
      return;
    }
    entries.forEach((key, value) -> {
      if (value != null) {
        values.add(value.toString());
        values.add(encoded ? decoded(value.toString()) : "");
      }
      for (Cause cause : output.explain(entries, List.of(key))) {
        if (cause.kind() != Cause.Kind.IF && cause.kind() != Cause.Kind.ELSE) {
          lines.add(line(cause.place()));
        }
      }
    });
  }

  private static String decoded(String text) {
    try {
      return new String(Base64.getMimeDecoder().decode(text), UTF_8);
    } catch (IllegalArgumentException _) {
      return "";
    }
  }

  /** All arguments have one file and line, and differ in their text. */
  private static String line(Place place) {
    return place.file() + ":" + place.line() + ":" + place.text();
  }
}
