package dev.kiln.operator.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.crds.RemoteCluster;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClustersTest {
  private static RemoteCluster cluster(String server, String id, String access) {
    return new RemoteCluster(
        server, id == null ? "" : id, "home", access, Map.of("/ConfigMap/shop/a", "uid"));
  }

  @ParameterizedTest
  @CsvSource({
    "one, one, other, , true",
    "one, two, same, uid, false",
    "   ,    , same, , true",
    "   ,    , other, uid, true",
    "one,    , other, another, false",
    "   , two, other, , false"
  })
  void aClusterIsKnownByItsIdElseByItsCredentialsOrAnObject(
      String before, String now, String access, String uid, boolean unchanged) {
    assertThat(
            Clusters.isUnchanged(
                cluster("a", before, "same"),
                cluster("b", now, access),
                _ -> Optional.ofNullable(uid)))
        .isEqualTo(unchanged);
  }

  @Test
  void aKubeconfigThatIsAddedOrRemovedIsAChangeEvenIfItLeadsHome() {
    RemoteCluster home = cluster("a", "home", "same");
    assertThat(Clusters.isUnchanged(null, home, _ -> Optional.of("uid"))).isFalse();
    assertThat(Clusters.isUnchanged(home, null, _ -> Optional.of("uid"))).isFalse();
  }

  @Test
  void clustersWithoutIdsShareNoClaimsUnlessAtOneAddressAndStillRespectMarks() {
    assertThat(Clusters.areOne(cluster("a", null, ""), cluster("a", "one", ""))).isTrue();
    assertThat(Clusters.areOne(cluster("a", null, ""), cluster("b", null, ""))).isFalse();
    assertThat(Clusters.areOthers(cluster("a", null, ""), cluster("b", null, ""))).isFalse();
  }
}
