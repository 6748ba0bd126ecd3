package dev.kiln.sources.templating;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kiln.engine.host.Charts;
import dev.kiln.sources.store.Scratch;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A private folder, and one process that runs in it under limits. Both end when it is closed. */
final class Sandbox implements AutoCloseable {
  private static final String PREFIX = "kiln-helm-";
  private static final int POLL_MILLIS = 5;
  private static final int MAX_ERRORS = 1 << 20;
  private static final Set<Sandbox> OPEN = ConcurrentHashMap.newKeySet();

  static {
    Runtime.getRuntime().addShutdownHook(new Thread(() -> OPEN.forEach(Sandbox::close)));
    removeAbandoned();
  }

  record Exit(int code, String output, String errors) {}

  private final Path folder;
  private volatile @Nullable Process process;

  Sandbox() throws IOException {
    folder = Files.createTempDirectory(PREFIX).toRealPath();
    OPEN.add(this);
  }

  /** A process that was killed leaves its folders. No run lasts for as long as these are old. */
  private static void removeAbandoned() {
    Instant old = Instant.now().minus(Duration.ofMinutes(10));
    try (DirectoryStream<Path> all =
        Files.newDirectoryStream(
            Path.of(System.getProperty("java.io.tmpdir")), PREFIX + "[0-9]*")) {
      for (Path each : all) {
        if (Files.getOwner(each, LinkOption.NOFOLLOW_LINKS)
                .getName()
                .equals(System.getProperty("user.name"))
            && Files.getLastModifiedTime(each, LinkOption.NOFOLLOW_LINKS)
                .toInstant()
                .isBefore(old)) {
          new Scratch(each).close();
        }
      }
    } catch (IOException _) {
      // The next start tries again.
    }
  }

  Path folder() {
    return folder;
  }

  /**
   * Runs a command with no variables but those given.
   *
   * @param input the content of the file that is its standard input
   */
  Exit run(List<String> command, Map<String, String> environment, String input, Allowance allowance)
      throws IOException {
    Process started = start(command, environment, input);
    long since = System.nanoTime();
    int most = allowance.outputBytes();
    Future<byte[]> output = inBackground(() -> started.getInputStream().readNBytes(most + 1));
    Future<byte[]> errors = inBackground(() -> firstBytes(started.getErrorStream()));
    var usage = new Usage(started.toHandle());
    try {
      while (true) {
        boolean ended = !started.isAlive() && output.isDone() && errors.isDone();
        usage.measure();
        Duration elapsed = Duration.ofNanos(System.nanoTime() - since);
        allowance.check(
            elapsed, usage.cpu(), usage.memory(), output.isDone() && result(output).length > most);
        if (ended) {
          allowance.spend(elapsed, usage.cpu());
          return new Exit(
              started.exitValue(), text(result(output)), new String(result(errors), UTF_8));
        }
        Thread.sleep(POLL_MILLIS);
      }
    } catch (InterruptedException _) {
      throw cancelled();
    }
  }

  /** The input may hold secrets. Its file loses its name once the process has it open. */
  private Process start(List<String> command, Map<String, String> environment, String input)
      throws IOException {
    Path file = Files.createTempFile(folder, "input", "");
    try (OutputStream content = Files.newOutputStream(file)) {
      content.write(input.getBytes(UTF_8));
      var builder =
          new ProcessBuilder(command).directory(folder.toFile()).redirectInput(file.toFile());
      builder.environment().clear();
      builder.environment().putAll(environment);
      Process started = builder.start();
      process = started;
      return started;
    } finally {
      Files.delete(file);
    }
  }

  /** The rest is read too, or the process would wait for room in the pipe. */
  private static byte[] firstBytes(InputStream stream) throws IOException {
    byte[] first = stream.readNBytes(MAX_ERRORS);
    stream.transferTo(OutputStream.nullOutputStream());
    return first;
  }

  private static Future<byte[]> inBackground(Callable<byte[]> read) {
    var task = new FutureTask<>(read);
    Thread.ofPlatform().daemon().name("helm-output").start(task);
    return task;
  }

  private static byte[] result(Future<byte[]> read) throws IOException {
    if (read.state() != Future.State.SUCCESS) {
      throw new IOException("its output cannot be read", read.exceptionNow());
    }
    return read.resultNow();
  }

  private static String text(byte[] output) {
    try {
      return UTF_8.newDecoder().decode(ByteBuffer.wrap(output)).toString();
    } catch (CharacterCodingException _) {
      throw new Charts.Failure("its output is not UTF-8", "save its files as UTF-8");
    }
  }

  /** Returns the failure of a run whose thread was interrupted, and leaves the thread so. */
  static Charts.Failure cancelled() {
    Thread.currentThread().interrupt();
    return Charts.Failure.limit("the run was cancelled");
  }

  @Override
  public void close() {
    Process started = process;
    if (started != null && started.isAlive()) {
      List<ProcessHandle> children = started.descendants().toList();
      started.toHandle().destroyForcibly();
      children.forEach(ProcessHandle::destroyForcibly);
      try {
        var _ = started.waitFor(5, TimeUnit.SECONDS);
      } catch (InterruptedException _) {
        Thread.currentThread().interrupt();
      }
    }
    if (started != null) {
      // This closes the pipes.
      started.destroyForcibly();
    }
    new Scratch(folder).close();
    OPEN.remove(this);
  }
}
