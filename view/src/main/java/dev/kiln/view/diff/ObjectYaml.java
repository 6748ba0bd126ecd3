package dev.kiln.view.diff;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.operator.manifest.Json;
import java.util.regex.Pattern;
import org.yaml.snakeyaml.DumperOptions;
import org.yaml.snakeyaml.DumperOptions.ScalarStyle;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.nodes.Tag;
import org.yaml.snakeyaml.representer.Representer;

/** Writes YAML as {@code kubectl} does. */
public final class ObjectYaml {
  /** Strings that SnakeYAML would leave bare, and some other reader of YAML would change. */
  private static final Pattern AMBIGUOUS =
      Pattern.compile(
          "(?is)[yn=]|[-+]?(0[box][\\da-f_]+|[\\d._:]+(e[-+]?\\d+)?)|.*[\\r\\t\\x85\\u2028\\u2029\\uFEFF].*");

  private ObjectYaml() {}

  public static String of(JsonNode object) {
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
