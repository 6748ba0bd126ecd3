package dev.kiln.sources.mod;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.dataformat.toml.TomlFactory;
import dev.kiln.engine.diagnostic.Place;
import dev.kiln.engine.diagnostic.TomlProblems;
import dev.kiln.engine.tree.Blob;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.fetch.SourceLimits;
import java.io.IOException;
import java.nio.CharBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A TOML file as nested maps, which can say on which line a key is. */
final class TomlFile {
  private static final int MAX_BYTES = 1 << 20;

  private final String label;
  private final List<String> lines;
  private final Map<?, ?> root;

  TomlFile(String label, Blob blob) {
    if (blob.size() > MAX_BYTES) {
      throw SourceLimits.tooLarge(label, MAX_BYTES);
    }
    this.label = label;
    String text = blob.text().replaceFirst("^\uFEFF", "");
    lines = text.lines().toList();
    CharBuffer valid = CharBuffer.allocate(blob.size());
    if (UTF_8.newDecoder().decode(blob.buffer(), valid, true).isError()) {
      long line = 1 + valid.flip().chars().filter(c -> c == '\n').count();
      throw error(line((int) line), "the file is not valid UTF-8");
    }
    try (JsonParser parser = new TomlFactory().createParser(String.join("\n", lines) + "\n")) {
      parser.nextToken();
      root = (Map<?, ?>) value(parser);
    } catch (JsonProcessingException e) {
      JsonLocation at = e.getLocation();
      Place place = line(at == null ? 1 : at.getLineNr());
      throw error(
          place, "not valid TOML: " + TomlProblems.describe(e.getOriginalMessage(), place.text()));
    } catch (IOException e) {
      throw error(line(1), "not valid TOML");
    }
  }

  static SourceException error(Place place, String message) {
    return new SourceException(SourceException.Kind.INVALID, message, place);
  }

  /** Returns a top-level table, which is empty if it is absent. */
  Map<?, ?> table(String name) {
    return switch (root.get(name)) {
      case null -> Map.of();
      case Map<?, ?> table -> table;
      default -> throw error(place("", name), "`" + name + "` must be a table: [" + name + "]");
    };
  }

  /** Returns the string of a key, which is empty if it is absent. */
  static String text(Map<?, ?> table, String key, Place place) {
    return switch (table.get(key)) {
      case null -> "";
      case String text -> text;
      default -> throw error(place, "`" + key + "` must be a string, in quotes");
    };
  }

  /** Returns the line that starts a key of a top-level table. */
  Place place(String table, String key) {
    String wanted = table.isEmpty() ? key : table + "." + key;
    String prefix = "";
    for (int i = 0; i < lines.size(); i++) {
      String start = lines.get(i).split("[=\\]#]", 2)[0].replaceAll("[\\s\"']", "");
      String path = start.startsWith("[") ? start.replace("[", "") : prefix + start;
      prefix = start.startsWith("[") ? path + "." : prefix;
      if (path.equals(wanted) || path.startsWith(wanted + ".")) {
        return line(i + 1);
      }
    }
    return line(1);
  }

  private Place line(int number) {
    int line = Math.clamp(number, 1, Math.max(1, lines.size()));
    String text = lines.isEmpty() ? "" : lines.get(line - 1).replaceAll("://[^/@\\s]*@", "://");
    int indent = text.length() - text.stripLeading().length();
    return new Place(label, line, indent + 1, Math.max(1, text.strip().length()), text);
  }

  /**
   * Reads strings, lists and tables. Any other value is only its first token, as none is needed.
   */
  private static Object value(JsonParser parser) throws IOException {
    JsonToken token = parser.currentToken();
    if (token == JsonToken.VALUE_STRING) {
      return parser.getText();
    }
    if (token == JsonToken.START_ARRAY) {
      List<Object> list = new ArrayList<>();
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        list.add(value(parser));
      }
      return list;
    }
    if (token != JsonToken.START_OBJECT) {
      return token;
    }
    Map<String, Object> table = new LinkedHashMap<>();
    while (parser.nextToken() == JsonToken.FIELD_NAME) {
      String key = parser.currentName();
      parser.nextToken();
      table.put(key, value(parser));
    }
    return table;
  }
}
