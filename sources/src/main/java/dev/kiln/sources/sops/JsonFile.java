package dev.kiln.sources.sops;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.kiln.sources.sops.Node.Comment;
import dev.kiln.sources.sops.Node.Entry;
import dev.kiln.sources.sops.Node.Mapping;
import dev.kiln.sources.sops.Node.Sequence;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/** Reads an encrypted JSON file, and writes JSON as {@code sops decrypt} does. */
final class JsonFile {
  private static final JsonFactory JSON = new JsonFactory();
  private static final String ESCAPED = "\"\\\b\f\n\r\t";
  private static final String ESCAPES = "\"\\bfnrt";

  private JsonFile() {}

  static Mapping read(String text) {
    try (JsonParser parser = JSON.createParser(text)) {
      parser.nextToken();
      if (value(parser, new Bounds(), 0) instanceof Mapping mapping && parser.nextToken() == null) {
        return mapping;
      }
      throw SopsException.damaged("it is not one JSON object");
    } catch (IOException e) {
      throw SopsException.damaged(
          "it is not valid JSON"
              + (e instanceof JsonParseException invalid
                  ? " at line " + invalid.getLocation().getLineNr()
                  : ""));
    }
  }

  private static Node value(JsonParser parser, Bounds bounds, int depth) throws IOException {
    bounds.count(depth);
    List<Node> items = new ArrayList<>();
    return switch (parser.currentToken()) {
      case START_OBJECT -> {
        while (parser.nextToken() != JsonToken.END_OBJECT) {
          String key = parser.currentName();
          parser.nextToken();
          items.add(new Entry(key, value(parser, bounds, depth + 1)));
        }
        yield new Mapping(items);
      }
      case START_ARRAY -> {
        while (parser.nextToken() != JsonToken.END_ARRAY) {
          items.add(value(parser, bounds, depth + 1));
        }
        yield new Sequence(items);
      }
      case VALUE_STRING -> Scalar.of(parser.getText());
      // YAML spells JSON's numbers, booleans and null the same.
      default -> YamlScalars.read(parser.getText());
    };
  }

  static String write(Mapping document) {
    var out = new StringBuilder();
    write(document, 0, out);
    return out.append('\n').toString();
  }

  private static void write(Node node, int depth, StringBuilder out) {
    switch (node) {
      case Mapping mapping -> write(mapping.items(), depth, out.append('{')).append('}');
      case Sequence sequence -> write(sequence.items(), depth, out.append('[')).append(']');
      case Entry entry -> write(entry.value(), depth, quote(entry.key(), out).append(": "));
      case Scalar scalar -> {
        switch (scalar.type()) {
          case NULL -> out.append("null");
          case INT, BOOL -> out.append(scalar.shown());
          case FLOAT -> {
            if (scalar.text().matches(".*(Inf|NaN)")) {
              throw SopsException.damaged("it has a number that JSON cannot hold");
            }
            out.append(scalar.asFloat(-6, 20, "e%+d"));
          }
          case STRING, BYTES, TIME -> quote(scalar.shown(), out);
        }
      }
      case Comment _ -> {}
    }
  }

  private static StringBuilder write(List<Node> items, int depth, StringBuilder out) {
    List<Node> values = items.stream().filter(item -> !(item instanceof Comment)).toList();
    for (int i = 0; i < values.size(); i++) {
      write(values.get(i), depth + 1, out.append(i == 0 ? "\n" : ",\n").repeat('\t', depth + 1));
    }
    return values.isEmpty() ? out : out.append('\n').repeat('\t', depth);
  }

  private static StringBuilder quote(String text, StringBuilder out) {
    out.append('"');
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (ESCAPED.indexOf(c) >= 0) {
        out.append('\\').append(ESCAPES.charAt(ESCAPED.indexOf(c)));
      } else if (c < ' ' || "<>&\u2028\u2029".indexOf(c) >= 0) {
        out.append("\\u").append(HexFormat.of().toHexDigits(c));
      } else {
        out.append(c);
      }
    }
    return out.append('"');
  }
}
