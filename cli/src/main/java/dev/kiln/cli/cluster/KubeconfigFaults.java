package dev.kiln.cli.cluster;

import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.operator.manifest.Json;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.constructor.SafeConstructor;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;

/** Says why a file is of no use as a kubeconfig, and quotes none of its credentials. */
final class KubeconfigFaults {
  private KubeconfigFaults() {}

  static Optional<String> of(Path file) {
    if (Files.isDirectory(file)) {
      return Optional.of("it is a folder");
    }
    try {
      Object parsed =
          new Yaml(new SafeConstructor(new LoaderOptions())).load(Files.readString(file));
      if (!(parsed instanceof Map)) {
        return Optional.of(parsed == null ? "it is empty" : "it is not a mapping");
      }
      JsonNode config = Json.MAPPER.valueToTree(parsed);
      Json.MAPPER.treeToValue(config, io.fabric8.kubernetes.api.model.Config.class);
      return looseEnd(config);
    } catch (MarkedYAMLException e) {
      var at = e.getProblemMark();
      return Optional.of(
          "it is not valid YAML at line %d, column %d"
              .formatted(at.getLine() + 1, at.getColumn() + 1));
    } catch (JsonMappingException e) {
      String path =
          e.getPath().stream()
              .map(step ->
                  step.getFieldName() == null
                      ? "[" + step.getIndex() + "]"
                      : "." + step.getFieldName())
              .collect(Collectors.joining());
      return Optional.of("`" + path.replaceFirst("^\\.", "") + "` has a value of the wrong type");
    } catch (AccessDeniedException _) {
      return Optional.of("you may not read it");
    } catch (IOException | YAMLException | IllegalArgumentException _) {
      return Optional.of("it cannot be read as YAML in UTF-8");
    }
  }

  /** Follows the current context to its server. */
  private static Optional<String> looseEnd(JsonNode config) {
    String current = config.path("current-context").asText("");
    if (current.isEmpty()) {
      return Optional.empty();
    }
    JsonNode context = named(config.path("contexts"), current);
    if (context.isMissingNode()) {
      return Optional.of("it has no context `" + current + "`, which is its current-context");
    }
    String cluster = context.at("/context/cluster").asText("");
    return named(config.path("clusters"), cluster).at("/cluster/server").asText("").isEmpty()
        ? Optional.of("it has no server for the cluster `" + cluster + "`")
        : Optional.empty();
  }

  private static JsonNode named(JsonNode list, String name) {
    return list.valueStream()
        .filter(each -> each.path("name").asText().equals(name))
        .findFirst()
        .orElse(Json.MAPPER.missingNode());
  }
}
