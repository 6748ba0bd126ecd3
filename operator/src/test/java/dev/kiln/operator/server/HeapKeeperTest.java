package dev.kiln.operator.server;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HeapKeeperTest {
  @ParameterizedTest
  @CsvSource({
    "40, 55, false",
    "40, 57, true",
    "400, 490, false",
    "400, 510, true",
    "400, 200, false"
  })
  void aHeapIsCollectedWhenItHasGrownByAQuarterAndByMoreThanALittle(
      long before, long now, boolean due) {
    assertThat(HeapKeeper.isDue(before << 20, now << 20)).isEqualTo(due);
  }
}
