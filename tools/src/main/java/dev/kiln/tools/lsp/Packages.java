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
import org.jspecify.annotations.Nullable;

/** The dependencies of each {@code kcl.mod}. They are got on other threads, as that can be slow. */
final class Packages {
  /** How long a request waits for a download, before it goes on without the packages. */
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  /** How long a failure stands, unless a file is saved. */
  private static final Duration RETRY = Duration.ofMinutes(1);

  /** The packages, or none while they are {@code pending} or if there is a {@code failure}. */
  record Outcome(Map<String, Mount> mounts, boolean pending, @Nullable SourceException failure) {
    static final Outcome NONE = new Outcome(Map.of(), false, null);
    static final Outcome PENDING = new Outcome(Map.of(), true, null);
  }

  /** {@code inputs} are equal for as long as the same packages are asked for. */
  private record Attempt(
      List<Object> inputs, long startedNanos, CompletableFuture<Outcome> outcome) {
    boolean failed() {
      return outcome.getNow(Outcome.PENDING).failure != null;
    }
  }

  private final FolderTree disk;
  private final Setup setup;
  private final Runnable arrived;
  private final Map<String, Attempt> attempts = new HashMap<>();

  /** {@code arrived} is called, on any thread, when packages that were pending no longer are. */
  Packages(FolderTree disk, Setup setup, Runnable arrived) {
    this.disk = disk;
    this.setup = setup;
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
    if (known != null
        && known.inputs.equals(inputs)
        && !(known.failed() && System.nanoTime() - known.startedNanos > RETRY.toNanos())) {
      return known.outcome.getNow(Outcome.PENDING);
    }
    CompletableFuture<Outcome> outcome =
        CompletableFuture.supplyAsync(() -> get(root), Thread.ofPlatform().daemon()::start);
    attempts.put(root, new Attempt(inputs, System.nanoTime(), outcome));
    Outcome soon =
        outcome
            .copy()
            .completeOnTimeout(Outcome.PENDING, PATIENCE.toMillis(), TimeUnit.MILLISECONDS)
            .join();
    if (soon.pending) {
      var _ = outcome.thenRun(arrived);
    }
    return soon;
  }

  private Outcome get(String root) {
    Map<String, Mount> mounts = new HashMap<>();
    setup
        .mounts()
        .forEach((name, folder) -> mounts.put(name, new Mount(disk, disk.pathOf(folder))));
    try {
      return new Outcome(setup.packages().of(disk, root, mounts), false, null);
    } catch (SourceException e) {
      return new Outcome(Map.of(), false, e);
    } catch (UncheckedIOException e) {
      return new Outcome(Map.of(), false, SourceException.invalid(String.valueOf(e.getMessage())));
    }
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
