package dev.kiln.operator.plan;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.operator.manifest.ManagedFields;
import dev.kiln.operator.manifest.ObjectId;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;

/**
 * The fields that a manifest only reserves, and that someone else fills: an aggregated
 * ClusterRole's rules, a CA bundle that is injected, and the suspension of a KclSource by hand.
 */
final class Injected {
  private static final String CA_BUNDLE = "caBundle";

  /** A field, by its parent in the rendered object and its JSON pointer in the live one. */
  record Field(JsonNode parent, String name, String pointer) {}

  private Injected() {}

  static boolean concerns(ObjectId id) {
    return id.isCrd()
        || id.isSource()
        || id.group().equals(ObjectId.ADMISSION)
        || id.kind().equals("ClusterRole")
        || id.kind().equals("APIService");
  }

  static List<Field> of(ObjectId id, ObjectNode rendered, JsonNode live) {
    List<Field> fields = new ArrayList<>();
    if (id.is(ObjectId.RBAC, "ClusterRole")
        && rendered.has("aggregationRule")
        && !live.path("rules").isEmpty()) {
      fields.add(new Field(rendered, "rules", "/rules"));
    } else if (id.isSource() && rendered.has("spec") && isSuspendedByOthers(rendered, live)) {
      fields.add(new Field(rendered.path("spec"), "suspend", "/spec/suspend"));
    } else if (id.isCrd()) {
      String config = "/spec/conversion/webhook/clientConfig";
      addBundle(rendered.at(config), live, config, fields);
    } else if (id.is("apiregistration.k8s.io", "APIService")) {
      addBundle(rendered.path("spec"), live, "/spec", fields);
    } else if (id.group().equals(ObjectId.ADMISSION)) {
      JsonNode hooks = live.path("webhooks");
      for (JsonNode hook : rendered.path("webhooks")) {
        for (int i = 0; i < hooks.size(); i++) {
          if (hooks.get(i).path("name").equals(hook.path("name"))) {
            addBundle(hook.path("clientConfig"), live, "/webhooks/" + i + "/clientConfig", fields);
          }
        }
      }
    }
    return fields;
  }

  /** A {@code suspend: false} by hand gives way to a program that suspends. */
  private static boolean isSuspendedByOthers(JsonNode rendered, JsonNode live) {
    return ManagedFields.of(live).belongsToOthers(JsonPointer.compile("/spec/suspend"))
        && (live.at("/spec/suspend").asBoolean() || !rendered.at("/spec/suspend").asBoolean());
  }

  private static void addBundle(
      JsonNode rendered, JsonNode live, String parent, List<Field> fields) {
    String pointer = parent + "/" + CA_BUNDLE;
    if (rendered.isObject()
        && !isCertificate(rendered.path(CA_BUNDLE))
        && ManagedFields.of(live).belongsToOthers(JsonPointer.compile(pointer))) {
      fields.add(new Field(rendered, CA_BUNDLE, pointer));
    }
  }

  private static boolean isCertificate(JsonNode bundle) {
    try {
      return new String(Base64.getMimeDecoder().decode(bundle.asText("")), UTF_8)
          .contains("-----BEGIN");
    } catch (IllegalArgumentException e) {
      return false;
    }
  }
}
