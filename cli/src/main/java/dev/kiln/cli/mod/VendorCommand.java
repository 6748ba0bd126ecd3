package dev.kiln.cli.mod;

import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.KilnCommand;
import dev.kiln.cli.fetch.DependencyOptions;
import dev.kiln.sources.FolderTree;
import dev.kiln.sources.mod.DependencyRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code kiln mod vendor}. */
@Command(
    name = "vendor",
    description = "Downloads dependencies into vendor/, and writes kcl.mod.lock.")
@SuppressWarnings("NullAway.Init")
final class VendorCommand implements Runnable {
  @Spec private CommandSpec spec;
  @Mixin private DependencyOptions dependencies;

  @Parameters(
      arity = "0..1",
      paramLabel = "DIR",
      description = "The package. Default: the working directory.")
  private Path folder = Path.of("");

  @Option(names = "--overwrite", description = "Discard edits in vendor/, instead of refusing.")
  private boolean overwrite;

  @Override
  public void run() {
    var kiln = (KilnCommand) spec.root().userObject();
    Path directory = kiln.directory();
    if (!Files.isDirectory(directory.resolve(folder))) {
      throw new CommandException(folder + ": no such folder");
    }
    var refresh =
        EnumSet.of(DependencyRequest.Option.NO_VENDOR, DependencyRequest.Option.EXTEND_LOCK);
    if (overwrite) {
      refresh.add(DependencyRequest.Option.OVERWRITE);
    }
    var disk = new FolderTree(directory.getRoot()).labelledFrom(directory);
    for (Path written :
        dependencies.vendor(
            directory, disk, disk.pathOf(directory.resolve(folder)), Map.of(), refresh)) {
      kiln.out().println(directory.relativize(written));
    }
  }
}
