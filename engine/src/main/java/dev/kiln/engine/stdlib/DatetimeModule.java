package dev.kiln.engine.stdlib;

import dev.kiln.engine.eval.Call;
import dev.kiln.engine.eval.NativeModule;
import dev.kiln.engine.source.KclError;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The {@code datetime} module, on the host's clock. */
final class DatetimeModule {
  private static final String CLOCK = "([01][0-9]|2[0-3]):[0-5][0-9]";
  private static final Pattern TIMESTAMP =
      Pattern.compile(
          "([0-9]{4}-[0-9]{2}-[0-9]{2})[Tt ]"
              + CLOCK
              + ":([0-5][0-9]|60)(\\.[0-9]++)?([Zz]|[-+]"
              + CLOCK
              + ")");
  private static final Pattern DURATION =
      Pattern.compile(
          "P(?!$)(#Y)?(#M)?(#W)?(#D)?(T(?!$)(#H)?(#M)?(#S)?)?"
              .replace("#", "[0-9]++(\\.[0-9]++)?"));

  /** More seconds than this from 1970 are outside the years that a format can write. */
  private static final double FURTHEST = 1e12;

  private DatetimeModule() {}

  static NativeModule create() {
    return new NativeModule("datetime")
        .define("ticks() -> float", call -> now(call).toInstant().toEpochMilli() / 1000.0)
        .define("date() -> str", call -> format(call, now(call), "%F %T"))
        .define("today() -> str", call -> format(call, now(call), "%F %T.%s"))
        .define(
            "now(format: str = '%a %b %d %H:%M:%S %Y', ticks: float = None) -> str",
            call -> format(call, call.has(1) ? at(call, call.number(1)) : now(call), call.text(0)))
        .define("is_rfc3339(date: str) -> bool", call -> isTimestamp(call.text(0)))
        .define(
            "is_iso8601(date: str) -> bool",
            call -> isTimestamp(call.text(0)) || DURATION.matcher(call.text(0)).matches())
        .define(
            "validate(date: str, format: str) -> bool",
            call -> TimeFormat.matches(call.text(0), call.text(1), call.budget()));
  }

  private static ZonedDateTime now(Call call) {
    return ZonedDateTime.now(call.run().environment().host().clock());
  }

  private static String format(Call call, ZonedDateTime time, String format) {
    return call.result(TimeFormat.format(time, format, call.budget()));
  }

  private static ZonedDateTime at(Call call, double ticks) {
    if (!(Math.abs(ticks) < FURTHEST)) {
      throw new KclError("`ticks` is too far from the year 1970").hint("give seconds");
    }
    long seconds = (long) Math.floor(ticks);
    return Instant.ofEpochSecond(seconds, Math.round((ticks - seconds) * 1e9))
        .atZone(now(call).getZone());
  }

  private static boolean isTimestamp(String text) {
    Matcher parts = TIMESTAMP.matcher(text);
    if (!parts.matches()) {
      return false;
    }
    try {
      DateTimeFormatter.ISO_LOCAL_DATE.parse(parts.group(1));
      return true;
    } catch (DateTimeException _) {
      return false;
    }
  }
}
