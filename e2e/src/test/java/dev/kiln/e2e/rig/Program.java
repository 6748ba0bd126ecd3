package dev.kiln.e2e.rig;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;

/** A child process with a log. It ends with the JVM at the latest. */
public final class Program implements AutoCloseable {
  private static final Deque<Process> STARTED = new ConcurrentLinkedDeque<>();
  private static int nextPort = ThreadLocalRandom.current().nextInt(20_000, 31_000);

  static {
    Runtime.getRuntime()
        .addShutdownHook(new Thread(() -> STARTED.forEach(Process::destroyForcibly)));
  }

  private final Process process;
  private final Path log;

  private Program(Process process, Path log) {
    this.process = process;
    this.log = log;
  }

  /** Finds a program of the control plane, or fails. */
  public static String find(String name) {
    String folders =
        Objects.requireNonNullElse(System.getenv("KUBEBUILDER_ASSETS"), "")
            + File.pathSeparator
            + System.getenv("PATH");
    return Arrays.stream(folders.split(File.pathSeparator))
        .filter(folder -> !folder.isEmpty())
        .map(folder -> Path.of(folder, name))
        .filter(Files::isExecutable)
        .findFirst()
        .orElseThrow(() ->
            new AssertionError(
                name + " is in neither KUBEBUILDER_ASSETS nor PATH; `make test` installs it"))
        .toString();
  }

  public static String ofJdk(String name) {
    return Path.of(System.getProperty("java.home"), "bin", name).toString();
  }

  public static Program start(Path log, Map<String, String> environment, List<String> command) {
    var builder =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile()));
    builder
        .environment()
        .keySet()
        .removeIf(
            name -> name.toLowerCase(Locale.ROOT).endsWith("_proxy") || name.startsWith("KUBE"));
    builder.environment().putAll(environment);
    Process process = Io.get(builder::start);
    STARTED.addFirst(process);
    return new Program(process, log);
  }

  /** Returns a port that is free, and that the system does not give to outgoing connections. */
  public static synchronized int freePort() {
    while (true) {
      try (var socket = new ServerSocket(nextPort++, 1, InetAddress.getLoopbackAddress())) {
        return socket.getLocalPort();
      } catch (IOException e) {
        assertThat(nextPort).as("no free port: %s", e).isLessThan(32_768);
      }
    }
  }

  public String log() {
    return Io.get(() -> new String(Files.readAllBytes(log), UTF_8));
  }

  public long pid() {
    return process.pid();
  }

  /** Sends SIGTERM, and waits for the end. */
  public void terminate() {
    process.destroy();
    assertThat(Io.get(() -> process.waitFor(60, TimeUnit.SECONDS))).as("ended on SIGTERM").isTrue();
  }

  /** Sends SIGKILL, and waits for the end. */
  @Override
  public void close() {
    Io.get(() -> process.destroyForcibly().waitFor());
  }
}
