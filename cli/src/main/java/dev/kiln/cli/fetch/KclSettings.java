package dev.kiln.cli.fetch;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.mod.DefaultRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;

/** The default registry as a user may have set it for {@code kcl}, in {@code kpm.json}. */
final class KclSettings {
  private static final Map<String, String> VARIABLES =
      Map.of(
          "DefaultOciRegistry", "KPM_REG",
          "DefaultOciRepo", "KPM_REPO",
          "DefaultOciPlainHttp", "OCI_REG_PLAIN_HTTP");

  private KclSettings() {}

  /** Returns the registry that the variables choose, and where they are silent, the file. */
  static DefaultRegistry registry(Path packages, Map<String, String> environment) {
    Path file = packages.resolve(".kpm/config/kpm.json");
    Map<String, String> settings = new HashMap<>(environment);
    if (Files.isRegularFile(file)) {
      read(file, settings);
    }
    return DefaultRegistry.fromEnvironment(settings);
  }

  private static void read(Path file, Map<String, String> settings) {
    try (JsonParser json = new JsonFactory().createParser(file.toFile())) {
      while (json.nextToken() != null) {
        boolean isValue =
            json.currentToken() == JsonToken.VALUE_STRING || json.currentToken().isBoolean();
        String variable = isValue ? VARIABLES.get(String.valueOf(json.currentName())) : null;
        if (variable != null && settings.getOrDefault(variable, "").isEmpty()) {
          settings.put(variable, json.getText());
        }
      }
    } catch (IOException _) {
      // To go on would take packages from the public registry, in place of the user's own.
      throw SourceException.invalid(file + " cannot be read as JSON; mend it, or delete it");
    }
  }
}
