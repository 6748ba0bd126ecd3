package dev.kiln.e2e.rig;

import static dev.kiln.e2e.rig.Await.await;
import static dev.kiln.e2e.rig.Programs.configMap;
import static dev.kiln.e2e.rig.Programs.configMaps;
import static dev.kiln.e2e.rig.Programs.items;
import static dev.kiln.e2e.rig.Programs.object;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Two operators with far more watches than one connection carries: one has 300 kinds in use, and
 * the other watches 100 namespaces with four kinds in each. Their leases outlast any outage.
 */
public final class Crowd implements AutoCloseable {
  private static final int KINDS = 300;
  private static final int NAMESPACES = 100;
  private static final Duration SETUP = Duration.ofMinutes(6);
  private static final String CRDS_AND_OBJECTS =
      """
      _crds = [{
          apiVersion = "apiextensions.k8s.io/v1", kind = "CustomResourceDefinition"
          metadata.name = "kind${i}s.crowd.example.com"
          spec = {group = "crowd.example.com", scope = "Namespaced"
              names = {kind = "Kind${i}", plural = "kind${i}s"}
              versions = [{name = "v1", served = True, storage = True, "schema" = {openAPIV3Schema = {
                  "type" = "object", properties.value = {"type" = "string"}}}}]}
      } for i in range(%1$d)]
      items = _crds + [
          {apiVersion = "crowd.example.com/v1", kind = "Kind${i}", metadata.name = "one", value = "one"}
          for i in range(%1$d)]
      """
          .formatted(KINDS);

  private final Space home;
  private final List<Space> spaces;
  private final Operator ofKinds;
  private final Operator ofNamespaces;
  private int serial;

  public Crowd(ControlPlane cluster, LoadBalancer balancer) {
    home = new Space(cluster);
    spaces = IntStream.range(0, NAMESPACES).mapToObj(_ -> new Space(cluster)).toList();
    ofKinds = new Operator(cluster, balancer, "--shard=kinds", "--lease-duration=5m");
    ofNamespaces =
        new Operator(
            cluster,
            balancer,
            "--shard=namespaces",
            "--lease-duration=5m",
            "--watch-namespaces="
                + spaces.stream().map(Space::name).collect(Collectors.joining(",")));
    List<Kcl> sources = new ArrayList<>();
    sources.add(home.inline("app", CRDS_AND_OBJECTS, home.powerfulAccount(), "shard: kinds"));
    String fourKinds =
        items(
            configMap("one", "one"),
            object("v1", "Secret", "one"),
            object("v1", "ServiceAccount", "one"),
            object(
                "v1",
                "Service",
                "one",
                "spec = {type = \"ExternalName\", externalName = \"a.invalid\"}"));
    spaces.forEach(space -> sources.add(space.inline("app", fourKinds, "shard: namespaces")));
    sources.forEach(source -> await(SETUP, () -> source.assertReason("Succeeded")));
  }

  public List<Operator> operators() {
    return List.of(ofKinds, ofNamespaces);
  }

  /**
   * Waits until each operator has corrected drift, and served a new, an edited and a deleted
   * source.
   */
  public void assertServed() {
    String name = "new-" + serial++;
    Space last = spaces.getLast();
    List<Kcl> sources =
        List.of(
            home.inline(name, configMaps(name), "shard: kinds"),
            last.inline(name, configMaps(name), "shard: namespaces"));
    List<Thing> objects = new ArrayList<>();
    List<Thing> configMaps = new ArrayList<>();
    for (int i = serial % 10; i < NAMESPACES; i += 10) {
      objects.add(home.thing("crowd.example.com/v1", "Kind" + (i * KINDS / NAMESPACES), "one"));
      configMaps.add(spaces.get(i).configMap("one"));
    }
    objects.forEach(object -> object.patch("kubectl-edit", "value: edited"));
    configMaps.forEach(Thing::delete);
    objects.forEach(object -> object.awaitAt("/value", "one"));
    configMaps.forEach(configMap -> configMap.awaitAt("/data/value", "one"));
    sources.forEach(source -> source.ready().program(items(configMap(name, "two"))).ready());
    sources.forEach(Kcl::delete);
    sources.forEach(Kcl::awaitGone);
    assertThat(List.of(home.configMap(name), last.configMap(name))).noneMatch(Thing::exists);
  }

  @Override
  public void close() {
    operators().forEach(Operator::close);
  }
}
