package dev.kiln.tools.lsp;

import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.TreePaths;
import dev.kiln.sources.FolderTree;
import dev.kiln.sources.fetch.SourceException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * The dependencies of each {@code kcl.mod}. Those that this machine has serve at once, and the
 * others are downloaded on another thread.
 */
final class Packages {
  /** How long a download is awaited, as long as the user has typed nothing. */
  private static final Duration PATIENCE = Duration.ofSeconds(2);

  /** How long a failure stands, unless a file is saved. */
  private static final Duration RETRY = Duration.ofMinutes(1);

  /** The packages at hand. Others may be {@code pending}, or missing for the {@code failures}. */
  record Outcome(Map<String, Mount> mounts, boolean pending, List<SourceException> failures) {
    static final Outcome NONE = new Outcome(Map.of(), false, List.of());

    /** A package whose newer commit cannot be fetched still serves as it is. */
    Outcome after(Setup.Available download) {
      Map<String, Mount> all = new HashMap<>(mounts);
      all.putAll(download.mounts());
      return new Outcome(all, false, download.failures());
    }
  }

  /** {@code inputs} are equal for as long as the same packages are asked for. */
  private record Attempt(
      List<Object> inputs, long startedNanos, Outcome meanwhile, CompletableFuture<Outcome> last) {
    Outcome now() {
      return last.getNow(meanwhile);
    }

    boolean failed() {
      return !now().failures.isEmpty();
    }
  }

  private final FolderTree disk;
  private final Setup setup;
  private final CompletableFuture<?> typed;
  private final Runnable arrived;
  private final Map<String, Attempt> attempts = new HashMap<>();

  /**
   * {@code typed} completes at the user's first key stroke. {@code arrived} is called, on any
   * thread, when a download has ended.
   */
  Packages(FolderTree disk, Setup setup, CompletableFuture<?> typed, Runnable arrived) {
    this.disk = disk;
    this.setup = setup;
    this.typed = typed;
    this.arrived = arrived;
  }

  /** Returns the packages of a folder that has a {@code kcl.mod}, as that is saved. */
  Outcome of(String root) {
    List<Object> inputs =
        List.of(
            disk.file(TreePaths.join(root, "kcl.mod")),
            disk.file(TreePaths.join(root, "kcl.mod.lock")),
            disk.folder(TreePaths.join(root, "vendor")));
    Attempt known = attempts.get(root);
    if (known == null
        || !known.inputs.equals(inputs)
        || (known.failed() && System.nanoTime() - known.startedNanos > RETRY.toNanos())) {
      known = start(root, inputs);
      attempts.put(root, known);
    }
    return known.now();
  }

  private Attempt start(String root, List<Object> inputs) {
    Setup.Available local = get(root, false);
    boolean lacking = !local.failures().isEmpty();
    var meanwhile = new Outcome(local.mounts(), lacking, List.of());
    if (!lacking && !local.floating()) {
      return new Attempt(
          inputs, System.nanoTime(), meanwhile, CompletableFuture.completedFuture(meanwhile));
    }
    CompletableFuture<Outcome> download =
        CompletableFuture.supplyAsync(
            () -> meanwhile.after(get(root, true)), Thread.ofPlatform().daemon()::start);
    var _ = download.thenRun(arrived);
    if (lacking) {
      // A file that has just been opened is better answered late than without its imports.
      var _ =
          CompletableFuture.anyOf(download, typed)
              .completeOnTimeout(meanwhile, PATIENCE.toMillis(), TimeUnit.MILLISECONDS)
              .join();
    }
    return new Attempt(inputs, System.nanoTime(), meanwhile, download);
  }

  private Setup.Available get(String root, boolean download) {
    Map<String, Mount> mounts = new HashMap<>();
    setup
        .mounts()
        .forEach((name, folder) -> mounts.put(name, new Mount(disk, disk.pathOf(folder))));
    try {
      return setup.packages().of(disk, root, mounts, download);
    } catch (SourceException e) {
      return none(e);
    } catch (UncheckedIOException e) {
      return none(SourceException.invalid(String.valueOf(e.getMessage())));
    }
  }

  private static Setup.Available none(SourceException failure) {
    return new Setup.Available(Map.of(), List.of(failure), false);
  }

  /** Tells whether a file is among the packages that {@code kcl} has downloaded. */
  boolean isDownload(String path) {
    return TreePaths.within(disk.pathOf(setup.downloads()), path);
  }

  /** Any {@code kcl.mod} may be that of a package that another depends on. */
  void saved(String uri) {
    attempts.values().removeIf(attempt -> uri.endsWith("/kcl.mod") || attempt.failed());
  }
}
