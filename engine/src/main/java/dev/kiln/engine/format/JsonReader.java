package dev.kiln.engine.format;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.value.DictBuilder;
import dev.kiln.engine.value.ListBuilder;
import dev.kiln.engine.value.Nil;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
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
      Object value = value(parser, parser.nextToken(), budget);
      if (parser.nextToken() != null) {
        throw invalid(parser.currentTokenLocation());
      }
      return value;
    } catch (JsonProcessingException e) {
      throw invalid(e.getLocation());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Reads values that follow each other, or nothing if the text is not JSON. */
  static Optional<List<Object>> readAll(String text, Budget budget) {
    budget.allocate(text.length(), 2);
    List<Object> values = new ArrayList<>();
    try (JsonParser parser = FACTORY.createParser(text)) {
      for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
        values.add(value(parser, token, budget));
      }
      return Optional.of(values);
    } catch (IOException _) {
      return Optional.empty();
    }
  }

  private static KclError invalid(@Nullable JsonLocation at) {
    return new KclError(
        "the text is not valid JSON"
            + (at == null ? "" : " at line " + at.getLineNr() + ", column " + at.getColumnNr()));
  }

  /** Reads the value that a token starts, in JSON or in a format with the same tokens. */
  static Object value(JsonParser parser, @Nullable JsonToken token, Budget budget)
      throws IOException {
    budget.allocate(48);
    // A `case null` would make the JVM generate this switch in each process.
    return switch (token == null ? JsonToken.NOT_AVAILABLE : token) {
      case START_OBJECT -> {
        DictBuilder dict = new DictBuilder(budget, 4);
        for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
          dict.put(key, value(parser, parser.nextToken(), budget));
        }
        yield dict.build(null);
      }
      case START_ARRAY -> {
        ListBuilder list = new ListBuilder(budget);
        for (JsonToken t = parser.nextToken(); t != JsonToken.END_ARRAY; t = parser.nextToken()) {
          list.add(value(parser, t, budget));
        }
        yield list.build();
      }
      case VALUE_STRING -> parser.getText();
      case VALUE_NUMBER_INT ->
          parser.getNumberType() == JsonParser.NumberType.BIG_INTEGER
              ? (Object) parser.getDoubleValue()
              : (Object) parser.getLongValue();
      case VALUE_NUMBER_FLOAT -> parser.getDoubleValue();
      case VALUE_TRUE, VALUE_FALSE -> parser.getBooleanValue();
      case VALUE_NULL -> Nil.NONE;
      default -> throw invalid(parser.currentLocation());
    };
  }
}
