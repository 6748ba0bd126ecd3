package dev.kiln.tools.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.ec4j.core.Cache;
import org.ec4j.core.EditorConfigLoader;
import org.ec4j.core.PropertyTypeRegistry;
import org.ec4j.core.Resource;
import org.ec4j.core.ResourceProperties;
import org.ec4j.core.ResourcePropertiesService;
import org.ec4j.core.model.PropertyType;
import org.ec4j.core.model.Version;
import org.ec4j.core.parser.ErrorHandler;
import org.ec4j.core.parser.ParseException;

/** The indentation that {@code .editorconfig} files ask for. Each of them is read once. */
public final class EditorConfig {
  private static final int WIDEST_INDENT = 64;

  private final ResourcePropertiesService files =
      ResourcePropertiesService.builder()
          .cache(Cache.Caches.permanent())
          .loader(
              EditorConfigLoader.of(
                  Version.CURRENT,
                  PropertyTypeRegistry.default_(),
                  ErrorHandler.THROW_SYNTAX_ERRORS_IGNORE_OTHERS))
          .build();

  private final Consumer<String> warnings;
  private final Set<String> warned = ConcurrentHashMap.newKeySet();

  /**
   * Takes a place for the news that a file is broken. As in the reference, all are then ignored.
   */
  public EditorConfig(Consumer<String> warnings) {
    this.warnings = warnings;
  }

  /** Returns one level of indentation for a file, which need not exist. */
  public String indent(Path file) {
    ResourceProperties properties;
    try {
      properties =
          files.queryProperties(
              Resource.Resources.ofPath(file.toAbsolutePath().normalize(), UTF_8));
    } catch (IOException | ParseException e) {
      String message =
          "cannot read an .editorconfig, so indenting by four spaces: " + e.getMessage();
      if (warned.add(message)) {
        warnings.accept(message);
      }
      return Formatter.INDENT;
    }
    if (properties.getValue(PropertyType.indent_style, null, false)
        == PropertyType.IndentStyleValue.tab) {
      return "\t";
    }
    Integer size = properties.getValue(PropertyType.indent_size, null, false);
    size = size != null ? size : properties.getValue(PropertyType.tab_width, null, false);
    return size == null || size < 1 || size > WIDEST_INDENT ? Formatter.INDENT : " ".repeat(size);
  }
}
