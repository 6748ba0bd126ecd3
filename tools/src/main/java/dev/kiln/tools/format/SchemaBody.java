package dev.kiln.tools.format;

import static java.util.Comparator.comparingInt;

import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Stmt;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** A schema's statements and checks, with the strings that stand alone put back among them. */
record SchemaBody(Optional<Span> doc, List<Stmt> statements, List<Stmt.Condition> checks) {
  static SchemaBody of(Stmt.Schema schema, Lines lines) {
    Optional<Span> doc = schema.docstring();
    List<Stmt> statements = new ArrayList<>(schema.body());
    List<Stmt.Condition> checks = new ArrayList<>(schema.checks());
    for (Span string : schema.strings().subList(doc.isPresent() ? 1 : 0, schema.strings().size())) {
      Expr text = new Expr.Nothing(string, false);
      if (isAmongChecks(string, schema, lines)) {
        checks.add(new Stmt.Condition(text, null, null));
      } else {
        statements.add(new Stmt.Evaluate(string, text));
      }
    }
    statements.sort(comparingInt(statement -> statement.span().start()));
    checks.sort(comparingInt(check -> check.test().span().start()));
    return new SchemaBody(doc, statements, checks);
  }

  private static boolean isAmongChecks(Span string, Stmt.Schema schema, Lines lines) {
    return schema.flavor() == Stmt.Flavor.RULE
        || (!schema.checks().isEmpty()
            && lines.column(string.start())
                == lines.column(schema.checks().getFirst().test().span().start()));
  }
}
