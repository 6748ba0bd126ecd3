package dev.kiln.view.render;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceSpec;
import dev.kiln.crds.Lookup;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.operator.render.Loader;

/** The secret values that a source's spec gives to its program. */
public final class SecretInputs {
  private SecretInputs() {}

  public static boolean exist(KclSourceSpec spec) {
    return spec.decryption() != null
        || areLookedUp(spec)
        || spec.argumentsFrom().stream()
            .anyMatch(from -> from.kind() == KclSourceSpec.ArgumentsFrom.Kind.SECRET);
  }

  public static boolean areLookedUp(KclSourceSpec spec) {
    return spec.lookups().stream().anyMatch(SecretInputs::isOfSecrets);
  }

  private static boolean isOfSecrets(Lookup lookup) {
    return lookup.apiVersion().equals("v1") && lookup.kind().equals("Secret");
  }

  /**
   * Returns the values of a source's {@code argumentsFrom} and looked-up Secrets that exist, and
   * fetches nothing.
   */
  public static Redactor read(Workbench bench, KclSource source, Surroundings around) {
    ObjectNode spec = Json.object();
    spec.putObject("source").put("inline", "");
    for (KclSourceSpec.ArgumentsFrom from : source.getSpec().argumentsFrom()) {
      ObjectNode entry = Json.MAPPER.valueToTree(from);
      spec.withArrayProperty("argumentsFrom").add(entry.put("optional", true));
    }
    for (Lookup lookup : source.getSpec().lookups()) {
      if (isOfSecrets(lookup)) {
        ObjectNode entry = Json.MAPPER.valueToTree(lookup);
        spec.withArrayProperty("lookups").add(entry.put("optional", true));
      }
    }
    return new Loader(
            bench.sources(), withSpec(source, spec), around.references(), around.lookups())
        .load()
        .redactor();
  }

  static KclSource withSpec(KclSource source, ObjectNode spec) {
    var other = new KclSource();
    other.setMetadata(source.getMetadata());
    other.setSpec(Json.MAPPER.convertValue(spec, KclSourceSpec.class));
    return other;
  }
}
