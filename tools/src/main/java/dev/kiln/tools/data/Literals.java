package dev.kiln.tools.data;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.engine.source.KclError;
import dev.kiln.sources.schema.Names;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Writes data as KCL expressions, which Kiln and {@code kcl} read alike. */
public final class Literals {
  private static final String INDENT = "    ";
  private static final int LONGEST_INLINE_LIST = 60;

  /**
   * What keeps a text from standing between triple quotes as it is: a margin, which KCL would take
   * off; an end or quotes that would close it; and what an editor hides or removes.
   */
  private static final Pattern UNFIT_FOR_BLOCK =
      Pattern.compile("\\A[\\s\"]|\"\"\"|[\"\\\\]\\z|[ \\t]\\n|[\\p{C}\\p{Zl}\\p{Zp}&&[^\\n\\t]]");

  private Literals() {}

  /** Returns a value on one line. */
  public static String inline(JsonNode value) {
    return switch (value.getNodeType()) {
      case OBJECT ->
          value
              .propertyStream()
              .map(entry -> key(entry.getKey()) + " = " + inline(entry.getValue()))
              .collect(joining(", ", "{", "}"));
      case ARRAY -> value.valueStream().map(Literals::inline).collect(joining(", ", "[", "]"));
      case STRING -> string(value.asText());
      case BOOLEAN -> value.asBoolean() ? "True" : "False";
      case NUMBER -> isInteger(value) ? value.asText() : Double.toString(value.asDouble());
      default -> "None";
    };
  }

  /** Tells whether a value is an integer that KCL can hold. */
  public static boolean isInteger(JsonNode value) {
    return value.isIntegralNumber() && value.canConvertToLong();
  }

  /** Returns a value on as many lines as it reads best on, for a line that is indented so far. */
  public static String block(JsonNode value, String indent) {
    return block(value, indent, new Remarks());
  }

  static String block(JsonNode value, String indent, Remarks remarks) {
    String inner = indent + INDENT;
    if (value.isObject() && !value.isEmpty()) {
      return lines("{", entries(value, Literals::key, inner, remarks), "}", indent);
    } else if (value.isArray() && (remarks.areIn(value) || !isShort(value))) {
      List<String> items =
          IntStream.range(0, value.size())
              .mapToObj(i -> remarks.above(value, i, inner) + block(value.path(i), inner, remarks))
              .toList();
      return lines("[", items, "]", indent);
    } else if (value.isTextual()
        && value.asText().stripTrailing().contains("\n")
        && !UNFIT_FOR_BLOCK.matcher(value.asText()).find()) {
      return "r\"\"\"" + value.asText() + "\"\"\"";
    }
    return inline(value);
  }

  /** Returns each entry of an object as an assignment, below its comments. */
  static List<String> entries(
      JsonNode object, UnaryOperator<String> name, String indent, Remarks remarks) {
    List<String> entries = new ArrayList<>();
    object.forEachEntry((key, value) ->
        entries.add(
            remarks.above(object, entries.size(), indent)
                + name.apply(key)
                + " = "
                + block(value, indent, remarks)));
    return entries;
  }

  /** Returns members between brackets, each on its own line. */
  public static String lines(String open, List<String> members, String close, String indent) {
    return members.stream()
        .map(member -> indent + INDENT + member + "\n")
        .collect(joining("", open + "\n", indent + close));
  }

  private static boolean isShort(JsonNode list) {
    return list.valueStream().allMatch(JsonNode::isValueNode)
        && inline(list).length() <= LONGEST_INLINE_LIST;
  }

  private static String key(String key) {
    return Names.attribute(key).equals(key) ? key : string(key);
  }

  public static String string(String text) {
    if (text.codePoints().anyMatch(c -> Character.getType(c) == Character.SURROGATE)) {
      throw new KclError("a string has half of a surrogate pair, which is no character");
    }
    return Names.quoted(text);
  }
}
