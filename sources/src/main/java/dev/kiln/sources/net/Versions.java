package dev.kiln.sources.net;

import dev.kiln.sources.fetch.SourceException;
import java.util.Collection;
import java.util.Comparator;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.semver4j.Semver;
import org.semver4j.range.RangeList;
import org.semver4j.range.RangeListFactory;

/** Tags read as semantic versions. {@code v1.2} counts as {@code 1.2.0}. */
public final class Versions {
  private static final Pattern SHORT = Pattern.compile("v?(\\d+)(\\.\\d+)?(\\.\\d+)?([-+_].+)?");
  private static final Pattern TERM =
      Pattern.compile(
          "\\|\\||-|(?:[<>]=?|[=^~])?(?:\\d+|[xX*])(?:\\.(?:\\d+|[xX*])){0,2}(?:[-+][\\w.+-]+)?");

  private Versions() {}

  public static Optional<Semver> parse(String tag) {
    Matcher parts = SHORT.matcher(tag);
    if (!parts.matches()) {
      return Optional.empty();
    }
    String version =
        parts.group(1)
            + (parts.group(2) == null ? ".0" : parts.group(2))
            + (parts.group(3) == null ? ".0" : parts.group(3))
            // An OCI tag cannot hold a plus sign, and has an underscore for it.
            + (parts.group(4) == null ? "" : parts.group(4).replace('_', '+'));
    return Optional.ofNullable(Semver.parse(version));
  }

  /** Returns the highest tag in a range. A pre-release counts only if the range names one. */
  public static String highest(Collection<String> tags, String range) {
    return findHighest(tags, range)
        .orElseThrow(() -> SourceException.unavailable("no tag is in the range `" + range + "`"));
  }

  /** Does the same, and returns nothing if no tag is in the range. */
  public static Optional<String> findHighest(Collection<String> tags, String range) {
    String normal =
        range
            .replace(',', ' ')
            .replace("||", " || ")
            .replaceAll("([<>=^~])\\s+", "$1")
            .replaceAll("(^|[\\s<>=^~])v(?=\\d)", "$1")
            .strip();
    // The library skips a term that it cannot read, which would widen the range.
    if (!Pattern.compile("\\s+").splitAsStream(normal).allMatch(TERM.asMatchPredicate())) {
      throw SourceException.invalid(
          "`" + range + "` is not a version range, such as `1.x` or `>=1.2.0 <2.0.0`");
    }
    RangeList ranges = RangeListFactory.create(normal, normal.matches(".*\\d-\\w.*"));
    return tags.stream()
        .filter(tag -> parse(tag).filter(ranges::isSatisfiedBy).isPresent())
        .max(
            Comparator.<String, Semver>comparing(tag -> parse(tag).orElseThrow())
                .thenComparing(Comparator.naturalOrder()));
  }
}
