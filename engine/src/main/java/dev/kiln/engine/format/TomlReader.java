package dev.kiln.engine.format;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.dataformat.toml.TomlFactory;
import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.diagnostic.TomlProblems;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.SourceFile;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.value.Dict;
import java.io.IOException;
import java.io.UncheckedIOException;

/** Reads TOML. */
public final class TomlReader {
  private TomlReader() {}

  /** Returns a file's top-level table. Dates and times become strings. */
  public static Dict read(SourceFile file, Budget budget) {
    budget.allocate(file.text().length(), 2);
    try (JsonParser parser = new TomlFactory().createParser(file.text())) {
      return (Dict) JsonReader.value(parser, parser.nextToken(), budget);
    } catch (JsonProcessingException e) {
      JsonLocation at = e.getLocation();
      Span place = at == null ? file.at(1, 1) : file.at(at.getLineNr(), at.getColumnNr());
      throw new KclError(
          "this is not valid TOML: "
              + TomlProblems.describe(e.getOriginalMessage(), place.place().text()),
          place);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
