package dev.kiln.operator.render;

import dev.kiln.crds.ReleaseLog;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.sources.fetch.Digests;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a render was made from, besides the spec.
 *
 * @param arguments the values of {@code argumentsFrom}
 * @param causes null if the source has no lookups
 * @param secrets the values that were decrypted, and those of the Secrets that were looked up
 * @param derivedSecrets the rendered Secrets whose data is made from values of the cluster
 * @param draw null if the program used neither the clock nor a random id
 */
public record Inputs(
    Reads reads,
    Map<String, String> arguments,
    ReleaseLog.@Nullable Causes causes,
    List<String> secrets,
    Set<ObjectId> derivedSecrets,
    @Nullable Draw draw) {
  public static final Inputs NONE = of(Reads.NONE);

  /** Returns the inputs of a program that read only files. */
  public static Inputs of(Reads reads) {
    return new Inputs(reads, Map.of(), null, List.of(), Set.of(), null);
  }

  /** Returns a digest of the values that came from the cluster. */
  public String argumentsDigest() {
    return Digests.key(
        Stream.concat(
                new TreeMap<>(arguments)
                    .entrySet().stream()
                        .flatMap(entry -> Stream.of(entry.getKey(), entry.getValue())),
                Stream.ofNullable(causes).map(ReleaseLog.Causes::lookups))
            .toArray(String[]::new));
  }

  /** Tells whether the objects may hold anything that was made from a secret input. */
  public boolean mayBeSecret() {
    return !arguments.isEmpty() || !secrets.isEmpty();
  }

  @Override
  public String toString() {
    return "the inputs of a render";
  }
}
