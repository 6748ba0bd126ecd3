package dev.kiln.operator.plan;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.operator.manifest.Copies;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.Resource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * Keeps the copies of a generated value equal. A chart may put one password or certificate into a
 * Secret and into another field. If that field is made later, or the text around the copy is
 * edited, it needs the live Secret's value, and not the one that the latest run of the chart came
 * up with.
 */
public final class SharedValues {
  private SharedValues() {}

  /**
   * Returns a target whose generated fields agree with the live Secrets.
   *
   * @param read gives the live object at a path, or an empty one; it is asked only about those that
   *     matter
   */
  public static Target agreeing(Target target, Function<String, JsonNode> read) {
    if (target.originals().isEmpty()) {
      return target;
    }
    Manifest manifest = target.manifest();
    Map<String, JsonNode> known = new HashMap<>();
    Function<String, JsonNode> live = path -> known.computeIfAbsent(path, read);
    ObjectNode object = manifest.object();
    List<String> kept = new ArrayList<>();
    for (String field : manifest.generated()) {
      String rendered = Copies.read(manifest.id(), object, field);
      // A whole copy is of the longest value that fits. A pattern is made of the shortest ones.
      boolean patterned = manifest.patterns().containsKey(field);
      String text = rendered;
      List<String> parts = new ArrayList<>();
      for (Copies.Original original :
          patterned ? target.originals() : target.originals().reversed()) {
        if (Copies.has(text, original.value())) {
          JsonNode secret = live.apply(Resource.SECRETS.path(original.secret()));
          if (secret.at(original.pointer()).isTextual()) {
            parts.add(Copies.read(original.secret(), secret, original.pointer()));
            text = Copies.replace(text, original.value(), parts.getLast());
          }
        }
      }
      if (!text.equals(rendered)) {
        Copies.write(manifest.id(), object, field, text);
      }
      if (!patterned || !mayRewrite(target, field, text, parts, live.apply(target.path()))) {
        kept.add(field);
      }
    }
    return target.with(manifest.withGeneratedValues(object, kept));
  }

  /**
   * Tells whether writing a field would change only the text around its generated parts. It would
   * change more if a part has no live value, or if the live field was given another.
   */
  private static boolean mayRewrite(
      Target target, String field, String agreed, List<String> parts, JsonNode live) {
    String place = LiveValues.places(target.manifest(), live).get(field);
    if (place == null || parts.isEmpty()) {
      return false;
    }
    String present = Copies.read(target.id(), live, place);
    return parts.stream().allMatch(part -> !part.isEmpty() && Copies.has(present, part))
        && target.originals().stream()
            .allMatch(original ->
                parts.contains(original.value()) || !Copies.has(agreed, original.value()));
  }
}
