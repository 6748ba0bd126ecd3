package dev.kiln.tools.lsp;

import dev.kiln.engine.host.Plugin;
import dev.kiln.engine.tree.Mount;
import dev.kiln.sources.FolderTree;
import dev.kiln.sources.fetch.SourceException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * What the command line gives a server.
 *
 * @param directory the workspace, if the editor names none
 * @param modulePaths more folders to search for imports
 * @param mounts folders that are offered as packages, by name
 * @param downloads where {@code kcl} keeps packages, which are not the user's to rename in
 */
public record Setup(
    Path directory,
    List<Path> modulePaths,
    Map<String, Path> mounts,
    List<Plugin> plugins,
    Path downloads,
    PackageSource packages) {
  /**
   * The packages that can be had, by the name that imports each.
   *
   * @param failures why the others cannot
   * @param floating whether a download may give newer ones, as with a branch
   */
  public record Available(
      Map<String, Mount> mounts, List<SourceException> failures, boolean floating) {}

  /** Gets the packages that the {@code kcl.mod} of a folder asks for. */
  @FunctionalInterface
  public interface PackageSource {
    /**
     * Returns the packages. The mounts stand in for some of them.
     *
     * @param download whether it may use the network
     * @throws SourceException if the {@code kcl.mod} is wrong
     */
    Available of(FolderTree disk, String folder, Map<String, Mount> mounts, boolean download);
  }
}
