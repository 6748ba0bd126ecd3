package dev.kiln.operator.cluster;

import io.fabric8.kubernetes.client.http.AsyncBody;
import io.fabric8.kubernetes.client.http.HttpResponse;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Reads a long answer line by line, on the calling thread. */
final class LineStream {
  private static final byte[] END = new byte[0];

  private LineStream() {}

  /** Returns when the answer ends, or has been silent for too long. */
  @SuppressWarnings("FutureReturnValueIgnored") // However the body ends, the caller asks again.
  static void read(
      ApiServer server, String path, String accept, Duration silence, Consumer<byte[]> lines) {
    BlockingQueue<byte[]> chunks = new LinkedBlockingQueue<>();
    HttpResponse<AsyncBody> response =
        server.await(
            server
                .http()
                .consumeBytes(
                    server.request(path, accept).forStreaming().build(),
                    (buffers, body) -> {
                      for (ByteBuffer buffer : buffers) {
                        byte[] chunk = new byte[buffer.remaining()];
                        buffer.get(chunk);
                        if (chunk.length > 0) {
                          chunks.add(chunk);
                        }
                      }
                      body.consume();
                    }),
            Duration.ofSeconds(30));
    AsyncBody body = response.body();
    try {
      body.done().whenComplete((_, _) -> chunks.add(END));
      body.consume();
      var line = new ByteArrayOutputStream();
      byte[] chunk;
      while ((chunk = chunks.poll(silence.toMillis(), TimeUnit.MILLISECONDS)) != null
          && chunk.length > 0) {
        int start = 0;
        for (int i = 0; i < chunk.length && response.isSuccessful(); i++) {
          if (chunk[i] == '\n') {
            line.write(chunk, start, i - start);
            lines.accept(line.toByteArray());
            line.reset();
            start = i + 1;
          }
        }
        line.write(chunk, start, chunk.length - start);
      }
      if (!response.isSuccessful()) {
        throw ApiException.of(response.code(), line.toByteArray());
      }
    } catch (InterruptedException e) {
      throw Threads.cancelled();
    } finally {
      body.cancel();
    }
  }
}
