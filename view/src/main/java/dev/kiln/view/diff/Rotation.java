package dev.kiln.view.diff;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceSpec.ArgumentsFrom.Kind;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ManagedFields;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.operator.observe.Preview.Entry;
import dev.kiln.operator.render.References;
import dev.kiln.view.render.SecretInputs;
import dev.kiln.view.status.Conditions;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;

/**
 * A change of a source's Secrets that may not be applied yet. The objects that are older may hold
 * the earlier values, which no one knows any more, in any of their texts.
 */
public record Rotation(Instant time) {
  public static final Rotation NONE = new Rotation(Instant.MIN);

  /** For objects of which it is not known what they made of their Secrets. */
  static final Rotation UNKNOWN = new Rotation(Instant.MAX);

  public static Rotation of(KclSource source, References references) {
    if (!source.getSpec().suspend() && Conditions.ready(source).holds()) {
      return NONE;
    } else if (SecretInputs.areLookedUp(source.getSpec())) {
      return UNKNOWN;
    }
    return source.getSpec().argumentsFrom().stream()
        .filter(from -> from.kind() == Kind.SECRET)
        .map(from ->
            references
                .find(Kind.SECRET, from.name())
                .flatMap(secret -> ManagedFields.of(secret).changed())
                .orElse(Instant.MAX))
        .max(Comparator.naturalOrder())
        .map(Rotation::new)
        .orElse(NONE);
  }

  /**
   * Returns a live object with a mask for each text that the rendered one lacks, if it is older.
   */
  public ObjectNode hide(ObjectId id, ObjectNode live, ObjectNode rendered) {
    Instant applied = ManagedFields.of(live).applied().orElse(null);
    return Objects.requireNonNull(hide(new Entry(id, null, "", live, rendered, applied)).before());
  }

  /** Masks the texts that an older object loses. */
  Entry hide(Entry change) {
    ObjectNode before = change.before();
    if (before == null || change.applied() == null || change.applied().isAfter(time)) {
      return change;
    }
    Set<String> kept = new HashSet<>();
    kept.add(before.path("apiVersion").asText());
    kept.add(change.id().kind());
    kept.add(change.id().namespace());
    kept.add(change.id().name());
    if (change.after() != null) {
      collect(change.after(), kept);
    }
    return new Entry(
        change.id(),
        change.action(),
        change.reason(),
        maskedMembers(before, kept),
        change.after(),
        change.applied());
  }

  private static void collect(JsonNode value, Set<String> texts) {
    if (value.isTextual()) {
      texts.add(value.asText());
    }
    value.forEach(member -> collect(member, texts));
  }

  private static ObjectNode maskedMembers(ObjectNode object, Set<String> kept) {
    ObjectNode masked = Json.object();
    object.forEachEntry((key, member) -> masked.set(key, masked(member, kept)));
    return masked;
  }

  private static JsonNode masked(JsonNode value, Set<String> kept) {
    if (value instanceof ObjectNode object) {
      return maskedMembers(object, kept);
    } else if (value.isArray()) {
      return Json.MAPPER
          .createArrayNode()
          .addAll(value.valueStream().map(member -> masked(member, kept)).toList());
    }
    return value.isTextual() && !kept.contains(value.asText())
        ? TextNode.valueOf(Redactor.MASK + " (before)")
        : value;
  }
}
