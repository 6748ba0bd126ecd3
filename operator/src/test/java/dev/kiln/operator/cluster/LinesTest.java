package dev.kiln.operator.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class LinesTest {
  @Test
  void linesComeWholeWhereverTheChunksEnd() {
    byte[] text = "grüße\n日本語 😀\nunfinished".getBytes(UTF_8);
    for (int size = 1; size <= text.length; size++) {
      List<String> found = new ArrayList<>();
      var lines = new Lines(line -> found.add(new String(line, UTF_8)));
      for (int at = 0; at < text.length; at += size) {
        lines.accept(ByteBuffer.wrap(text, at, Math.min(size, text.length - at)));
      }
      assertThat(found).containsExactly("grüße", "日本語 😀");
    }
  }
}
