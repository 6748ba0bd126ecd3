package dev.kiln.sources.fetch;

import dev.kiln.engine.tree.TreePaths;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The paths at which Flux's source-controller serves artifacts: {@code /KIND/NAMESPACE/NAME/FILE}.
 * It asks for no login, so whoever fetches from it has to keep namespaces apart.
 */
public final class FluxStorage {
  private static final Pattern PATH =
      Pattern.compile(
          "(?s)(?:gitrepository|ocirepository|bucket|helmchart|helmrepository|externalartifact)"
              + "/([^/]+)/[^/]+/.+");

  private FluxStorage() {}

  /** Returns the namespace whose artifact an address would be, if its server is Flux's. */
  public static Optional<String> namespace(Address address) {
    // Flux's file server resolves `..` and `//`, also where they were escaped.
    String path =
        TreePaths.normalize(address.path().replaceFirst("^/+", ""))
            .orElseThrow(() -> SourceException.invalid("the URL's path leaves its server's root"));
    Matcher parts = PATH.matcher(path);
    return parts.matches() ? Optional.of(parts.group(1)) : Optional.empty();
  }
}
