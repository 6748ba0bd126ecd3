package dev.kiln.sources.oci;

import dev.kiln.sources.fetch.Credentials;
import dev.kiln.sources.fetch.SourceException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The credentials for one registry, looked up when it first asks for them. A public package needs
 * none, so a credential helper's failure counts only once the registry has denied access.
 */
final class Login {
  private final Supplier<Credentials> lookUp;
  private @Nullable Credentials found;
  private String trouble = "";

  Login(Supplier<Credentials> lookUp) {
    this.lookUp = lookUp;
  }

  synchronized Credentials credentials() {
    if (found == null) {
      try {
        found = lookUp.get();
      } catch (SourceException e) {
        if (e.kind() != SourceException.Kind.UNAVAILABLE) {
          throw e;
        }
        trouble = "; " + e.getMessage();
        found = Credentials.NONE;
      }
    }
    return found;
  }

  /** Returns the failure for a status that denies access. */
  synchronized SourceException denial(int status) {
    boolean given =
        credentials().authorization().isPresent()
            || credentials().get(Credentials.Part.IDENTITY_TOKEN).isPresent();
    String why =
        given ? "refused the credentials" : "requires authentication, or has no such repository";
    return SourceException.unavailable("the registry " + why + " (HTTP " + status + ")" + trouble);
  }
}
