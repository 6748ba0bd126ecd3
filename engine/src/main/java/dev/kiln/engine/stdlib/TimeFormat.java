package dev.kiln.engine.stdlib;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.source.KclError;
import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.format.SignStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.IsoFields;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalField;
import java.time.temporal.TemporalQueries;
import java.time.temporal.WeekFields;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.LongStream;

/** Formats of the kind that {@code strftime} takes. */
final class TimeFormat {
  private static final Pattern ITEM =
      Pattern.compile("%([-_0]?)(\\.?[369]?f|:z|.)|[^%]+|%", Pattern.DOTALL);

  private static final Map<String, String> COMPOSITES =
      Map.of(
          "F", "%Y-%m-%d",
          "T", "%H:%M:%S",
          "X", "%H:%M:%S",
          "R", "%H:%M",
          "D", "%m/%d/%y",
          "x", "%m/%d/%y",
          "r", "%I:%M:%S %p",
          "c", "%a %b %e %T %Y",
          "+", "%FT%T%.f%:z");

  private final DateTimeFormatterBuilder builder =
      new DateTimeFormatterBuilder().parseCaseInsensitive();
  private final boolean parsing;

  private TimeFormat(boolean parsing) {
    this.parsing = parsing;
  }

  static String format(ZonedDateTime time, String format, Budget budget) {
    return new TimeFormat(false).compile(format, budget).format(time);
  }

  /** Tells whether a text is a whole date, or a time of day, in a format. */
  static boolean matches(String text, String format, Budget budget) {
    try {
      TemporalAccessor parsed = new TimeFormat(true).compile(format, budget).parse(text);
      return parsed.query(TemporalQueries.localDate()) != null
          || parsed.query(TemporalQueries.localTime()) != null
          || parsed.isSupported(ChronoField.INSTANT_SECONDS);
    } catch (DateTimeException _) {
      return false;
    }
  }

  private DateTimeFormatter compile(String format, Budget budget) {
    budget.allocate(format.length(), 256);
    add(format);
    return builder.toFormatter(Locale.US).withResolverStyle(ResolverStyle.STRICT);
  }

  private void add(String format) {
    for (Matcher item = ITEM.matcher(format); item.find(); ) {
      String code = item.group(2);
      if (code == null) {
        builder.appendLiteral(item.group());
      } else if (COMPOSITES.containsKey(code)) {
        add(COMPOSITES.get(code));
      } else {
        field(code, item.group(1));
      }
    }
  }

  private void field(String code, String padding) {
    String spaced = padding.isEmpty() ? "_" : padding;
    switch (code) {
      case "Y" -> number(ChronoField.YEAR, 4, padding);
      case "G" -> number(IsoFields.WEEK_BASED_YEAR, 4, padding);
      case "y" -> builder.appendValueReduced(ChronoField.YEAR, 2, 2, 1969);
      case "m" -> number(ChronoField.MONTH_OF_YEAR, 2, padding);
      case "d" -> number(ChronoField.DAY_OF_MONTH, 2, padding);
      case "e" -> number(ChronoField.DAY_OF_MONTH, 2, spaced);
      case "j" -> number(ChronoField.DAY_OF_YEAR, 3, padding);
      case "u" -> number(ChronoField.DAY_OF_WEEK, 1, padding);
      case "w" -> builder.appendText(ChronoField.DAY_OF_WEEK, weekdayNumbers());
      case "V" -> number(IsoFields.WEEK_OF_WEEK_BASED_YEAR, 2, padding);
      case "U" -> number(WeekFields.of(DayOfWeek.SUNDAY, 7).weekOfYear(), 2, padding);
      case "W" -> number(WeekFields.of(DayOfWeek.MONDAY, 7).weekOfYear(), 2, padding);
      case "H" -> number(ChronoField.HOUR_OF_DAY, 2, padding);
      case "k" -> number(ChronoField.HOUR_OF_DAY, 2, spaced);
      case "I" -> number(ChronoField.CLOCK_HOUR_OF_AMPM, 2, padding);
      case "l" -> number(ChronoField.CLOCK_HOUR_OF_AMPM, 2, spaced);
      case "M" -> number(ChronoField.MINUTE_OF_HOUR, 2, padding);
      case "S" -> number(ChronoField.SECOND_OF_MINUTE, 2, padding);
      case "s" -> builder.appendValue(ChronoField.INSTANT_SECONDS);
      case "f" -> number(ChronoField.NANO_OF_SECOND, 9, padding);
      case ".f" -> builder.appendFraction(ChronoField.NANO_OF_SECOND, 0, 9, true);
      case "3f", "6f", "9f", ".3f", ".6f", ".9f" -> {
        int digits = code.charAt(code.length() - 2) - '0';
        builder.appendFraction(ChronoField.NANO_OF_SECOND, digits, digits, code.startsWith("."));
      }
      case "a" -> builder.appendPattern("EEE");
      case "A" -> builder.appendPattern("EEEE");
      case "b", "h" -> builder.appendPattern("MMM");
      case "B" -> builder.appendPattern("MMMM");
      case "p" -> builder.appendPattern("a");
      case "P" -> builder.appendText(ChronoField.AMPM_OF_DAY, Map.of(0L, "am", 1L, "pm"));
      case "z", ":z", "Z" ->
          builder.appendPattern(parsing ? "[XXX][XX]" : code.equals("z") ? "xx" : "xxx");
      case "n" -> builder.appendLiteral('\n');
      case "t" -> builder.appendLiteral('\t');
      case "%" -> builder.appendLiteral('%');
      default -> throw new KclError("a time format has no field `%" + code + "`");
    }
  }

  private static Map<Long, String> weekdayNumbers() {
    return LongStream.rangeClosed(1, 7)
        .boxed()
        .collect(Collectors.toMap(day -> day, day -> Long.toString(day % 7)));
  }

  private void number(TemporalField field, int width, String padding) {
    if (parsing) {
      if (padding.equals("_")) {
        builder.appendPattern("[ ]");
      }
      // A section of its own keeps the field from leaving digits to its neighbours.
      builder.append(
          new DateTimeFormatterBuilder()
              .appendValue(field, 1, width, SignStyle.NOT_NEGATIVE)
              .toFormatter(Locale.US));
    } else if (padding.equals("_")) {
      builder.padNext(width).appendValue(field);
    } else {
      builder.appendValue(field, padding.equals("-") ? 1 : width, 10, SignStyle.NORMAL);
    }
  }
}
