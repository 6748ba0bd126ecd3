package dev.kiln.cli.plan;

import dev.kiln.sources.fetch.Address;
import dev.kiln.sources.fetch.Credentials;
import dev.kiln.sources.fetch.Keychain;
import dev.kiln.sources.fetch.Remote;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Keeps logins to the URLs that the base names. The base is rendered first, and every URL that it
 * reaches is noted: those of sources, mounts, dependencies and submodules alike.
 */
final class Logins {
  /** The cache serves what a login has fetched only to the identity that fetched it. */
  private static final String NOBODY = "nobody";

  private final Set<String> named = ConcurrentHashMap.newKeySet();
  private final Set<String> inPlainText = ConcurrentHashMap.newKeySet();

  /** Notes a remote that the base names, also if it is never fetched. */
  void name(Remote remote) {
    named.add(key(remote.address()));
    if (remote instanceof Remote.Chart chart) {
      named.add(key(Address.parse(chart.repository())));
    }
    if (isInsecure(remote)) {
      inPlainText.add(key(remote.address()));
    }
  }

  /** Returns the logins for a remote. Only the base may have them sent without TLS. */
  Keychain forRemote(Remote remote, Keychain keychain, boolean trusted) {
    boolean downgraded = isInsecure(remote) && !inPlainText.contains(key(remote.address()));
    return limit(downgraded && !trusted ? Keychain.NONE : keychain, trusted);
  }

  /** Returns a keychain that notes its addresses for the base, and else serves only those. */
  Keychain limit(Keychain keychain, boolean trusted) {
    return new Keychain() {
      private boolean serves(Address address) {
        if (trusted) {
          named.add(key(address));
        }
        return named.contains(key(address));
      }

      @Override
      public Credentials credentials(Address address) {
        return serves(address) ? keychain.credentials(address) : Credentials.NONE;
      }

      @Override
      public Credentials certificates(Address address) {
        return serves(address) ? keychain.certificates(address) : Credentials.NONE;
      }

      @Override
      public String identity(Address address) {
        return serves(address) ? keychain.identity(address) : NOBODY;
      }
    };
  }

  private static boolean isInsecure(Remote remote) {
    return (remote instanceof Remote.Oci oci && oci.insecure())
        || (remote instanceof Remote.Chart chart && chart.insecure());
  }

  private static String key(Address address) {
    return address.toString().replaceFirst("(\\.git)?/*$", "");
  }
}
