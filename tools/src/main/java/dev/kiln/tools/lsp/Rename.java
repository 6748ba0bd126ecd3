package dev.kiln.tools.lsp;

import static java.util.Objects.requireNonNull;

import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.SourceFile;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.ParsedFile;
import dev.kiln.engine.syntax.Parser;
import dev.kiln.engine.syntax.Stmt;
import dev.kiln.engine.tree.Blob;
import dev.kiln.sources.schema.ClusterTypes;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.MatchResult;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.eclipse.lsp4j.PrepareRenameResult;
import org.eclipse.lsp4j.TextEdit;
import org.eclipse.lsp4j.WorkspaceEdit;

/** Renames a name everywhere, unless the checker finds that this changes what the code means. */
final class Rename {
  /** Puts a text in place of a span. */
  private record Edit(Program program, Span span, String text) {}

  private Rename() {}

  static PrepareRenameResult prepare(Caret caret) {
    requireOwn(caret.program(), caret.meanings());
    return new PrepareRenameResult(
        caret.program().range(caret.site().span()), caret.site().name().name());
  }

  private static void requireOwn(Program program, List<Meaning> meanings) {
    for (Meaning meaning : meanings) {
      String subject = "`" + meaning.name() + "`";
      if (meaning instanceof Meaning.Native) {
        throw Failures.refusal(subject + " is built in, and cannot be renamed");
      } else if (meaning instanceof Meaning.Local(_, Site.Key _)) {
        throw Failures.refusal(
            subject
                + " is a key of a plain dict, whose uses cannot all be known: change them by hand");
      }
      for (Span declaration : meaning.declarations()) {
        String label = declaration.file().label();
        if (program.isCached(label)
            || !program.workspace.isOwn(program.pathOf(label))
            || declaration.start() == declaration.end()) {
          throw Failures.refusal(
              subject + " is declared in " + label + ", which is not the workspace's own code");
        } else if (ClusterTypes.isGenerated(Blob.of(declaration.file().text()))) {
          throw Failures.refusal(
              subject
                  + " is declared in "
                  + label
                  + ", which `kiln import` wrote from the cluster's types");
        }
      }
    }
  }

  static WorkspaceEdit to(String written, Caret caret) {
    String name = written.startsWith("$") ? written.substring(1) : written;
    if (!Parser.isIdentifier(name)) {
      throw Failures.refusal(
          "`" + written + "` cannot be a name: use letters, digits and `_`, and no digit first");
    } else if (Words.KEYWORDS.contains(written)) {
      throw Failures.refusal(
          "`" + name + "` is a keyword: choose another name, or write `$" + name + "`");
    }
    requireOwn(caret.program(), caret.meanings());
    var before = new References(caret);
    before.found.forEach(each -> requireOwn(each.program(), each.meanings()));
    requireReadable(before, caret.site().name().name());
    Map<References.Point, List<References.Found>> byPoint =
        before.found.stream().collect(Collectors.groupingBy(References.Found::point));
    Map<String, List<Edit>> edits = new TreeMap<>();
    for (List<References.Found> atOnePlace : byPoint.values()) {
      Edit edit = edit(atOnePlace, written, name);
      edits
          .computeIfAbsent(edit.program.pathOf(edit.span.file().label()), _ -> new ArrayList<>())
          .add(edit);
    }
    edits
        .values()
        .forEach(inFile -> inFile.sort(Comparator.comparingInt(edit -> edit.span.start())));
    requireSameMeaning(caret, before, edits, name);
    Map<String, List<TextEdit>> changes = new LinkedHashMap<>();
    edits.forEach((path, inFile) ->
        changes.put(
            caret.program().workspace.buffers.uriOf(path),
            inFile.stream()
                .map(edit -> new TextEdit(edit.program.range(edit.span), edit.text))
                .toList()));
    return new WorkspaceEdit(changes);
  }

  /** A use in code that does not parse would be left with the old name. */
  private static void requireReadable(References references, String name) {
    references.searched.forEach((path, program) -> {
      ParsedFile file =
          program
              .file(path)
              .orElseThrow(() ->
                  Failures.refusal(
                      program.workspace.disk.label(path)
                          + " may use `"
                          + name
                          + "`, and cannot be loaded: open it, and mend its error first"));
      if (!file.errors().isEmpty()) {
        List<Span> read = readParts(program, file);
        for (MatchResult word :
            Words.whole(name).matcher(file.source().text()).results().toList()) {
          if (read.stream()
              .noneMatch(span -> span.start() <= word.start() && word.end() <= span.end())) {
            throw Failures.refusal(
                "the code at "
                    + new Span(file.source(), word.start(), word.end()).place()
                    + " may use `"
                    + name
                    + "`, and has a syntax error: mend that first");
          }
        }
      }
    });
  }

  /** Returns where a broken file has names, strings and comments that were understood. */
  private static List<Span> readParts(Program program, ParsedFile file) {
    List<Span> read = new ArrayList<>(file.comments());
    program.sitesOf(file.source()).forEach(site -> read.add(site.name().span()));
    file.imports().forEach(statement -> read.add(statement.span()));
    for (Stmt statement : file.statements()) {
      if (statement instanceof Stmt.Schema schema) {
        read.addAll(schema.strings());
      }
    }
    return read;
  }

  private static Edit edit(List<References.Found> atOnePlace, String written, String name) {
    Program program = atOnePlace.getFirst().program();
    Site site = atOnePlace.getFirst().site();
    Span span = site.span();
    if (site instanceof Site.Imported(_, Stmt.Import statement)
        && !statement.span().text().matches("(?s).*\\sas\\s+\\S+")) {
      return new Edit(program, span, span.text() + " as " + written);
    }
    boolean isKey = atOnePlace.stream().anyMatch(each -> each.site() instanceof Site.Key);
    boolean isValue = atOnePlace.stream().anyMatch(each -> each.site() instanceof Site.Use);
    if (isKey != isValue
        && program.sitesOf(span.file()).stream()
            .anyMatch(each ->
                each instanceof Site.Key key
                    && key.isShorthand()
                    && key.name().equals(site.name()))) {
      return new Edit(
          program, span, isKey ? written + " = " + span.text() : span.text() + " = " + written);
    }
    return new Edit(program, span, span.equals(site.name().span()) ? written : name);
  }

  /**
   * Checks the code as it would be. A name that is taken shows as another number of references,
   * where one name hides the other, or as a new error.
   */
  private static void requireSameMeaning(
      Caret caret, References before, Map<String, List<Edit>> edits, String name) {
    Map<String, Blob> files = new HashMap<>();
    edits.forEach((path, inFile) -> files.put(path, Blob.of(applied(inFile))));
    Workspace workspace = caret.program().workspace;
    Overlay tree = workspace.buffers.tree().with(files);
    Program program = workspace.programs.asWritten(caret.path(), tree);
    Edit first = requireNonNull(edits.get(caret.path())).getFirst();
    int offset =
        first.span.start()
            + (first.text.startsWith(first.span.text() + " ") ? first.text.length() : 0);
    References after =
        program
            .file(caret.path())
            .flatMap(file -> renamedAt(program, caret, file.source(), offset, name))
            .map(renamed -> new References(renamed, tree))
            .orElse(null);
    String problem = "renaming to `" + name + "` would ";
    for (String path : edits.keySet()) {
      Program old = before.searched.get(path);
      Program changed = after == null ? null : after.searched.get(path);
      if (old != null && changed != null && errors(changed).size() > errors(old).size()) {
        String cause =
            errors(changed).stream()
                .filter(error -> !errors(old).contains(error))
                .findFirst()
                .orElse("");
        throw Failures.refusal(problem + "cause an error: " + cause);
      }
    }
    if (after == null || points(after) != points(before)) {
      throw Failures.refusal(
          problem + "change what some names mean, as it is taken: choose another name");
    }
  }

  private static Optional<Caret> renamedAt(
      Program program, Caret caret, SourceFile file, int offset, String name) {
    return program.sitesOf(file).stream()
        .filter(site ->
            site.name().name().equals(name)
                && site.name().span().start() <= offset
                && offset <= site.name().span().end())
        .map(site -> new Caret(program, caret.path(), site, program.meaningsOf(site)))
        .filter(found -> !found.meanings().isEmpty())
        .findFirst();
  }

  private static long points(References references) {
    return references.found.stream().map(References.Found::point).distinct().count();
  }

  private static List<String> errors(Program program) {
    return Stream.ofNullable(program.checked.module())
        .flatMap(module -> Stream.concat(module.errors().stream(), module.mistakes().stream()))
        .map(KclError::getMessage)
        .toList();
  }

  private static String applied(List<Edit> edits) {
    var text = new StringBuilder(edits.getFirst().span.file().text());
    edits.reversed().forEach(edit -> text.replace(edit.span.start(), edit.span.end(), edit.text));
    return text.toString();
  }
}
