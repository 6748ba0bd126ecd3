package dev.kiln.cli.render;

import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.KilnCommand;
import dev.kiln.cli.fetch.LocalSources;
import dev.kiln.engine.tree.Tree;
import dev.kiln.sources.FolderTree;
import dev.kiln.view.render.LocalRenderer;
import dev.kiln.view.render.Workbench;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of a command that renders a KclSource. */
public final class LocalRender {
  @Option(
      names = "--source",
      paramLabel = "DIR",
      description = "Use this folder as the root of spec.source.")
  private @Nullable Path folder;

  @Option(names = "--strict", description = "Make errors of the checker's warnings of mistakes.")
  private boolean strict;

  public static Workbench workbench(KilnCommand kiln) {
    LocalSources local = LocalSources.in(kiln.directory());
    return new Workbench(kiln.engine(), local.sources(), local.keychain(), kiln.directory());
  }

  public LocalRenderer renderer(KilnCommand kiln) {
    return new LocalRenderer(
        workbench(kiln), folder == null ? null : tree(kiln, "--source", folder), null, strict);
  }

  static Tree tree(KilnCommand kiln, String flag, Path folder) {
    if (!Files.isDirectory(kiln.directory().resolve(folder))) {
      throw new CommandException(flag + " " + folder + ": no such folder");
    }
    return new FolderTree(kiln.directory().resolve(folder));
  }
}
