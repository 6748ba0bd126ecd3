package dev.kiln.sources.git;

import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.fetch.SourceLimits;
import dev.kiln.sources.store.BoundedStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.nio.ByteBuffer;
import org.eclipse.jgit.lib.ObjectInserter;
import org.eclipse.jgit.transport.PackParser;

/** Takes no pack that is past the limits. */
final class BoundedInserter extends ObjectInserter.Filter {
  private static final int HEADER_BYTES = 12;
  private static final int MAX_OBJECTS = 1_000_000;

  private final ObjectInserter delegate;
  private final long limit;

  BoundedInserter(ObjectInserter delegate, long limit) {
    this.delegate = delegate;
    this.limit = limit;
  }

  @Override
  protected ObjectInserter delegate() {
    return delegate;
  }

  @Override
  public PackParser newPackParser(InputStream in) throws IOException {
    // JGit allocates for as many objects as a pack's header claims.
    var pack = new PushbackInputStream(in, HEADER_BYTES);
    byte[] header = pack.readNBytes(HEADER_BYTES);
    pack.unread(header);
    if (header.length == HEADER_BYTES
        && Integer.toUnsignedLong(ByteBuffer.wrap(header).getInt(8)) > MAX_OBJECTS) {
      throw new SourceException(
          SourceException.Kind.TOO_LARGE,
          "the download has more git objects than the limit of " + MAX_OBJECTS);
    }
    PackParser parser = delegate.newPackParser(new BoundedStream(pack, "the download", limit));
    parser.setMaxObjectSizeLimit(SourceLimits.MEMORY_BYTES);
    return parser;
  }
}
