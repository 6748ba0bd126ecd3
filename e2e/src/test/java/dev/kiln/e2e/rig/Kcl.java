package dev.kiln.e2e.rig;

import static dev.kiln.e2e.rig.Await.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Names;
import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Resource;
import io.fabric8.kubernetes.api.model.Condition;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicReference;

/** A handle for a KclSource. */
public final class Kcl extends Thing {
  private final String name;

  Kcl(Space space, String name) {
    super(space, Resource.KCL_SOURCES.path(space.name(), name));
    this.name = name;
  }

  public String key() {
    return space.name() + "/" + name;
  }

  public KclSourceStatus status() {
    return read().statusOrEmpty();
  }

  private KclSource read() {
    return KclSource.of(get());
  }

  public Kcl ready() {
    reaches("Succeeded");
    return this;
  }

  /**
   * Waits until Ready has a reason for the present generation and request, and returns its message.
   */
  public String reaches(String reason) {
    var message = new AtomicReference<String>();
    await(() -> message.set(assertReason(reason)));
    return message.get();
  }

  public String assertReason(String reason) {
    KclSource source = read();
    KclSourceStatus status = source.statusOrEmpty();
    Condition ready =
        status
            .condition("Ready")
            .orElseThrow(() -> new AssertionError(key() + " has no Ready condition"));
    assertThat(ready.getReason()).as("%s: %s", key(), ready.getMessage()).isEqualTo(reason);
    assertThat(ready.getStatus()).isEqualTo(reason.equals("Succeeded") ? "True" : "False");
    assertThat(ready.getObservedGeneration()).isEqualTo(source.getMetadata().getGeneration());
    assertThat(status.lastHandledReconcileAt())
        .isEqualTo(source.getMetadata().getAnnotations().get(Names.RECONCILE_AT));
    return ready.getMessage();
  }

  /** Returns a condition as {@code status reason: message}, or the empty string. */
  public String condition(String type) {
    return status()
        .condition(type)
        .map(found -> found.getStatus() + " " + found.getReason() + ": " + found.getMessage())
        .orElse("");
  }

  public Kcl program(String inline) {
    ObjectNode patch = Json.object();
    patch.withObject("/spec/source").put("inline", inline.replace("$ns", space.name()));
    patch("test", "", patch);
    return this;
  }

  /** Merges fields, in flow YAML, into the spec. */
  public Kcl spec(String fields) {
    patch("test", "{spec: {" + fields + "}}");
    return this;
  }

  public Kcl reconcile() {
    return annotate(Names.RECONCILE_AT, UUID.randomUUID().toString());
  }

  public Kcl approve() {
    return annotate(Names.APPROVED, status().plan().id());
  }

  public Kcl annotate(String annotation, String value) {
    patch("test", "{metadata: {annotations: {%s: '%s'}}}".formatted(annotation, value));
    return this;
  }

  public List<String> inventory() {
    return Inventory.decode(status().inventory()).objects().stream()
        .map(id -> id.kind() + "/" + id.name())
        .toList();
  }
}
