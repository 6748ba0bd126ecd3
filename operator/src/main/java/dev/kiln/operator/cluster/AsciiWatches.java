package dev.kiln.operator.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fabric8.kubernetes.client.http.AsyncBody;
import io.fabric8.kubernetes.client.http.HttpRequest;
import io.fabric8.kubernetes.client.http.Interceptor;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * Rewrites the JSON of a watch in ASCII, with escapes. fabric8 decodes each chunk of an HTTP watch
 * by itself and pads it with NULs, so any other character in a KclSource would end the informer.
 */
final class AsciiWatches implements Interceptor {
  @Override
  public AsyncBody.Consumer<List<ByteBuffer>> consumer(
      AsyncBody.Consumer<List<ByteBuffer>> next, HttpRequest request) {
    if (!String.valueOf(request.uri().getRawQuery()).contains("watch=true")) {
      return next;
    }
    var escaper = new Escaper();
    return (buffers, body) -> next.consume(buffers.stream().map(escaper::escape).toList(), body);
  }

  /** Decodes UTF-8 across chunks. */
  static final class Escaper {
    private int codePoint;
    private int missing;

    private static boolean isAscii(ByteBuffer chunk) {
      for (int i = chunk.position(), end = chunk.limit(); i < end; i++) {
        if (chunk.get(i) < 0) {
          return false;
        }
      }
      return true;
    }

    ByteBuffer escape(ByteBuffer chunk) {
      if (isAscii(chunk)) {
        return chunk;
      }
      var out = new ByteArrayOutputStream(chunk.remaining());
      while (chunk.hasRemaining()) {
        int next = chunk.get() & 0xff;
        if (next < 0x80) {
          out.write(next);
        } else if (next >= 0xc0) {
          missing = next >= 0xf0 ? 3 : next >= 0xe0 ? 2 : 1;
          codePoint = next & (0x3f >> missing);
        } else {
          codePoint = (codePoint << 6) | (next & 0x3f);
          if (--missing == 0) {
            Character.toString(codePoint)
                .chars()
                .forEach(unit -> out.writeBytes("\\u%04x".formatted(unit).getBytes(UTF_8)));
          }
        }
      }
      return ByteBuffer.wrap(out.toByteArray());
    }
  }
}
