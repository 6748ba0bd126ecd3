package dev.kiln.sources.store;

import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.zip.CRC32;
import java.util.zip.CheckedOutputStream;

/**
 * A file that only grows: the format's number, and then records, each of a type, an id, a size, the
 * content and a checksum of those. Nothing is synced to disk, as a record counts only if its
 * checksum is right, and every read checks that again.
 *
 * <p>The file stays open, and so readable after it was replaced or deleted, until no one holds
 * this. It is not mapped, which would crash a reader if the file were cut short, and it is not a
 * channel, which one interrupted reader would close for all.
 */
final class RecordFile implements Closeable {
  private static final int FORMAT = 0x4b_47_00_01;
  private static final int HEADER_BYTES = 1 + GitId.BYTES + Integer.BYTES;
  private static final int CHUNK_BYTES = 1 << 16;

  @FunctionalInterface
  interface Content {
    void writeTo(OutputStream out) throws IOException;
  }

  @FunctionalInterface
  interface Visitor {
    void visit(Stored record) throws IOException;
  }

  private final RandomAccessFile file;
  private volatile long length = Integer.BYTES;
  private volatile boolean damaged;

  private RecordFile(RandomAccessFile file) {
    this.file = file;
  }

  static RecordFile create(Path path) throws IOException {
    var file = new RandomAccessFile(path.toFile(), "rw");
    file.writeInt(FORMAT);
    return new RecordFile(file);
  }

  /** Opens a file to read it, and visits its records up to the first that is not whole. */
  static RecordFile open(Path path, Visitor visitor) throws IOException {
    var records = new RecordFile(new RandomAccessFile(path.toFile(), "r"));
    try {
      if (records.read(0, Integer.BYTES).getInt() == FORMAT) {
        records.scan(visitor);
      }
    } catch (IOException _) {
      // This is the end of the file, or of the part that a crash or a fault has left.
    }
    records.damaged = false;
    return records;
  }

  private void scan(Visitor visitor) throws IOException {
    while (length < file.length()) {
      ByteBuffer header = read(length, HEADER_BYTES);
      var record = new Stored(header.get(), GitId.read(header), header.getInt(), length);
      record.writeTo(OutputStream.nullOutputStream());
      visitor.visit(record);
      length = record.end();
    }
  }

  /** Adds a record. Only one thread at a time may, and only to a file that it created. */
  Stored append(int type, GitId id, int size, Content content) throws IOException {
    var record = new Stored((byte) type, id, size, length);
    var tail = new Tail();
    var buffer = new BufferedOutputStream(tail, (int) Math.min(CHUNK_BYTES, record.end() - length));
    var out = new CheckedOutputStream(buffer, new CRC32());
    out.write(record.header());
    content.writeTo(out);
    buffer.write(
        ByteBuffer.allocate(Integer.BYTES).putInt((int) out.getChecksum().getValue()).array());
    buffer.flush();
    if (tail.position != record.end()) {
      throw new IOException("the git object " + id.hex() + " has another size than it says");
    }
    length = record.end();
    return record;
  }

  long length() {
    return length;
  }

  /** Tells whether a record that was whole has since failed to be read. */
  boolean isDamaged() {
    return damaged;
  }

  @Override
  public void close() throws IOException {
    file.close();
  }

  private synchronized ByteBuffer read(long position, int size) throws IOException {
    byte[] bytes = new byte[size];
    try {
      file.seek(position);
      file.readFully(bytes);
    } catch (IOException e) {
      damaged = true;
      throw e;
    }
    return ByteBuffer.wrap(bytes);
  }

  private final class Tail extends OutputStream {
    private long position = length;

    @Override
    public void write(int value) throws IOException {
      write(new byte[] {(byte) value});
    }

    @Override
    public void write(byte[] bytes, int offset, int size) throws IOException {
      synchronized (RecordFile.this) {
        file.seek(position);
        file.write(bytes, offset, size);
      }
      position += size;
    }
  }

  /** One record of the file. */
  final class Stored implements GitObject {
    private final byte type;
    private final GitId id;
    private final int size;
    private final long start;

    private Stored(byte type, GitId id, int size, long start) {
      this.type = type;
      this.id = id;
      this.size = size;
      this.start = start;
    }

    GitId id() {
      return id;
    }

    @Override
    public int type() {
      return type;
    }

    @Override
    public long size() {
      return Integer.toUnsignedLong(size);
    }

    @Override
    public byte[] bytes() throws IOException {
      byte[] bytes = read(start + HEADER_BYTES, size).array();
      CRC32 sum = sumOfHeader();
      sum.update(bytes);
      check(sum);
      return bytes;
    }

    @Override
    public void writeTo(OutputStream out) throws IOException {
      CRC32 sum = sumOfHeader();
      for (long done = 0; done < size(); done += CHUNK_BYTES) {
        int chunk = (int) Math.min(CHUNK_BYTES, size() - done);
        byte[] bytes = read(start + HEADER_BYTES + done, chunk).array();
        sum.update(bytes);
        out.write(bytes);
      }
      check(sum);
    }

    private long end() {
      return start + HEADER_BYTES + size() + Integer.BYTES;
    }

    private byte[] header() {
      return id.writeTo(ByteBuffer.allocate(HEADER_BYTES).put(type)).putInt(size).array();
    }

    private CRC32 sumOfHeader() {
      var sum = new CRC32();
      sum.update(header());
      return sum;
    }

    private void check(CRC32 sum) throws IOException {
      if (read(end() - Integer.BYTES, Integer.BYTES).getInt() != (int) sum.getValue()) {
        damaged = true;
        throw new IOException("the record of " + id.hex() + " is damaged");
      }
    }
  }
}
