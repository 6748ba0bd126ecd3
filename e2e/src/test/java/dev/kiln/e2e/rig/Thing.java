package dev.kiln.e2e.rig;

import static dev.kiln.e2e.rig.Await.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.operator.manifest.Json;

/** A handle for an object, which need not exist. */
public class Thing {
  protected final Space space;
  private final String path;

  public Thing(Space space, String path) {
    this.space = space;
    this.path = path;
  }

  public boolean exists() {
    return space.cluster().admin().getIfServed(path).isPresent();
  }

  public ObjectNode get() {
    return space
        .cluster()
        .admin()
        .get(path)
        .orElseThrow(() -> new AssertionError(path + " does not exist"));
  }

  /** Returns a field by its JSON pointer, or the empty string. */
  public String at(String pointer) {
    return get().at(pointer).asText();
  }

  public String uid() {
    return at("/metadata/uid");
  }

  public String owner() {
    return at("/metadata/annotations/kiln.dev~1source");
  }

  public void awaitAt(String pointer, String expected) {
    await(() -> assertThat(at(pointer)).as(path + " " + pointer).isEqualTo(expected));
  }

  public void awaitGone() {
    await(() -> assertThat(space.cluster().admin().getIfServed(path)).isEmpty());
  }

  /** Merges YAML into the object, as a field manager. */
  public void patch(String manager, String yaml) {
    patch(manager, "", space.yaml(yaml));
  }

  public void patch(String manager, String subresource, JsonNode patch) {
    space
        .cluster()
        .admin()
        .send(
            "PATCH",
            path + subresource + "?fieldManager=" + manager,
            "application/merge-patch+json",
            patch.toString());
  }

  /** Writes the status, as the object's controller would for its present generation. */
  public void status(String yaml) {
    ObjectNode status =
        space.yaml(yaml).put("observedGeneration", get().at("/metadata/generation").asLong());
    patch("controller", "/status", Json.object().set("status", status));
  }

  public void delete() {
    space.cluster().admin().delete(path, Json.object());
  }
}
