package dev.kiln.engine.format;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.SourceFile;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.value.DictBuilder;
import dev.kiln.engine.value.KclList;
import dev.kiln.engine.value.ListBuilder;
import dev.kiln.engine.value.Nil;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads JSON. */
public final class JsonReader {
  private static final JsonFactory FACTORY =
      JsonFactory.builder().disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES).build();

  private JsonReader() {}

  /** Reads one value. An error says where the text is wrong, but quotes none of it. */
  public static Object read(String text, Budget budget) {
    budget.allocate(text.length(), 2);
    try (JsonParser parser = FACTORY.createParser(text)) {
      Object value = located(parser, parser.nextToken(), null, null, budget);
      if (parser.nextToken() != null) {
        throw invalid("more follows its value", parser.currentTokenLocation());
      }
      return value;
    } catch (JsonProcessingException e) {
      throw invalid(cause(e), e.getLocation());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Reads a file that is known to be one value, and tells where each of its parts is written. */
  public static Object read(SourceFile file, Placer placer, Budget budget) {
    return readAll(file.text(), file, placer, budget).orElseThrow().getFirst();
  }

  /** Reads all the values of a file that may not be valid. An error has its place in the file. */
  public static List<Object> readFile(SourceFile file, Placer placer, Budget budget) {
    List<Object> values = new ArrayList<>();
    List<Span> starts = new ArrayList<>();
    try (JsonParser parser = FACTORY.createParser(file.text())) {
      try {
        for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
          starts.add(span(parser, file));
          values.add(value(parser, token, file, placer, budget));
        }
      } catch (KclError error) {
        throw error.at(span(parser, file));
      } catch (JsonProcessingException e) {
        JsonLocation at = Objects.requireNonNullElse(e.getLocation(), parser.currentLocation());
        throw new KclError(
            "this is not valid JSON: " + cause(e), file.at(at.getLineNr(), at.getColumnNr()));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    placer.items(values, starts);
    return values;
  }

  /** Tells whether a text is JSON objects or lists, one or more, and nothing else. */
  public static boolean isJson(String text) {
    try (JsonParser parser = FACTORY.createParser(text)) {
      boolean found = false;
      while (parser.nextToken() != null && parser.currentToken().isStructStart()) {
        parser.skipChildren();
        found = true;
      }
      return found && parser.currentToken() == null;
    } catch (IOException _) {
      return false;
    }
  }

  /** Reads one value, or nothing if the text is not that. */
  public static Optional<Object> readIfJson(String text, Budget budget) {
    return readAll(text, null, null, budget)
        .filter(values -> values.size() == 1)
        .map(List::getFirst);
  }

  /**
   * Reads values that follow each other, or nothing if the text is not JSON. Dicts and their
   * entries get places if it is that of a file.
   */
  static Optional<List<Object>> readAll(
      String text, @Nullable SourceFile file, @Nullable Placer placer, Budget budget) {
    budget.allocate(text.length(), 2);
    List<Object> values = new ArrayList<>();
    try (JsonParser parser = FACTORY.createParser(text)) {
      for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
        values.add(located(parser, token, file, placer, budget));
      }
      return Optional.of(values);
    } catch (IOException _) {
      return Optional.empty();
    }
  }

  private static Object located(
      JsonParser parser,
      @Nullable JsonToken token,
      @Nullable SourceFile file,
      @Nullable Placer placer,
      Budget budget)
      throws IOException {
    try {
      return value(parser, token, file, placer, budget);
    } catch (KclError error) {
      throw error.extend(where(parser.currentTokenLocation()));
    }
  }

  /**
   * Says what kind of fault it is. The parser's own words quote the text, which may be a secret.
   */
  private static String cause(JsonProcessingException e) {
    String words = String.valueOf(e.getOriginalMessage());
    if (words.startsWith("Unexpected end-of-input")) {
      return "it ends too early";
    } else if (words.startsWith("Unrecognized token")) {
      return "a word needs double quotes";
    } else if (words.contains("double-quote")) {
      return "a key in double quotes must come here";
    } else if (words.contains("expecting comma")) {
      return "a comma is missing";
    }
    return words.contains("exceeds the maximum")
        ? "a value is too long, or nests too deeply"
        : "it has a character that does not belong here";
  }

  private static KclError invalid(String cause, @Nullable JsonLocation at) {
    return new KclError("the text is not valid JSON" + where(at) + ": " + cause);
  }

  private static String where(@Nullable JsonLocation at) {
    return at == null ? "" : " at line " + at.getLineNr() + ", column " + at.getColumnNr();
  }

  /** Reads the value that a token starts, in JSON or in a format with the same tokens. */
  static Object value(JsonParser parser, @Nullable JsonToken token, Budget budget)
      throws IOException {
    return value(parser, token, null, null, budget);
  }

  private static @Nullable Span span(JsonParser parser, @Nullable SourceFile file) {
    if (file == null) {
      return null;
    }
    JsonLocation at = parser.currentTokenLocation();
    return file.at(at.getLineNr(), at.getColumnNr());
  }

  private static Object value(
      JsonParser parser,
      @Nullable JsonToken token,
      @Nullable SourceFile file,
      @Nullable Placer placer,
      Budget budget)
      throws IOException {
    Span origin = placer != null || token == JsonToken.START_OBJECT ? span(parser, file) : null;
    budget.allocate(48);
    // A `case null` would make the JVM generate this switch in each process.
    Object value =
        switch (token == null ? JsonToken.NOT_AVAILABLE : token) {
          case START_OBJECT -> {
            DictBuilder dict = new DictBuilder(budget, 4);
            for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
              Span place = span(parser, file);
              Decoded.put(
                  dict, key, value(parser, parser.nextToken(), file, placer, budget), budget);
              if (place != null) {
                budget.allocate(Decoded.PLACE_BYTES);
                int at = dict.indexOf(key);
                dict.set(at, dict.value(at), dict.op(at).at(place));
              }
            }
            yield dict.build(origin);
          }
          case START_ARRAY -> {
            ListBuilder list = new ListBuilder(budget);
            List<Span> starts = new ArrayList<>();
            for (JsonToken t = parser.nextToken();
                t != JsonToken.END_ARRAY;
                t = parser.nextToken()) {
              if (placer != null) {
                starts.add(span(parser, file));
              }
              list.add(value(parser, t, file, placer, budget));
            }
            KclList built = list.build();
            if (placer != null) {
              placer.items(built, starts);
            }
            yield built;
          }
          case VALUE_STRING -> parser.getText();
          case VALUE_NUMBER_INT ->
              parser.getNumberType() == JsonParser.NumberType.BIG_INTEGER
                  ? Decoded.integer(parser.getBigIntegerValue())
                  : parser.getLongValue();
          case VALUE_NUMBER_FLOAT -> {
            if (!Double.isFinite(parser.getDoubleValue())) {
              throw Decoded.notFinite();
            }
            yield parser.getDoubleValue();
          }
          case VALUE_TRUE, VALUE_FALSE -> parser.getBooleanValue();
          case VALUE_NULL -> Nil.NONE;
          default -> throw new KclError("the text is not valid JSON: a value is missing");
        };
    return placer == null || origin == null ? value : placer.place(value, origin);
  }
}
