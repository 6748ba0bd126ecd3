package dev.kiln.sources.oci;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What a registry's {@code Bearer} challenge says of its token service.
 *
 * @param scopes the rights to ask for, which are none if the registry leaves that to the client
 */
record Challenge(String realm, String service, List<String> scopes) {
  /** A parameter, or a word on its own, which starts the challenge of another scheme. */
  private static final Pattern ITEM =
      Pattern.compile("([\\w-]++)(?:\\s*+=\\s*+(?:\"((?:[^\"\\\\]++|\\\\.)*+)\"|([^,\\s]*+)))?");

  /** Finds it among the challenges of a response's {@code WWW-Authenticate} headers. */
  static Optional<Challenge> bearer(List<String> headers) {
    Map<String, String> parameters = new HashMap<>();
    boolean found = false;
    for (Matcher item = ITEM.matcher(String.join(", ", headers)); item.find(); ) {
      String name = item.group(1).toLowerCase(Locale.ROOT);
      String value =
          item.group(2) == null ? item.group(3) : item.group(2).replaceAll("\\\\(.)", "$1");
      if (value == null && found) {
        break;
      } else if (value == null) {
        found = name.equals("bearer");
      } else if (found) {
        parameters.put(name, value);
      }
    }
    List<String> scopes =
        Arrays.stream(parameters.getOrDefault("scope", "").split(" ", -1))
            .filter(scope -> !scope.isEmpty())
            .toList();
    return found
        ? Optional.of(
            new Challenge(
                parameters.getOrDefault("realm", ""),
                parameters.getOrDefault("service", ""),
                scopes))
        : Optional.empty();
  }
}
