package dev.kiln.view.why;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import dev.kiln.operator.manifest.Redactor;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Writes a value as one line of JSON, up to a length, with a mask for each part that is secret. */
final class ValueText {
  private static final int LONGEST = 1_000;

  private final StringBuilder out = new StringBuilder();
  private final Redactor secrets;

  private final Predicate<List<Object>> isSecret;

  /** The keys and positions that lead to the part that is being written. */
  private final List<Object> steps = new ArrayList<>();

  private ValueText(Redactor secrets, Predicate<List<Object>> isSecret) {
    this.secrets = secrets;
    this.isSecret = isSecret;
  }

  /** Writes a value that has been masked. */
  static String of(@Nullable Object value) {
    return of(value, Redactor.NONE, _ -> false);
  }

  /** Takes what tells, by the steps to a single value, that it is secret whatever its text. */
  static String of(@Nullable Object value, Redactor secrets, Predicate<List<Object>> isSecret) {
    var text = new ValueText(secrets, isSecret);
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
    } else if (value != null && isSecret.test(steps)) {
      out.append(Redactor.MASK);
    } else {
      single(value);
    }
  }

  private void single(@Nullable Object value) {
    if (value != null && secrets.findsIn(value.toString())) {
      out.append(Redactor.MASK);
    } else if (value instanceof String text && !text.startsWith(Redactor.MASK)) {
      out.append('"').append(JsonStringEncoder.getInstance().quoteAsString(text)).append('"');
    } else {
      out.append(value);
    }
  }

  private void members(char open, Iterable<?> members, char close) {
    out.append(open);
    int position = 0;
    for (Object member : members) {
      if (out.length() > LONGEST) {
        return;
      }
      out.append(position > 0 ? ", " : "");
      if (member instanceof Map.Entry<?, ?> entry) {
        single(entry.getKey());
        out.append(": ");
        steps.add(entry.getKey());
        write(entry.getValue());
      } else {
        steps.add(position);
        write(member);
      }
      steps.removeLast();
      position++;
    }
    out.append(close);
  }
}
