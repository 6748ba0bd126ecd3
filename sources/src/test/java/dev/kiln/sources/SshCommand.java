package dev.kiln.sources;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.sshd.server.command.AbstractCommandSupport;

/** Runs the {@code git-upload-pack 'PATH'} that a client asks an SSH server for. */
final class SshCommand extends AbstractCommandSupport {
  private final AtomicLong bytesSent;

  SshCommand(String command, AtomicLong bytesSent) {
    super(command, null);
    this.bytesSent = bytesSent;
  }

  @Override
  public void run() {
    try {
      Process git =
          new ProcessBuilder("git", "upload-pack", getCommand().split("'", -1)[1]).start();
      Thread.ofPlatform()
          .daemon()
          .start(() -> pump(getInputStream(), git.getOutputStream(), new AtomicLong()));
      pump(git.getInputStream(), getOutputStream(), bytesSent);
      git.destroy();
      onExit(0);
    } catch (IOException e) {
      onExit(1);
    }
  }

  private static void pump(InputStream from, OutputStream to, AtomicLong count) {
    byte[] buffer = new byte[8192];
    try (to) {
      for (int read; (read = from.read(buffer)) >= 0; to.flush()) {
        count.addAndGet(read);
        to.write(buffer, 0, read);
      }
    } catch (IOException e) {
      // The other side hung up.
    }
  }
}
