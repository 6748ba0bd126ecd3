package dev.kiln.cli.cluster;

import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.cli.command.CommandException;
import dev.kiln.operator.manifest.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.yaml.snakeyaml.DumperOptions;
import org.yaml.snakeyaml.DumperOptions.ScalarStyle;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.nodes.Tag;
import org.yaml.snakeyaml.representer.Representer;

/** Writes Kubernetes objects as {@code kubectl} does. */
public final class ObjectPrinter {
  /** Strings that SnakeYAML would leave bare, and some other reader of YAML would change. */
  private static final Pattern AMBIGUOUS =
      Pattern.compile(
          "(?is)[yn=]|[-+]?(0[box][\\da-f_]+|[\\d._:]+(e[-+]?\\d+)?)|.*[\\r\\t\\x85\\u2028\\u2029\\uFEFF].*");

  private ObjectPrinter() {}

  /**
   * Tells whether {@code -o} asks for JSON rather than YAML.
   *
   * @param others the command's other formats, which an error names too
   */
  public static boolean isJson(String format, String... others) {
    if (!format.equals("json") && !format.equals("yaml")) {
      List<String> all = Stream.concat(Stream.of(others), Stream.of("yaml", "json")).toList();
      throw new CommandException(
          "-o " + format + ": no such format; there are " + String.join(", ", all), 2);
    }
    return format.equals("json");
  }

  /** Returns a stream of YAML documents, or a JSON {@code List}. */
  public static String stream(List<? extends JsonNode> objects, boolean json) {
    return json
        ? json(list(objects))
        : objects.stream().map(ObjectPrinter::yaml).collect(Collectors.joining("---\n"));
  }

  public static ObjectNode list(List<? extends JsonNode> objects) {
    ObjectNode list = Json.object().put("apiVersion", "v1").put("kind", "List");
    objects.forEach(list.putArray("items")::add);
    return list;
  }

  public static String json(JsonNode object) {
    Separators separators =
        Separators.createDefaultInstance()
            .withObjectFieldValueSpacing(Separators.Spacing.AFTER)
            .withObjectEmptySeparator("")
            .withArrayEmptySeparator("");
    var printer =
        new DefaultPrettyPrinter(separators).withArrayIndenter(new DefaultIndenter("  ", "\n"));
    try {
      return Json.MAPPER.writer(printer).writeValueAsString(object) + "\n";
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static String yaml(JsonNode object) {
    var options = new DumperOptions();
    options.setDefaultFlowStyle(DumperOptions.FlowStyle.BLOCK);
    options.setSplitLines(false);
    options.setNonPrintableStyle(DumperOptions.NonPrintableStyle.ESCAPE);
    var representer =
        new Representer(options) {
          {
            representers.put(
                String.class,
                data -> representScalar(Tag.STR, (String) data, style((String) data)));
          }
        };
    return new Yaml(representer, options).dump(Json.MAPPER.convertValue(object, Object.class));
  }

  private static ScalarStyle style(String text) {
    if (AMBIGUOUS.matcher(text).matches()) {
      return ScalarStyle.DOUBLE_QUOTED;
    }
    return text.contains("\n") ? ScalarStyle.LITERAL : ScalarStyle.PLAIN;
  }
}
