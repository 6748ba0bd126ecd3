package dev.kiln.sources;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.Tree;
import dev.kiln.sources.fetch.AddressPolicy;
import dev.kiln.sources.fetch.Keychain;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.fetch.SourceLimits;
import dev.kiln.sources.mod.DefaultRegistry;
import dev.kiln.sources.store.Walk;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.ref.WeakReference;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.apache.commons.compress.archivers.tar.TarConstants;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

/** What the tests of this module share. */
public final class Fixtures {
  private Fixtures() {}

  public static Sources sources(Path cache) {
    return sources(cache, SourceLimits.DEFAULT, List.of());
  }

  public static Sources sources(Path cache, SourceLimits limits, List<String> allowed) {
    return sources(cache, limits, AddressPolicy.forTenants(allowed));
  }

  public static Sources sources(Path cache, SourceLimits limits, AddressPolicy policy) {
    var nowhere = new DefaultRegistry("127.0.0.1:" + freePort(), "none", true);
    return new Sources(new Sources.Settings(cache, 1 << 30, limits, policy, nowhere));
  }

  public static boolean isCollected(WeakReference<?> reference) {
    System.gc();
    return reference.refersTo(null);
  }

  public static Map<String, String> texts(Tree tree) {
    Map<String, String> texts = new TreeMap<>();
    Walk.files(new Mount(tree, ""), _ -> true, (path, blob) -> texts.put(path, blob.text()));
    return texts;
  }

  public static SourceException assertFails(
      SourceException.Kind kind, String text, ThrowingCallable call) {
    SourceException failure = catchThrowableOfType(SourceException.class, call);
    assertThat(failure).hasMessageContaining(text);
    assertThat(failure.kind()).isEqualTo(kind);
    return failure;
  }

  public static void write(Path folder, Map<String, String> files) throws IOException {
    for (var file : files.entrySet()) {
      Files.createDirectories(folder.resolve(file.getKey()).getParent());
      Files.writeString(folder.resolve(file.getKey()), file.getValue());
    }
  }

  public static List<Path> filesBelow(Path folder) throws IOException {
    try (Stream<Path> all = Files.walk(folder)) {
      return all.filter(Files::isRegularFile).toList();
    }
  }

  public static long bytesBelow(Path folder) throws IOException {
    return filesBelow(folder).stream().mapToLong(file -> file.toFile().length()).sum();
  }

  /** Changes a byte of a file as a failing disk does, which leaves its size and its time. */
  public static void spoilUnnoticed(Path file, int position) throws IOException {
    var time = Files.getLastModifiedTime(file);
    byte[] bytes = Files.readAllBytes(file);
    bytes[position] ^= 1;
    Files.write(file, bytes);
    Files.setLastModifiedTime(file, time);
  }

  /** Returns text that hardly compresses, and has nothing in common with that of another seed. */
  public static String noise(long seed, int length) {
    byte[] bytes = new byte[length];
    new Random(seed).nextBytes(bytes);
    return Base64.getEncoder().encodeToString(bytes).substring(0, length);
  }

  public static <T> List<T> atOnce(int count, IntFunction<T> task) throws Exception {
    List<T> results = new ArrayList<>();
    try (var threads = Executors.newVirtualThreadPerTaskExecutor()) {
      var tasks =
          IntStream.range(0, count).<Callable<T>>mapToObj(i -> () -> task.apply(i)).toList();
      for (Future<T> result : threads.invokeAll(tasks)) {
        results.add(result.get());
      }
    }
    return results;
  }

  /** Runs a program to success, away from the user's git settings, and returns its output. */
  public static String run(Path folder, String... command) throws Exception {
    var builder = new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true);
    builder.environment().keySet().removeIf(name -> name.startsWith("GIT_"));
    builder
        .environment()
        .putAll(
            Map.of(
                "GIT_CONFIG_GLOBAL", "/dev/null",
                "GIT_AUTHOR_NAME", "Test",
                "GIT_AUTHOR_EMAIL", "test@example.com",
                "GIT_COMMITTER_NAME", "Test",
                "GIT_COMMITTER_EMAIL", "test@example.com"));
    Process process = builder.start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as("%s: %s", List.of(command), output).isZero();
    return output.strip();
  }

  public static int freePort() {
    try (var socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static void awaitPort(Process server, int port) throws Exception {
    for (int tries = 0; ; tries++) {
      try {
        new Socket(InetAddress.getLoopbackAddress(), port).close();
        return;
      } catch (IOException e) {
        if (!server.isAlive() || tries == 600) {
          throw e;
        }
        Thread.sleep(50);
      }
    }
  }

  /** Each entry is a file that holds its own name, or {@code link>target}. */
  public static byte[] tar(String... entries) throws IOException {
    var bytes = new ByteArrayOutputStream();
    try (var tar = new TarArchiveOutputStream(bytes)) {
      for (String each : entries) {
        String[] link = each.split(">", 2);
        byte[] content = link.length == 2 ? new byte[0] : each.getBytes(UTF_8);
        var entry =
            new TarArchiveEntry(
                link[0], link.length == 2 ? TarConstants.LF_SYMLINK : TarConstants.LF_NORMAL, true);
        entry.setLinkName(link.length == 2 ? link[1] : "");
        entry.setSize(content.length);
        tar.putArchiveEntry(entry);
        tar.write(content);
        tar.closeArchiveEntry();
      }
    }
    return bytes.toByteArray();
  }

  /** Returns the keychain of a git Secret. */
  static Keychain secret(String url, String... keysAndValues) {
    Map<String, byte[]> data = new HashMap<>();
    for (int i = 0; i < keysAndValues.length; i += 2) {
      data.put(keysAndValues[i], keysAndValues[i + 1].getBytes(UTF_8));
    }
    return Keychain.ofGitSecret(url, data);
  }
}
