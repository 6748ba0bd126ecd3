package dev.kiln.engine.syntax;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.SourceFile;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Token.Kind;
import java.util.ArrayList;
import java.util.List;

/** The way into the parser. Its parts share one cursor, and find each other here. */
public final class Parser {
  private static final int MAX_ERRORS = 10;

  final Cursor in;
  final ExpressionParser expressions;
  final CollectionParser collections;
  final ParenthesisParser parentheses;
  final LambdaParser lambdas;
  final StatementParser statements;
  final TypeParser types;

  Parser(Cursor in) {
    this.in = in;
    expressions = new ExpressionParser(this);
    collections = new CollectionParser(this);
    parentheses = new ParenthesisParser(this);
    lambdas = new LambdaParser(this);
    statements = new StatementParser(this);
    types = new TypeParser(this);
  }

  /** Parses a file. After an error it goes on at the next statement that starts at the margin. */
  public static ParsedFile parse(SourceFile file, int maxNesting, Budget budget) {
    return parse(file, maxNesting, budget, false);
  }

  /**
   * Parses a file only to lay it out. Mistakes that leave its tree whole, such as a loop with three
   * variables, are no errors here, so the result must not be checked or run.
   */
  public static ParsedFile parseForm(SourceFile file, int maxNesting, Budget budget) {
    return parse(file, maxNesting, budget, true);
  }

  private static ParsedFile parse(
      SourceFile file, int maxNesting, Budget budget, boolean formOnly) {
    long mark = budget.bytes();
    budget.allocate(file.text().length(), 3);
    List<Stmt.Import> imports = new ArrayList<>();
    List<Stmt> statements = new ArrayList<>();
    List<KclError> errors = new ArrayList<>();
    try {
      Parser parser = over(file, maxNesting, budget);
      if (formOnly) {
        parser.in.readFormOnly();
      }
      while (!parser.in.at(Kind.END) && errors.size() < MAX_ERRORS) {
        try {
          Stmt statement = parser.statements.topLevel();
          if (statement instanceof Stmt.Import found) {
            imports.add(found);
          } else {
            statements.add(statement);
          }
        } catch (KclError error) {
          if (error.isLimit()) {
            throw error;
          }
          errors.add(error);
          parser.in.recover();
        }
      }
      statements.addAll(parser.statements.nestedAliases);
    } catch (KclError unreadable) {
      if (unreadable.isLimit()) {
        throw unreadable;
      }
      // The lexer cannot go on past a bad token, so recovery meets the same error again.
      if (errors.isEmpty()) {
        errors.add(unreadable);
      }
    }
    return new ParsedFile(
        file,
        List.copyOf(imports),
        List.copyOf(statements),
        List.copyOf(errors),
        budget.bytes() - mark);
  }

  /**
   * Parses a file for a tool, which wants all that can be read of it. A sound file gives what
   * {@link #parse} does. In another, {@link Expr.Broken} stands for what is missing, and brackets
   * that are never closed end before the next line at the margin.
   */
  public static ParsedFile parseLeniently(SourceFile file, int maxNesting, Budget budget) {
    ParsedFile strict = parse(file, maxNesting, budget);
    if (strict.errors().isEmpty()) {
      return strict;
    }
    long mark = budget.bytes();
    Faults faults = new Faults();
    List<Stmt> statements = new ArrayList<>();
    for (Span piece : Pieces.of(file)) {
      Parser parser = new Parser(new Cursor(piece, maxNesting, budget, faults));
      for (; !parser.in.at(Kind.END); parser.in.skipNewline()) {
        parser.statements.addOrBroken(statements, parser.statements::topLevel);
      }
      statements.addAll(parser.statements.nestedAliases);
      faults.endStatement();
    }
    return new ParsedFile(
        file,
        statements.stream()
            .filter(Stmt.Import.class::isInstance)
            .map(Stmt.Import.class::cast)
            .toList(),
        statements.stream().filter(statement -> !(statement instanceof Stmt.Import)).toList(),
        faults.all().isEmpty() ? strict.errors() : faults.all(),
        budget.bytes() - mark);
  }

  /** Parses a text that is one expression. */
  public static Expr expression(SourceFile text, int maxNesting, Budget budget) {
    return over(text, maxNesting, budget).wholeExpression();
  }

  /** Tells whether a text is an identifier. */
  public static boolean isIdentifier(String text) {
    return text.matches("[\\p{L}_][\\p{L}0-9_]*");
  }

  Expr wholeExpression() {
    Expr value = expressions.expression();
    in.skipNewline();
    if (!in.at(Kind.END)) {
      throw in.unexpected("the end of the expression");
    }
    return value;
  }

  private static Parser over(SourceFile file, int maxNesting, Budget budget) {
    return new Parser(
        new Cursor(new Span(file, 0, file.text().length()), maxNesting, budget, null));
  }
}
