package dev.kiln.operator.render;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kiln.crds.KclSourceSpec.ArgumentsFrom.Kind;
import dev.kiln.crds.Reason;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.sources.fetch.Digests;
import dev.kiln.sources.sops.AgeKeys;
import dev.kiln.sources.sops.Decryption;
import dev.kiln.sources.sops.SopsException;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The age identities of {@code spec.decryption}.
 *
 * @param digest is equal for equal keys
 */
record Keys(@Nullable Decryption decryption, String digest) {
  static final Keys NONE = new Keys(null, "");
  private static final String SUFFIX = ".agekey";

  /** Reads a Secret, or throws {@link FailureException}. */
  static Keys of(References references, String secret) {
    String subject = "the Secret " + secret + " of spec.decryption";
    Data data =
        Data.find(references, Kind.SECRET, secret)
            .orElseThrow(() ->
                Failure.temporary(
                        Reason.DECRYPTION_FAILED,
                        subject
                            + " does not exist in the KclSource's namespace. In a command, SOPS_AGE_KEY or SOPS_AGE_KEY_FILE can take its place")
                    .exception());
    Map<String, String> texts = new TreeMap<>();
    data.values()
        .forEach((name, bytes) -> {
          if (name.endsWith(SUFFIX)) {
            texts.put(name, new String(bytes, UTF_8));
          }
        });
    if (texts.isEmpty()) {
      throw Failure.permanent(
              Reason.DECRYPTION_FAILED, subject + " has no entry whose name ends in " + SUFFIX)
          .exception();
    }
    try {
      return new Keys(
          new Decryption(AgeKeys.parse(texts)), Digests.key(texts.values().toArray(String[]::new)));
    } catch (SopsException e) {
      throw Failure.permanent(Reason.DECRYPTION_FAILED, subject + ": " + e.getMessage())
          .exception();
    }
  }
}
