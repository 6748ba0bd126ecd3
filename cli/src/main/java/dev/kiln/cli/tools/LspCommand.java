package dev.kiln.cli.tools;

import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.KilnCommand;
import dev.kiln.cli.fetch.DependencyOptions;
import dev.kiln.cli.fetch.LocalSources;
import dev.kiln.cli.program.ImportOptions;
import dev.kiln.engine.tree.Mount;
import dev.kiln.operator.server.HeapKeeper;
import dev.kiln.sources.FolderTree;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.mod.Dependencies;
import dev.kiln.sources.mod.Resolution;
import dev.kiln.tools.lsp.Server;
import dev.kiln.tools.lsp.Setup;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;

/** {@code kiln lsp}. */
@Command(
    name = "lsp",
    description = "Serves an editor as its language server for KCL, on standard input and output.")
@SuppressWarnings("NullAway.Init")
public final class LspCommand implements Callable<Integer> {
  @ParentCommand private KilnCommand kiln;
  @Mixin private DependencyOptions dependencies = new DependencyOptions();
  @Mixin private ImportOptions imports = new ImportOptions();

  /** VS Code's client adds it. */
  @Option(names = "--stdio", hidden = true)
  boolean stdio;

  @Override
  public Integer call() {
    Path directory = kiln.directory();

    var setup =
        new Setup(
            directory,
            imports.modulePaths(directory),
            imports.mounts(directory),
            imports.plugins(directory),
            LocalSources.in(directory).packages(),
            this::packages);
    PrintStream protocol = System.out;
    // A line that a plugin or a library prints would break the editor's stream of messages.
    System.setOut(System.err);
    try (HeapKeeper _ = new HeapKeeper().start()) {
      return Server.serve(setup, System.in, protocol, kiln.err());
    } finally {
      System.setOut(protocol);
    }
  }

  private Setup.Available packages(
      FolderTree disk, String folder, Map<String, Mount> mounts, boolean download) {
    try {
      Resolution found = dependencies.available(kiln.directory(), disk, folder, mounts, download);
      Dependencies packages = found.dependencies();
      return new Setup.Available(packages.mounts(), found.failures(), packages.floating());
    } catch (CommandException e) {
      throw SourceException.invalid(String.valueOf(e.getMessage()));
    }
  }
}
