package dev.kiln.sources.oci;

import dev.kiln.sources.fetch.Digests;
import dev.kiln.sources.store.Cache;
import java.util.Optional;

/** The sums that {@code kcl mod push} puts in manifests, as notes beside their cached trees. */
public final class DeclaredSums {
  static final String ANNOTATION = "org.kcllang.package.sum";

  private static final String NONE = "none";

  private DeclaredSums() {}

  /** Returns the sum of the tree with this key, if its manifest was seen and has one. */
  public static Optional<String> of(Cache cache, String tree) {
    return cache.note(key(tree)).filter(sum -> !sum.equals(NONE));
  }

  static boolean isKnown(Cache cache, String tree) {
    return cache.note(key(tree)).isPresent();
  }

  static void keep(Cache cache, String tree, String declared) {
    cache.keepNote(key(tree), declared.matches("[A-Za-z0-9+/]{43}=") ? declared : NONE);
  }

  private static String key(String tree) {
    return Digests.key("declared sum", tree);
  }
}
