package dev.kiln.sources.store;

import java.io.IOException;
import java.io.OutputStream;

/** The content of one git object, which is read only when it is asked for. */
public interface GitObject {
  /** The types that make up a revision, as git numbers them. */
  int COMMIT = 1;

  int TREE = 2;
  int BLOB = 3;

  int type();

  long size();

  byte[] bytes() throws IOException;

  /** Gives the content without holding all of it in the heap. */
  void writeTo(OutputStream out) throws IOException;
}
