package dev.kiln.cli.mod;

import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.KilnCommand;
import dev.kiln.cli.command.Terminal;
import dev.kiln.cli.fetch.DependencyOptions;
import dev.kiln.cli.fetch.LocalSources;
import dev.kiln.engine.tree.Mount;
import dev.kiln.sources.FolderTree;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.mod.Declared;
import dev.kiln.sources.mod.DefaultRegistry;
import dev.kiln.sources.mod.Found;
import dev.kiln.tools.mod.PackageReference;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;

/** A subcommand of {@code kiln mod} that makes, changes or moves a package. */
@SuppressWarnings("NullAway.Init")
abstract class PackageCommand implements Callable<Integer> {
  static final String MOD = "kcl.mod";
  static final String LOCK = "kcl.mod.lock";

  @ParentCommand ModCommand parent;

  @Option(
      names = {"-q", "--quiet"},
      description = "Print only warnings and errors.")
  private boolean quiet;

  KilnCommand kiln;

  /** The whole disk, as a {@code path} dependency may be anywhere. */
  FolderTree disk;

  abstract void execute();

  @Override
  public final Integer call() {
    kiln = parent.kiln;
    disk = new FolderTree(kiln.directory().getRoot()).labelledFrom(kiln.directory());
    try {
      execute();
      return 0;
    } catch (SourceException e) {
      throw LocalSources.failure(e);
    } catch (UncheckedIOException e) {
      throw new CommandException(String.valueOf(e.getMessage()));
    }
  }

  final void say(String result) {
    if (!quiet && !parent.quiet) {
      kiln.out().println(Terminal.plain(result));
    }
  }

  /** Returns the nearest folder with a {@code kcl.mod}, at or above one that the user named. */
  final Path packageAround(Path named) {
    Path start = kiln.directory().resolve(named);
    if (!Files.isDirectory(start)) {
      throw new CommandException(named + ": no such folder");
    }
    for (Path at = IgnoreRules.real(start); at != null; at = at.getParent()) {
      if (Files.isRegularFile(at.resolve(MOD))) {
        return at;
      }
    }
    throw new CommandException(
        "there is no kcl.mod in or above " + start + "; make one with `kiln mod init`");
  }

  /**
   * Returns the dependencies of a package, and fails if its {@code kcl.mod} or lock is not valid.
   */
  final Declared declared(Mount root) {
    return new Declared(root, registry());
  }

  /** Returns the package that is asked for. A path in it starts at the given folder. */
  final Found find(PackageReference asked, Path from, DependencyOptions options) {
    LocalSources local = LocalSources.in(kiln.directory());
    String key = asked.name().isEmpty() ? "package" : asked.name();
    Found found =
        local
            .sources()
            .find(options.request(local, mount(from), Map.of(), Set.of()), key, asked.fields(key));
    String version = found.about("version");
    if (asked.origin() != PackageReference.Origin.REGISTRY
        && !asked.version().isEmpty()
        && !asked.version().equals(version)) {
      throw new CommandException(
          "`" + key + "` is there in " + version + ", not " + asked.version());
    }
    return found;
  }

  final DefaultRegistry registry() {
    return LocalSources.in(kiln.directory()).sources().registry();
  }

  final Mount mount(Path folder) {
    return new Mount(disk, disk.pathOf(folder));
  }

  final String label(Path path) {
    return disk.label(disk.pathOf(path));
  }
}
