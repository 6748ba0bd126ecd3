package dev.kiln.engine.syntax;

import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.SourceFile;
import dev.kiln.engine.source.Span;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * The statements of a file. If it has errors, they are only those that could be read.
 *
 * @param weight about how many bytes it keeps alive
 */
public record ParsedFile(
    SourceFile source,
    List<Stmt.Import> imports,
    List<Stmt> statements,
    List<KclError> errors,
    long weight) {

  /**
   * Returns the imports and the other statements in the order in which they are written. A type
   * alias that stands in a block follows the statement that has it.
   */
  public List<Stmt> written() {
    return Stream.concat(imports.stream(), statements.stream())
        .sorted(Comparator.comparingInt(statement -> statement.span().start()))
        .toList();
  }

  /** Returns the comments, each from its {@code #} to the end of its line. They are found anew. */
  public List<Span> comments() {
    return Trivia.comments(source);
  }

  /** Returns the text of the string that the file starts with, or nothing. */
  public String doc() {
    Token first = new Lexer(new Span(source, 0, source.text().length()), new Faults()).next();
    return first.kind() == Token.Kind.STRING && StringParser.isTripleQuoted(first.span())
        ? Trivia.docText(first.span())
        : "";
  }

  /** Returns this file with other statements. */
  public ParsedFile with(List<Stmt> changed) {
    return new ParsedFile(source, imports, List.copyOf(changed), errors, weight);
  }
}
