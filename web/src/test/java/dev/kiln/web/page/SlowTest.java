package dev.kiln.web.page;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class SlowTest {
  private static final Duration LONG = Duration.ofMinutes(1);
  private final Slow<String> slow = new Slow<>();

  @Test
  void workGoesOnAfterARequestGivesUpAndItsResultIsGivenOnce() {
    var result = new CompletableFuture<String>();
    assertThat(slow.get("key", Duration.ZERO, result::join)).isEmpty();
    result.complete("first");
    assertThat(slow.get("key", LONG, () -> "second")).contains("first");
    assertThat(slow.get("key", LONG, () -> "third")).contains("third");
  }

  @Test
  void whatTheWorkThrowsReachesTheRequest() {
    assertThatThrownBy(() ->
            slow.get(
                "key",
                LONG,
                () -> {
                  throw new BadRequest(404, "gone");
                }))
        .isInstanceOf(BadRequest.class);
  }
}
