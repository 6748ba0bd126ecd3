package dev.kiln.sources.sops;

import static java.util.Objects.requireNonNullElse;

import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Base64;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The types and the quotes that the YAML library of SOPS gives to scalars. */
final class YamlScalars {
  private static final Pattern INT =
      Pattern.compile("([-+]?)(?:0[xX](\\p{XDigit}+)|0[bB]([01]+)|0[oO]?([0-7]+)|(0|[1-9]\\d*))");
  private static final int[] RADIX_OF_GROUP = {0, 0, 16, 2, 8, 10};
  private static final Pattern FLOAT =
      Pattern.compile("[-+]?(\\.\\d++|\\d++(\\.\\d*+)?)([eE][-+]?\\d++)?");
  private static final Pattern TIME =
      Pattern.compile(
          "(\\d{4})-(\\d\\d?)-(\\d\\d?)(?:([Tt ])(\\d\\d?):(\\d\\d?):(\\d\\d?)(?:\\.(\\d+))?(Z|[-+]\\d\\d:\\d\\d)?)?");

  /** Strings that YAML 1.1 takes for something else. */
  private static final Pattern AMBIGUOUS =
      Pattern.compile(
          "[yYnN]|yes|Yes|YES|no|No|NO|on|On|ON|off|Off|OFF|[-+]?\\d[\\d_]*+(?::[0-5]?\\d)++(?:\\.[\\d_]*+)?");

  private static final Pattern NEEDS_QUOTES =
      Pattern.compile("^(?:[ #,\\[\\]{}&*!|>'\"%@`]|[-?]( |$)|---|\\.\\.\\.)|:( |$)| #| $");
  private static final Pattern UNPRINTABLE =
      Pattern.compile("[^\\t\\n -~\\xA0-\\uD7FF\\uE000-\\uFFFD]|[\\u2028\\u2029\\uFEFF]");
  private static final String ESCAPED = "\0\007\b\t\n\013\f\r\033\"\\\u0085\u00A0";
  private static final String ESCAPES = "0abtnvfre\"\\N_";
  private static final int BINARY_LINE = 70;

  private YamlScalars() {}

  /** Returns what a text without quotes stands for. */
  static Scalar read(String text) {
    return switch (text) {
      case "", "~", "null", "Null", "NULL" -> Scalar.NULL;
      case "true", "True", "TRUE" -> Scalar.of(true);
      case "false", "False", "FALSE" -> Scalar.of(false);
      case ".nan", ".NaN", ".NAN" -> Scalar.of(Double.NaN);
      case ".inf", ".Inf", ".INF", "+.inf", "+.Inf", "+.INF" -> Scalar.of(Double.POSITIVE_INFINITY);
      case "-.inf", "-.Inf", "-.INF" -> Scalar.of(Double.NEGATIVE_INFINITY);
      default ->
          "+-.0123456789".indexOf(text.charAt(0)) < 0
              ? Scalar.of(text)
              : time(text).or(() -> number(text.replace("_", ""))).orElse(Scalar.of(text));
    };
  }

  private static Optional<Scalar> number(String text) {
    Matcher whole = INT.matcher(text);
    if (whole.matches()) {
      int group = 2;
      while (whole.group(group) == null) {
        group++;
      }
      try {
        return Optional.of(
            Scalar.of(Long.parseLong(whole.group(1) + whole.group(group), RADIX_OF_GROUP[group])));
      } catch (NumberFormatException _) {
        // It has more than 64 bits, and may still be a float.
      }
    }
    return Optional.of(text)
        .filter(FLOAT.asMatchPredicate())
        .map(Double::parseDouble)
        .filter(Double::isFinite)
        .map(value -> Scalar.of(value.doubleValue()));
  }

  /** A time has a zone if, and only if, a T stands before it. */
  private static Optional<Scalar> time(String text) {
    Matcher time = TIME.matcher(text);
    if (!time.matches()
        || (time.group(4) != null && time.group(4).equals(" ") != (time.group(9) == null))) {
      return Optional.empty();
    }
    try {
      String nanos = (requireNonNullElse(time.group(8), "") + "000000000").substring(0, 9);
      String local =
          LocalDateTime.of(
                  part(time, 1),
                  part(time, 2),
                  part(time, 3),
                  part(time, 5),
                  part(time, 6),
                  part(time, 7),
                  Integer.parseInt(nanos))
              .format(DateTimeFormatter.ISO_LOCAL_DATE_TIME);
      String zone = requireNonNullElse(time.group(9), "Z").replaceFirst(".00:00", "Z");
      return Optional.of(new Scalar(Scalar.Type.TIME, local + zone));
    } catch (DateTimeException _) {
      return Optional.empty();
    }
  }

  private static int part(Matcher time, int group) {
    return Integer.parseInt(requireNonNullElse(time.group(group), "0"));
  }

  /**
   * Returns how a value is written. A block takes several lines, and has no last line break.
   *
   * @param parent the column of its key or its dash
   * @param indent the column for the lines of a block
   */
  static String write(Scalar scalar, int parent, int indent) {
    String text = scalar.text();
    return switch (scalar.type()) {
      case NULL -> "null";
      case INT, BOOL, TIME -> scalar.shown();
      case FLOAT ->
          switch (text) {
            case "NaN" -> ".nan";
            case "+Inf" -> ".inf";
            case "-Inf" -> "-.inf";
            default -> scalar.asFloat(-4, 5, "e%+03d");
          };
      case BYTES -> {
        String encoded = Base64.getEncoder().encodeToString(scalar.bytes());
        yield "!!binary "
            + (encoded.length() < BINARY_LINE
                ? encoded
                : block(encoded.replaceAll(".{1," + BINARY_LINE + "}", "$0\n"), parent, indent));
      }
      case STRING -> fitsBlock(text) ? block(text, parent, indent) : line(text);
    };
  }

  /** Returns a string on one line, with quotes if it needs them. */
  static String line(String text) {
    if (text.contains("\n")
        || text.contains("\t")
        || UNPRINTABLE.matcher(text).find()
        || read(text).type() != Scalar.Type.STRING
        || AMBIGUOUS.matcher(text).matches()) {
      return text.codePoints()
          .mapToObj(YamlScalars::escaped)
          .collect(Collectors.joining("", "\"", "\""));
    }
    return NEEDS_QUOTES.matcher(text).find() ? "'" + text.replace("'", "''") + "'" : text;
  }

  private static String escaped(int c) {
    int known = ESCAPED.indexOf(c);
    String text = Character.toString(c);
    if (known >= 0) {
      return "\\" + ESCAPES.charAt(known);
    } else if (!UNPRINTABLE.matcher(text).matches()) {
      return text;
    }
    return String.format(
        Locale.ROOT, c <= 0xFF ? "\\x%02X" : c <= 0xFFFF ? "\\u%04X" : "\\U%08X", c);
  }

  private static boolean fitsBlock(String text) {
    return text.contains("\n")
        && !text.contains(" \n")
        && !text.endsWith(" ")
        && !text.startsWith("\t")
        && !UNPRINTABLE.matcher(text).find();
  }

  private static String block(String text, int parent, int indent) {
    var block = new StringBuilder("|");
    if (text.startsWith(" ") || text.startsWith("\n")) {
      block.append(indent - parent);
    }
    boolean ended = text.endsWith("\n");
    block.append(!ended ? "-" : text.equals("\n") || text.endsWith("\n\n") ? "+" : "");
    for (String line : text.substring(0, text.length() - (ended ? 1 : 0)).split("\n", -1)) {
      block.append('\n').repeat(' ', line.isEmpty() ? 0 : indent).append(line);
    }
    return block.toString();
  }
}
