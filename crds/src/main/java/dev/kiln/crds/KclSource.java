package dev.kiln.crds;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import io.fabric8.crd.generator.annotation.AdditionalPrinterColumn;
import io.fabric8.generator.annotation.Required;
import io.fabric8.kubernetes.api.model.Namespaced;
import io.fabric8.kubernetes.client.CustomResource;
import io.fabric8.kubernetes.model.annotation.Group;
import io.fabric8.kubernetes.model.annotation.Plural;
import io.fabric8.kubernetes.model.annotation.ShortNames;
import io.fabric8.kubernetes.model.annotation.Singular;
import io.fabric8.kubernetes.model.annotation.Version;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A KCL program whose objects Kiln keeps in the cluster. */
@Group("kiln.dev")
@Version("v1alpha1")
@Singular("kclsource")
@Plural("kclsources") // Else each instance derives it, by regular expressions.
@ShortNames("kcl")
@AdditionalPrinterColumn(
    name = "Ready",
    jsonPath = ".status.conditions[?(@.type==\"Ready\")].status")
@AdditionalPrinterColumn(
    name = "Reason",
    jsonPath = ".status.conditions[?(@.type==\"Ready\")].reason")
@AdditionalPrinterColumn(
    name = "Objects",
    jsonPath = ".status.objectCount",
    type = AdditionalPrinterColumn.Type.INTEGER)
@AdditionalPrinterColumn(name = "Revision", jsonPath = ".status.lastAppliedRevision", priority = 1)
@AdditionalPrinterColumn(
    name = "Suspended",
    jsonPath = ".spec.suspend",
    type = AdditionalPrinterColumn.Type.BOOLEAN,
    priority = 1)
@AdditionalPrinterColumn(
    name = "Message",
    jsonPath = ".status.conditions[?(@.type==\"Ready\")].message",
    priority = 1)
@AdditionalPrinterColumn(
    name = "Age",
    jsonPath = ".metadata.creationTimestamp",
    type = AdditionalPrinterColumn.Type.DATE)
@JsonDeserialize(using = SourceDecoder.class)
public final class KclSource extends CustomResource<KclSourceSpec, KclSourceStatus>
    implements Namespaced {
  private static final long serialVersionUID = 1;

  private transient Map<String, String> unreadable = Map.of();

  /** Reads a KclSource, whatever its spec and status hold: see {@link #unreadable()}. */
  public static KclSource of(JsonNode object) {
    return SourceDecoder.decode(object);
  }

  @Override
  @Required
  @JsonPropertyDescription("The program, and how to apply what it renders.")
  public KclSourceSpec getSpec() {
    return super.getSpec();
  }

  /**
   * Returns the fields of the spec that could not be read, each with what is wrong with it. The
   * spec has defaults in their place, which nobody asked for.
   */
  public Map<String, String> unreadable() {
    return unreadable;
  }

  void unreadable(Map<String, String> fields) {
    unreadable = fields.isEmpty() ? Map.of() : Absent.map(fields);
  }

  /** Takes the spec of another source, with what could not be read of it. */
  public void copySpec(KclSource from) {
    setSpec(from.getSpec());
    unreadable = from.unreadable;
  }

  /** Returns the status, which is empty until Kiln has seen the resource. */
  public KclSourceStatus statusOrEmpty() {
    return Objects.requireNonNullElse(getStatus(), KclSourceStatus.EMPTY);
  }

  public @Nullable String annotation(String name) {
    Map<String, String> annotations = getMetadata().getAnnotations();
    return annotations == null ? null : annotations.get(name);
  }

  /** Returns {@code namespace/name}. */
  public String key() {
    return getMetadata().getNamespace() + "/" + getMetadata().getName();
  }
}
