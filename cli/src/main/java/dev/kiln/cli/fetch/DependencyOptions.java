package dev.kiln.cli.fetch;

import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.FileErrors;
import dev.kiln.engine.tree.Mount;
import dev.kiln.sources.FolderTree;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.mod.DependencyRequest;
import dev.kiln.sources.mod.DependencyRequest.Option;
import dev.kiln.sources.mod.Resolution;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import picocli.CommandLine;

/** How a command gets the packages that {@code kcl.mod} asks for. */
public final class DependencyOptions {
  @CommandLine.Option(
      names = "--offline",
      description = "Download nothing: use vendor/ and the cache.")
  public boolean offline;

  @CommandLine.Option(
      names = "--no_sum_check",
      description = "Do not check downloads against kcl.mod.lock.")
  boolean noSumCheck;

  /** Returns the packages of the program in a folder, by the name that imports each. */
  public Map<String, Mount> packages(
      Path directory, FolderTree disk, String folder, Map<String, Mount> mounts) {
    return resolve(directory, disk, new Mount(disk, folder), mounts, Set.of())
        .dependencies()
        .mounts();
  }

  /**
   * Writes {@code vendor/} and the lock, and returns the folders that were written.
   *
   * @param refresh what makes it replace packages that are already vendored, or nothing
   */
  public List<Path> vendor(
      Path directory,
      FolderTree disk,
      String folder,
      Map<String, Mount> mounts,
      Set<Option> refresh) {
    Resolution resolution = resolve(directory, disk, new Mount(disk, folder), mounts, refresh);
    if (refresh.isEmpty() && resolution.dependencies().mounts().isEmpty()) {
      return List.of();
    }
    Mount root =
        resolution
            .root()
            .orElseThrow(() ->
                new CommandException("there is no kcl.mod in or above " + disk.onDisk(folder)));
    Path onDisk = disk.onDisk(root.path());
    try {
      return resolution.vendor(onDisk).stream().map(onDisk::resolve).toList();
    } catch (IOException e) {
      throw new CommandException(
          "cannot write vendor/ and kcl.mod.lock in " + onDisk + ": " + FileErrors.why(e));
    } catch (SourceException e) {
      throw LocalSources.failure(e);
    }
  }

  /**
   * Returns the text of a package's lock. It is of the downloads, whatever is in {@code vendor/}.
   */
  public String lock(Path directory, FolderTree disk, Mount root, Option... more) {
    Set<Option> options = EnumSet.of(Option.NO_VENDOR, more);
    options.add(Option.FRESH);
    return resolve(directory, disk, root, Map.of(), options).lock();
  }

  /** Returns a request with the options that the flags add. */
  public DependencyRequest request(
      LocalSources local, Mount program, Map<String, Mount> mounts, Set<Option> more) {
    Set<Option> options = EnumSet.noneOf(Option.class);
    options.addAll(more);
    if (offline) {
      options.add(Option.OFFLINE);
    }
    if (noSumCheck) {
      options.add(Option.NO_SUM_CHECK);
    }
    return new DependencyRequest(program, mounts, local.keychain(), Duration.ZERO, options);
  }

  /**
   * Returns those packages of a folder's program that can be had, for an editor.
   *
   * @throws SourceException if its {@code kcl.mod} is wrong
   */
  public Resolution available(
      Path directory, FolderTree disk, String folder, Map<String, Mount> mounts, boolean download) {
    Set<Option> more = download ? Set.of(Option.PARTIAL) : Set.of(Option.PARTIAL, Option.OFFLINE);
    return search(directory, disk, new Mount(disk, folder), mounts, more);
  }

  private Resolution resolve(
      Path directory, FolderTree disk, Mount program, Map<String, Mount> mounts, Set<Option> more) {
    try {
      return search(directory, disk, program, mounts, more);
    } catch (SourceException e) {
      throw LocalSources.failure(e);
    }
  }

  private Resolution search(
      Path directory, FolderTree disk, Mount program, Map<String, Mount> mounts, Set<Option> more) {
    LocalSources local = LocalSources.in(directory);
    return local
        .sources()
        .resolve(
            request(local, program, mounts, more), new Mount(disk, disk.pathOf(local.packages())));
  }
}
