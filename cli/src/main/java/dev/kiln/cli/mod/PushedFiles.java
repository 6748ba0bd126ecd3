package dev.kiln.cli.mod;

import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.FileErrors;
import dev.kiln.cli.command.KilnCommand;
import dev.kiln.cli.fetch.DependencyOptions;
import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.Snapshot;
import dev.kiln.engine.tree.TreePaths;
import dev.kiln.sources.FolderTree;
import dev.kiln.sources.fetch.Upload;
import dev.kiln.sources.mod.Folders;
import dev.kiln.sources.mod.Publication;
import dev.kiln.sources.store.Scratch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * Gathers what {@code kiln mod push} publishes. The user's folder is only read.
 *
 * @param vendor whether the dependencies go along
 */
record PushedFiles(KilnCommand kiln, boolean vendor) {
  /** Takes the package's folder, and how messages name it. */
  Upload ofFolder(Publication publication, Path root, Path shown) {
    Upload own = gather(publication, root, shown);
    return vendor
        ? inCopy(own.files(), shown, copy -> withDependencies(publication, copy, shown))
        : own;
  }

  /** An archive is unpacked, so that it is held to the same rules as a folder. */
  Upload ofArchive(Snapshot files, Path shown) {
    return inCopy(
        files, shown, copy -> ofFolder(new Publication(new Mount(files, "")), copy, shown));
  }

  private Upload withDependencies(Publication publication, Path copy, Path shown) {
    var disk = new FolderTree(copy.getRoot()).labelledFrom(copy);
    new DependencyOptions().vendor(kiln.directory(), disk, disk.pathOf(copy), Map.of(), Set.of());
    return gather(publication, copy, shown);
  }

  private Upload gather(Publication publication, Path root, Path shown) {
    Predicate<String> required =
        path -> path.equals(PackageCommand.MOD) || (vendor && TreePaths.within("vendor", path));
    PackRules rules =
        PackRules.forRegistry(
            required.or(path -> publication.selects(path, Files.isDirectory(root.resolve(path)))),
            required);
    return publication.of(
        new PackedFiles(kiln, shown, new Reach(root, "", new TreeSet<>()), rules).read());
  }

  private static Upload inCopy(Snapshot files, Path shown, Function<Path, Upload> work) {
    try (var copy = new Scratch(Files.createTempDirectory("kiln-push").toRealPath())) {
      return work.apply(Folders.write(files.files(), copy.path()));
    } catch (IOException e) {
      throw new CommandException(
          "cannot copy " + shown + " to a temporary folder: " + FileErrors.why(e));
    }
  }
}
