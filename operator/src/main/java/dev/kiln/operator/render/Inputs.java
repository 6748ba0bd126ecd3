package dev.kiln.operator.render;

import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.sources.fetch.Digests;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * What a render was made from, besides the spec.
 *
 * @param arguments the values that came from the cluster
 * @param derivedSecrets the rendered Secrets whose data is made from any of those
 */
public record Inputs(Reads reads, Map<String, String> arguments, Set<ObjectId> derivedSecrets) {
  public static final Inputs NONE = new Inputs(Reads.NONE, Map.of(), Set.of());

  public String argumentsDigest() {
    return Digests.key(
        new TreeMap<>(arguments)
            .entrySet().stream()
                .flatMap(entry -> Stream.of(entry.getKey(), entry.getValue()))
                .toArray(String[]::new));
  }

  @Override
  public String toString() {
    return "the inputs of a render";
  }
}
