package dev.kiln.operator.cluster;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.function.Consumer;

/** Cuts the chunks of an answer into lines. It holds no more than the line that is unfinished. */
final class Lines {
  private final Consumer<byte[]> consumer;
  private ByteArrayOutputStream unfinished = new ByteArrayOutputStream();

  Lines(Consumer<byte[]> consumer) {
    this.consumer = consumer;
  }

  void accept(ByteBuffer buffer) {
    byte[] chunk = new byte[buffer.remaining()];
    buffer.get(chunk);
    int start = 0;
    for (int i = 0; i < chunk.length; i++) {
      if (chunk[i] == '\n') {
        unfinished.write(chunk, start, i - start);
        byte[] line = unfinished.toByteArray();
        unfinished = new ByteArrayOutputStream();
        consumer.accept(line);
        start = i + 1;
      }
    }
    unfinished.write(chunk, start, chunk.length - start);
  }
}
