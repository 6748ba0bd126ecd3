package dev.kiln.sources.sops;

import java.io.IOException;
import java.io.UncheckedIOException;

/**
 * A file that cannot be decrypted, or keys that cannot be used. The message names the file and the
 * cause, and has neither plain text nor a private key. It is how a tree reports a failed read.
 */
public final class SopsException extends UncheckedIOException {
  private static final long serialVersionUID = 1;

  SopsException(String message) {
    super(message, new IOException(message));
  }

  static SopsException damaged(String how) {
    return new SopsException("it is damaged: " + how + ". Restore it, or encrypt it again");
  }
}
