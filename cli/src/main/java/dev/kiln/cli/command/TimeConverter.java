package dev.kiln.cli.command;

import dev.kiln.crds.Durations;
import java.time.Duration;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads the value of a flag such as {@code --timeout 30s}. */
public final class TimeConverter implements ITypeConverter<Duration> {
  @Override
  public Duration convert(String text) {
    try {
      Duration time = Durations.parse(text);
      if (time.toSeconds() < 1) {
        throw new TypeConversionException("it must be at least 1s");
      }
      return time;
    } catch (IllegalArgumentException e) {
      throw new TypeConversionException(e.getMessage());
    }
  }
}
