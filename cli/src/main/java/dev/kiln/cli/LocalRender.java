package dev.kiln.cli;

import dev.kiln.crds.KclSource;
import dev.kiln.engine.Limits;
import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.engine.tree.Tree;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.operator.render.Loader;
import dev.kiln.operator.render.References;
import dev.kiln.operator.render.Render;
import dev.kiln.operator.render.Renderer;
import dev.kiln.sources.FolderTree;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Renders a KclSource in a command, with the operator's own code and sandbox. */
final class LocalRender {
  @Option(
      names = "--source",
      paramLabel = "DIR",
      description = "Use this folder as the root of spec.source.")
  private @Nullable Path folder;

  /** Returns the objects, and shows the warnings. No message holds a value of a Secret. */
  Render render(KilnCommand kiln, KclSource source, References references, @Nullable Tree types) {
    LocalSources local = LocalSources.in(kiln.directory());
    Loader loader =
        new Loader(local.sources(), source.getSpec(), references).keychain(local.keychain());
    if (folder != null) {
      loader.replaceSource(tree(kiln, "--source", folder));
    }
    try {
      Render render =
          new Renderer(kiln.engine()).render(source, loader.load(), types, Limits.DEFAULT);
      kiln.err().print(text(render.warnings(), render.redactor()));
      return render;
    } catch (FailureException e) {
      List<Diagnostic> diagnostics = e.failure().diagnostics();
      throw new CommandException(
          diagnostics.isEmpty()
              ? loader.redactor().redact(e.failure().message())
              : text(diagnostics, loader.redactor()).replaceFirst("^error: ", "").stripTrailing());
    }
  }

  static Tree tree(KilnCommand kiln, String flag, Path folder) {
    if (!Files.isDirectory(kiln.directory().resolve(folder))) {
      throw new CommandException(flag + " " + folder + ": no such folder");
    }
    return new FolderTree(kiln.directory().resolve(folder));
  }

  private static String text(List<Diagnostic> diagnostics, Redactor redactor) {
    return diagnostics.stream()
        .map(each -> Terminal.plain(redactor.redact(each.render())))
        .collect(Collectors.joining());
  }
}
