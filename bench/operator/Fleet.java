import dev.kiln.e2e.rig.ControlPlane;
import dev.kiln.e2e.rig.LoadBalancer;
import dev.kiln.e2e.rig.Space;
import dev.kiln.e2e.rig.Thing;
import dev.kiln.operator.cluster.Threads;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** Measures sources whose objects go to other clusters. */
final class Fleet {
  private final Trial trial;
  private final ControlPlane cluster;

  Fleet(Trial trial) {
    this.trial = trial;
    cluster = trial.cluster;
  }

  /**
   * Fifty identities on one server stand for as many clusters. Each is reached through a balancer
   * of its own, and may act in one namespace.
   */
  double run() {
    List<LoadBalancer> balancers =
        Stream.generate(() -> new LoadBalancer(cluster.url())).limit(50).toList();
    List<Workload> workloads = Workload.apps("app", Trial.SOURCES / balancers.size());
    List<Space> spaces = Threads.map(balancers, this::destination);
    String field = "kubeConfig: {secretRef: {name: far}}";
    double first =
        Figures.seconds(() -> {
          spaces.forEach(space ->
              Threads.map(workloads, app -> space.inline(app.prefix(), app.program(0), field)));
          trial.awaitReady(spaces.size() * workloads.size());
        });
    Figures.report("50 clusters of " + workloads.size() + " sources", "%.1f s to Ready", first);
    joins(balancers.getLast());
    List<Space> healthy = spaces.subList(10, spaces.size());
    edit(List.of(), healthy, workloads, 1);
    double alone = edit(List.of(), healthy, workloads, 2);
    balancers.subList(0, 10).forEach(LoadBalancer::freeze);
    double beside = edit(spaces.subList(0, 10), healthy, workloads, 3);
    Figures.beside(
        "  an edit of the sources of 40",
        "1.5 times",
        "%.1f s, and %.1f s just after the others froze and were edited too: %.2f times",
        alone,
        beside,
        beside / alone);
    Waits.until(
        () ->
            trial.readiness().filter(line -> line.contains("ClusterUnavailable")).count()
                == 10L * workloads.size(),
        () -> Duration.ofMillis(500),
        () -> "the frozen clusters to be unavailable");
    Figures.beside(
        "  peak RSS",
        "500 MiB",
        "%d MiB, with %d MiB of live heap",
        trial.peakMiB(),
        trial.liveHeapMiB());
    balancers.forEach(LoadBalancer::close);
    return beside / alone;
  }

  /**
   * Times a cluster from the label on its Secret to its first object, each with a root of its own.
   */
  private void joins(LoadBalancer balancer) {
    String root =
        """
        items = [{
            apiVersion = "kiln.dev/v1alpha1", kind = "KclSource", metadata.name = "child"
            spec.kubeConfig.secretRef.name = cluster.metadata.name
            spec.source.inline = 'items = [{apiVersion = "v1", kind = "ConfigMap", metadata.name = "a"}]'
        } for cluster in option("clusters")]
        """;
    double[] times = new double[5];
    for (int i = 0; i < times.length; i++) {
      Space space = destination(balancer);
      space
          .inline(
              "root",
              root,
              "lookups: [{name: clusters, apiVersion: v1, kind: Secret, selector: stage, paths: [/kind]}]")
          .ready();
      times[i] =
          Figures.seconds(() -> {
            space
                .thing("v1", "Secret", "far")
                .patch("bench", "{metadata: {labels: {stage: canary}}}");
            Waits.until(
                space.configMap("a")::exists,
                () -> Duration.ofMillis(20),
                () -> "a cluster to be served");
          });
    }
    Arrays.sort(times);
    Figures.beside(
        "  a cluster that joins",
        "1 s",
        "median %.2f s (%.2f to %.2f)",
        times[2],
        times[0],
        times[4]);
  }

  private Space destination(LoadBalancer balancer) {
    Space space = new Space(cluster);
    space.create("{apiVersion: v1, kind: ServiceAccount, metadata: {name: far}}");
    space.create(
        """
        apiVersion: rbac.authorization.k8s.io/v1
        kind: RoleBinding
        metadata: {name: far}
        roleRef: {apiGroup: rbac.authorization.k8s.io, kind: ClusterRole, name: edit}
        subjects: [{kind: ServiceAccount, name: far, namespace: $ns}]
        """);
    space.kubeConfig(
        "far", cluster.inlineConfig(balancer.url(), cluster.token(space.name(), "far")));
    return space;
  }

  /** Returns the seconds from the first edit until the healthy clusters have it. */
  private double edit(List<Space> frozen, List<Space> healthy, List<Workload> apps, int revision) {
    return Figures.seconds(() -> {
      Stream.concat(frozen.stream(), healthy.stream())
          .forEach(space ->
              Threads.map(apps, app -> space.kcl(app.prefix()).program(app.program(revision))));
      for (Space space : healthy) {
        for (Workload app : apps) {
          Thing changed = space.configMap(app.prefix() + "-0");
          Waits.until(
              () -> changed.at("/data/level").equals("" + revision),
              () -> Duration.ofMillis(100),
              () -> "the edit of " + space.name() + "/" + app.prefix());
        }
      }
    });
  }
}
