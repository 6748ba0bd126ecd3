package dev.kiln.operator.plan;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.IntOrString;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PruneLimitTest {

  @ParameterizedTest
  @CsvSource({
    "5,5,50%,false",
    "6,12,50%,false",
    "6,11,50%,true",
    "5,5,0%,false",
    "100,100,100%,false",
    "1,100,0,true",
    "3,100,3,false",
    "4,100,3,true",
    "0,0,0,false"
  })
  void maxPruneHoldsOnlyWhatIsAboveIt(int deletions, int owned, String limit, boolean held) {
    assertThat(PruneLimit.hold(deletions, owned, false, new IntOrString(limit)).isPresent())
        .isEqualTo(held);
  }
}
