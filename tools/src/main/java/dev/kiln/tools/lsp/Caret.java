package dev.kiln.tools.lsp;

import dev.kiln.engine.check.CheckedModule;
import dev.kiln.engine.source.SourceFile;
import dev.kiln.engine.source.Span;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.eclipse.lsp4j.Location;
import org.eclipse.lsp4j.Position;

/** The name at the editor's cursor, in the file at a path. It has at least one meaning. */
record Caret(Program program, String path, Site site, List<Meaning> meanings) {
  static Optional<Caret> at(Workspace workspace, String path, Position position) {
    Program program = workspace.programs.asWritten(path, workspace.buffers.tree());
    return program
        .file(path)
        .flatMap(file ->
            at(program, path, file.source(), program.linesOf(file.source()).offset(position)));
  }

  static Optional<Caret> at(Program program, String path, SourceFile file, int offset) {
    // Of an entry that is only a name, the value comes last, and is what a user means.
    return program.sitesOf(file).reversed().stream()
        .filter(site -> reach(site).start() <= offset && offset <= reach(site).end())
        .map(site -> new Caret(program, path, site, program.meaningsOf(site)))
        .filter(caret -> !caret.meanings.isEmpty())
        .findFirst();
  }

  private static Span reach(Site site) {
    return site instanceof Site.Imported imported
        ? imported.statement().span()
        : site.name().span();
  }

  /** Returns where the name is declared. For an import, that is the module's files. */
  List<Location> definitions() {
    return meanings.stream().flatMap(Caret::definitions).distinct().map(program::location).toList();
  }

  private static Stream<Span> definitions(Meaning meaning) {
    return switch (meaning) {
      case Meaning.Import(CheckedModule module, _) ->
          module.files().stream().map(file -> new Span(file.source(), 0, 0));
      case Meaning.Import _ -> Stream.empty();
      default -> meaning.declarations().stream().limit(1);
    };
  }
}
