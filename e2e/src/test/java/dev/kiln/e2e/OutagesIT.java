package dev.kiln.e2e;

import static dev.kiln.e2e.rig.Await.await;
import static dev.kiln.e2e.rig.Programs.configMaps;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.e2e.rig.ControlPlane;
import dev.kiln.e2e.rig.Crowd;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.LoadBalancer;
import dev.kiln.e2e.rig.Operator;
import dev.kiln.e2e.rig.Outage;
import dev.kiln.e2e.rig.Space;
import java.util.Locale;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Each outage in turn, on a cluster of its own, with operators that have hundreds of watches. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Execution(ExecutionMode.SAME_THREAD)
class OutagesIT {
  private final ControlPlane cluster = new ControlPlane("outages");
  private final LoadBalancer balancer = new LoadBalancer(cluster.url());
  private final Crowd crowd = new Crowd(cluster, balancer);
  private final Space space = new Space(cluster);

  @AfterAll
  void stop() {
    crowd.close();
    balancer.close();
    cluster.close();
  }

  @Test
  void hundredsOfWatchesAreAllCurrent() {
    crowd.assertServed();
    for (Operator operator : crowd.operators()) {
      await(() ->
          assertThat(operator.get("/metrics").body())
              .containsPattern("kiln_watches\\{state=\"current\"} [35]0\\d")
              .contains("kiln_watches{state=\"stale\"} 0", "kiln_watches{state=\"refused\"} 0"));
    }
  }

  @ParameterizedTest
  @EnumSource
  void theOperatorsKeepTheirLeasesAndGoOnAfter(Outage outage) {
    String name = outage.name().toLowerCase(Locale.ROOT).replace('_', '-');
    Kcl source = space.inline(name, configMaps(name + "-a", name + "-b"), "shard: kinds").ready();
    String uid = space.configMap(name + "-a").uid();

    outage.strike(
        cluster, balancer, () -> source.program(configMaps(name + "-a", name + "-c")).ready());

    crowd.assertServed();
    // A restore takes the edit back, and what the operator remembers of it must not return.
    String second = name + (outage == Outage.RESTORE ? "-b" : "-c");
    space.configMap(second).delete();
    space.configMap(second).awaitAt("/data/value", "one");
    assertThat(source.reconcile().ready().inventory())
        .containsExactly("ConfigMap/" + name + "-a", "ConfigMap/" + second);
    assertThat(space.configMaps().keySet())
        .filteredOn(key -> key.startsWith(name))
        .containsExactly(name + "-a", second);
    assertThat(space.configMap(name + "-a").uid()).isEqualTo(uid);
    for (Operator operator : crowd.operators()) {
      assertThat(operator.program().log()).doesNotContain("lost the lease", "internal error");
      assertThat(operator.get("/healthz").statusCode()).isEqualTo(200);
      assertThat(operator.get("/readyz").statusCode()).isEqualTo(200);
    }
  }
}
