package dev.kiln.cli.cluster;

import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.cli.command.CommandException;
import dev.kiln.operator.manifest.Json;
import dev.kiln.view.diff.ObjectYaml;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Writes Kubernetes objects as {@code kubectl} does. */
public final class ObjectPrinter {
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
        : objects.stream().map(ObjectYaml::of).collect(Collectors.joining("---\n"));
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
}
