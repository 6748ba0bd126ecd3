package dev.kiln.e2e.sim;

import static dev.kiln.e2e.rig.Await.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.kiln.crds.Names;
import dev.kiln.e2e.rig.Io;
import dev.kiln.e2e.rig.Shared;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.cluster.Cluster;
import dev.kiln.operator.cluster.Discovery;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.cluster.Watch;
import dev.kiln.operator.manifest.FieldSets;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ManagedFields;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.manifest.Resource;
import java.time.InstantSource;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What the simulation relies on, asked of the model and of a real API server alike. */
class ContractIT {
  /** Each server, with a namespace and a way to let its watches catch up. */
  record Server(String label, Cluster cluster, String namespace, Runnable flush) {
    @Override
    public String toString() {
      return label;
    }

    ApiServer api() {
      return new ApiServer(cluster);
    }

    String path(String name) {
      return Resource.CONFIG_MAPS.path(namespace, name);
    }

    ObjectNode apply(String metadata, String rest, boolean dryRun) {
      ObjectNode body =
          yaml(
              "{apiVersion: v1, kind: ConfigMap, metadata: {name: a, %s}, %s}"
                  .formatted(metadata, rest));
      return dryRun ? api().tryApply(path("a"), body) : api().apply(path("a"), body, false);
    }

    void patch(String manager, String patch) {
      api()
          .send(
              "PATCH",
              path("a") + "?fieldManager=" + manager,
              "application/merge-patch+json",
              yaml(patch).toString());
    }

    ObjectNode live() {
      return api().get(path("a")).orElseThrow();
    }
  }

  static Stream<Server> servers() {
    var model = new ModelCluster(InstantSource.system());
    new ApiServer(model)
        .apply(
            "/api/v1/namespaces/shop",
            yaml("{apiVersion: v1, kind: Namespace, metadata: {name: shop}}"),
            false);
    return Stream.of(
        new Server("the model", model, "shop", model::flushWatches),
        new Server("a real one", Shared.CLUSTER.destination(), Shared.space().name(), () -> {}));
  }

  private static ObjectNode yaml(String text) {
    return Io.get(() -> (ObjectNode) new YAMLMapper().readTree(text));
  }

  private static void assertRefused(Class<? extends Refusal> kind, Runnable request) {
    assertThatThrownBy(request::run)
        .isInstanceOfSatisfying(
            ApiException.class, e -> assertThat(e.refusal()).isInstanceOf(kind));
  }

  @ParameterizedTest
  @MethodSource("servers")
  void anApplyOwnsWhatItSetsRemovesWhatItDropsAndLeavesTheRest(Server server) {
    server.apply("", "data: {a: '1', b: '1', c: '1'}", false);
    server.patch("kubectl-edit", "data: {b: edited, d: added}");
    ManagedFields edited = ManagedFields.of(server.live());
    assertThat(FieldSets.paths(edited.own())).containsExactly("data.a", "data.c");
    assertThat(FieldSets.paths(edited.strays())).containsExactly("data.b", "data.d");

    assertThat(server.apply("", "data: {a: '1', b: '1'}", true).get("data"))
        .isEqualTo(yaml("{a: '1', b: '1', d: added}"));
    assertThat(server.live().at("/data/b").asText()).as("after a dry run").isEqualTo("edited");

    server
        .api()
        .replace(
            server.path("a"),
            Json.metadata(server.live(), "resourceVersion"),
            "/metadata/managedFields",
            edited.withStraysTaken(version -> version));
    String version =
        Json.metadata(server.apply("", "data: {a: '1', b: '1'}", false), "resourceVersion");
    assertThat(server.live().get("data")).isEqualTo(yaml("{a: '1', b: '1'}"));
    assertThat(Json.metadata(server.apply("", "data: {a: '1', b: '1'}", false), "resourceVersion"))
        .as("an apply that changes nothing")
        .isEqualTo(version);
  }

  @ParameterizedTest
  @MethodSource("servers")
  void preconditionsHoldAndRefusalsAreOfTheSameKinds(Server server) {
    assertRefused(Refusal.Conflict.class, () -> server.apply("uid: gone", "data: {a: '1'}", false));
    String old =
        Json.metadata(
            server.apply("resourceVersion: '1'", "data: {a: '1'}", false), "resourceVersion");
    assertRefused(
        Refusal.Conflict.class, () -> server.apply("resourceVersion: '1'", "data: {a: '1'}", true));
    assertRefused(Refusal.Invalid.class, () -> server.apply("", "data: {not valid: ''}", true));
    server.patch("test", "immutable: true");
    assertRefused(Refusal.Immutable.class, () -> server.apply("", "data: {a: '2'}", true));
    assertRefused(
        Refusal.Conflict.class, () -> server.apply("uid: other", "data: {a: '1'}", false));
    assertRefused(
        Refusal.Conflict.class,
        () -> server.api().delete(server.path("a"), Json.object().put("resourceVersion", old)));
    assertRefused(
        Refusal.Conflict.class,
        () -> server.api().replace(server.path("a"), old, "/metadata/labels", Json.object()));
    assertRefused(
        Refusal.NotFound.class, () -> server.api().delete(server.path("b"), Json.object()));
    assertRefused(
        Refusal.NotServed.class, () -> server.api().get("/apis/nowhere.example.com/v1/things/a"));
    assertRefused(
        Refusal.NotFound.class,
        () ->
            server
                .api()
                .tryApply(
                    Resource.CONFIG_MAPS.path("missing", "a"),
                    yaml("{apiVersion: v1, kind: ConfigMap, metadata: {name: a}}")));
    assertThat(new Discovery(server.api()).find(ObjectId.core("ConfigMap", "", "")))
        .contains(Resource.CONFIG_MAPS);
  }

  @ParameterizedTest
  @MethodSource("servers")
  void aFinalizerDelaysADeletionWhichThenTakesDependentsAlong(Server server) {
    String uid =
        Json.metadata(
            server.apply("finalizers: [example.com/hold]", "data: {a: '1'}", false), "uid");
    String dependent =
        "{apiVersion: v1, kind: ConfigMap, metadata: {name: b, ownerReferences: [{apiVersion: v1, kind: ConfigMap, name: a, uid: %s}]}}"
            .formatted(uid);
    server.api().apply(server.path("b"), yaml(dependent), false);

    server.api().delete(server.path("a"), Json.object().put("uid", uid));
    assertThat(Observed.of(server.live()).terminating()).isTrue();
    assertThat(server.api().get(server.path("b"))).isPresent();

    server.patch("test", "metadata: {finalizers: null}");
    assertThat(server.api().get(server.path("a"))).isEmpty();
    await(() -> assertThat(server.api().get(server.path("b"))).isEmpty());
  }

  @ParameterizedTest
  @MethodSource("servers")
  void aWatchFollowsTheObjectsThatHaveItsLabel(Server server) {
    List<String> heard = new CopyOnWriteArrayList<>();
    server.apply("labels: {kiln.dev/managed: 'true'}", "data: {a: '1'}", false);
    try (Watch watch =
        server
            .cluster()
            .watch(
                Resource.CONFIG_MAPS,
                server.namespace(),
                "labelSelector=" + Resource.escape(Names.MANAGED + "=true"),
                (_, before, after) ->
                    heard.add(
                        before == null
                            ? "added"
                            : after == null
                                ? "gone"
                                : before.fingerprint() == after.fingerprint()
                                    ? "touched"
                                    : "drifted"))) {
      assertThat(watch.awaitState().known(Resource.CONFIG_MAPS.id(server.namespace(), "a")))
          .isNotNull();
      server.patch("some-controller", "data: {b: added}");
      server.patch("some-controller", "data: {a: changed}");
      server.patch("test", "metadata: {labels: null}");
      server.flush().run();
      await(() -> assertThat(heard).containsExactly("added", "touched", "drifted", "gone"));
    }
  }
}
