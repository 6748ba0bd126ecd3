package dev.kiln.operator.wake;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class BacklogTest {
  @Test
  void tasksRunInOrderAfterLookingForRoomAndAlsoIfThereIsNeverAny() throws InterruptedException {
    var looks = new AtomicInteger();
    BlockingQueue<Integer> looksBeforeEach = new LinkedBlockingQueue<>();
    try (var backlog = Backlog.start(() -> looks.incrementAndGet() == 3)) {
      backlog.execute(() -> {
        looksBeforeEach.add(looks.get());
        throw new IllegalStateException("this ends no later task");
      });
      backlog.execute(() -> looksBeforeEach.add(looks.get()));

      assertThat(looksBeforeEach.take()).isEqualTo(3);
      assertThat(looksBeforeEach.take()).isGreaterThan(10);
    }
  }
}
