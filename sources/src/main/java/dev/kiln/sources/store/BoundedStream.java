package dev.kiln.sources.store;

import dev.kiln.sources.fetch.SourceLimits;
import java.io.IOException;
import java.io.InputStream;

/** A stream that fails, rather than ends, once it has given more than a number of bytes. */
public final class BoundedStream extends InputStream {
  private final InputStream in;
  private final String what;
  private long limit;
  private long count;

  public BoundedStream(InputStream in, String what, long limit) {
    this.in = in;
    this.what = what;
    this.limit = limit;
  }

  /** Starts counting again, up to a new limit. */
  public void allow(long bytes) {
    limit = bytes;
    count = 0;
  }

  long count() {
    return count;
  }

  @Override
  public int read() throws IOException {
    int value = in.read();
    charge(value < 0 ? 0 : 1);
    return value;
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    int read = in.read(into, offset, length);
    charge(Math.max(0, read));
    return read;
  }

  @Override
  public int available() throws IOException {
    return in.available();
  }

  @Override
  public void close() throws IOException {
    in.close();
  }

  private void charge(int bytes) {
    count += bytes;
    if (count > limit) {
      throw SourceLimits.tooLarge(what, limit);
    }
  }
}
