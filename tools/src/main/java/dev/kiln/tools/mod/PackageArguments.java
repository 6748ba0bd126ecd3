package dev.kiln.tools.mod;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kiln.sources.fetch.SourceException;
import dev.kiln.tools.mod.PackageReference.Origin;
import java.net.URLDecoder;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Reads the many ways in which a command line of {@code kcl mod} can name a package. */
public final class PackageArguments {
  private static final List<String> ORIGINS = List.of("git", "oci", "path");
  private static final List<String> REFS = List.of("tag", "commit", "branch");

  private PackageArguments() {}

  /**
   * Reads a command line.
   *
   * @param flags by their names without dashes: {@code git}, {@code oci}, {@code path}, {@code
   *     tag}, {@code commit}, {@code branch} and {@code package}
   * @throws SourceException if they name no package, or contradict each other
   */
  public static PackageReference parse(String argument, Map<String, String> flags) {
    Map<String, String> given = new HashMap<>();
    flags.forEach((key, value) -> give(given, key, value));
    classify(argument, given);
    String place =
        only(
            ORIGINS,
            given,
            "give one place for the package: a URL, a path, or one of --git, --oci and --path");
    Origin origin =
        place.isEmpty() ? Origin.REGISTRY : Origin.valueOf(place.toUpperCase(Locale.ROOT));
    String location = given.getOrDefault(place, "");
    if (origin == Origin.OCI || origin == Origin.GIT) {
      location = withoutQuery(location, given);
      require(
          !location.matches("(?is)https?://[^/]*@.*|\\w+://[^/]*:[^/]*@.*"),
          "the URL holds a login, which all who read kcl.mod would get; use git's credential helper, or `docker login`");
    }
    location = origin == Origin.OCI ? repository(location, given) : location;
    String[] spec = given.getOrDefault("package", "").split(":", 2);
    require(
        spec[0].isEmpty() ? origin != Origin.REGISTRY : PackageReference.isName(spec[0]),
        "name a package, as NAME, NAME:VERSION, a URL or a path");
    String version = spec.length > 1 ? spec[1] : "";
    if (origin == Origin.REGISTRY) {
      give(given, "tag", version);
    }
    String refKey = only(REFS, given, "give only one of --tag, --commit and --branch");
    require(
        refKey.isEmpty() || origin == Origin.GIT || (refKey.equals("tag") && origin != Origin.PATH),
        "--"
            + refKey
            + " cannot go with "
            + (origin == Origin.PATH ? "a path" : "a registry")
            + "; name a repository with --git");
    return new PackageReference(
        origin, location, spec[0], version, refKey, given.getOrDefault(refKey, ""));
  }

  private static void classify(String argument, Map<String, String> given) {
    if (argument.startsWith("oci://")) {
      give(given, "oci", argument);
    } else if (argument.matches("(git|ssh)://.*|[\\w.-]+@[\\w.-]+:.*|\\w+://.*\\.git/?(\\?.*)?")) {
      // For kcl, git:// only says what kind of repository follows.
      give(given, "git", argument.replaceFirst("^git://", "https://"));
    } else if (argument.startsWith("file://")) {
      boolean isRepository = REFS.stream().anyMatch(given::containsKey);
      give(
          given,
          isRepository ? "git" : "path",
          isRepository ? argument : argument.substring("file://".length()));
    } else if (argument.contains("://")) {
      throw SourceException.invalid("say what the URL is, with --git or --oci before it");
    } else {
      give(
          given,
          argument.matches("\\..*|.*/.*|.*\\.(tar|tgz|tar\\.gz)") ? "path" : "package",
          argument);
    }
  }

  private static String withoutQuery(String url, Map<String, String> given) {
    String[] parts = url.split("\\?", 2);
    for (String pair : parts.length > 1 ? parts[1].split("&", -1) : new String[0]) {
      String[] sides = pair.split("=", 2);
      require(
          sides.length == 2
              && (REFS.contains(sides[0]) || sides[0].equals("mod"))
              && !sides[1].matches(".*%(?!\\p{XDigit}{2}).*"),
          "a URL may end only in ?tag=…, ?commit=…, ?branch=… or ?mod=…");
      give(
          given,
          sides[0].equals("mod") ? "package" : sides[0],
          URLDecoder.decode(sides[1].replace("+", "%2B"), UTF_8));
    }
    return parts[0];
  }

  /** Takes a tag off the end, where other tools have it. */
  private static String repository(String url, Map<String, String> given) {
    String bare = url.replaceAll("^(oci|https?)://|/+$", "");
    require(
        !bare.contains("@sha256:"),
        "kcl.mod cannot name a digest; give a tag, and the lock holds its content");
    require(bare.matches("[^/@]+/[^@]+"), "an OCI URL is oci://HOST/REPOSITORY");
    int colon = bare.indexOf(':', bare.indexOf('/'));
    give(given, "tag", colon < 0 ? "" : bare.substring(colon + 1));
    return "oci://" + (colon < 0 ? bare : bare.substring(0, colon));
  }

  private static void give(Map<String, String> given, String key, String value) {
    String earlier = value.isEmpty() ? null : given.put(key, value);
    require(
        earlier == null || earlier.equals(value),
        "the " + key + " is given twice, and differently");
  }

  private static String only(List<String> keys, Map<String, String> given, String complaint) {
    List<String> present = keys.stream().filter(given::containsKey).toList();
    require(present.size() < 2, complaint);
    return present.isEmpty() ? "" : present.getFirst();
  }

  private static void require(boolean condition, String message) {
    if (!condition) {
      throw SourceException.invalid(message);
    }
  }
}
