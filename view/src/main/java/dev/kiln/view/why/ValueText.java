package dev.kiln.view.why;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import dev.kiln.operator.manifest.Redactor;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes a value as one line of JSON, up to a length, with a mask for each part that is secret. */
final class ValueText {
  private static final int LONGEST = 1_000;

  private final StringBuilder out = new StringBuilder();
  private final Redactor secrets;

  private ValueText(Redactor secrets) {
    this.secrets = secrets;
  }

  static String of(@Nullable Object value, Redactor secrets) {
    var text = new ValueText(secrets);
    text.write(value);
    return text.out.length() > LONGEST
        ? text.out.substring(0, LONGEST) + " ..."
        : text.out.toString();
  }

  private void write(@Nullable Object value) {
    if (value instanceof Map<?, ?> map) {
      members('{', map.entrySet(), '}');
    } else if (value instanceof List<?> list) {
      members('[', list, ']');
    } else if (value instanceof Map.Entry<?, ?> entry) {
      write(entry.getKey());
      out.append(": ");
      write(entry.getValue());
    } else if (value != null && secrets.findsIn(value.toString())) {
      out.append(Redactor.MASK);
    } else if (value instanceof String text && !text.startsWith(Redactor.MASK)) {
      out.append('"').append(JsonStringEncoder.getInstance().quoteAsString(text)).append('"');
    } else {
      out.append(value);
    }
  }

  private void members(char open, Iterable<?> members, char close) {
    out.append(open);
    int start = out.length();
    for (Object member : members) {
      if (out.length() > LONGEST) {
        return;
      }
      out.append(out.length() > start ? ", " : "");
      write(member);
    }
    out.append(close);
  }
}
