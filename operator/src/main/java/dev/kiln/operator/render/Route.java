package dev.kiln.operator.render;

import dev.kiln.sources.Sources;
import dev.kiln.sources.fetch.Fetched;
import dev.kiln.sources.fetch.Keychain;
import dev.kiln.sources.fetch.Remote;
import java.time.Duration;

/** How a {@link Loader} reaches remotes. A command may have their files, or withhold logins. */
public interface Route {
  Route DIRECT = new Route() {};

  /** Returns the tree of a source or a mount, given the credentials that there are for it. */
  default Fetched fetch(Remote remote, Keychain keychain, Sources sources, Duration maxAge) {
    return sources.fetch(remote, keychain, maxAge);
  }

  /** Returns the credentials for a program's dependencies, given all that there are. */
  default Keychain forDependencies(Keychain keychain) {
    return keychain;
  }
}
