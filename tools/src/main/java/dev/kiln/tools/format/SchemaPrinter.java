package dev.kiln.tools.format;

import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Stmt;
import dev.kiln.engine.syntax.Stmt.Flavor;
import dev.kiln.engine.syntax.TypeExpr;
import java.util.List;
import java.util.Locale;

/** Prints schemas, mixins, protocols and rules, and their attributes. */
final class SchemaPrinter {
  private final Printer printer;
  private final Output out;
  private final Lines lines;

  SchemaPrinter(Printer printer) {
    this.printer = printer;
    this.out = printer.out;
    this.lines = printer.lines;
  }

  void print(Stmt.Schema schema) {
    SchemaBody body = SchemaBody.of(schema, lines);
    head(schema);
    out.indented(() -> {
      body.doc().ifPresent(doc -> out.line(doc.text()));
      mixins(schema.mixins());
      if (schema.index() != null) {
        index(schema.index());
      }
    });
    printer.blocks.indented(body.statements());
    if (schema.flavor() == Flavor.RULE) {
      checks(body.checks());
      return;
    }
    if (!body.checks().isEmpty()) {
      out.newline();
      out.indented(() -> {
        out.line("check:");
        checks(body.checks());
      });
    }
    out.newline();
  }

  private void head(Stmt.Schema schema) {
    decorators(schema.decorators());
    out.write(schema.flavor().name().toLowerCase(Locale.ROOT) + " " + schema.name().span().text());
    if (!schema.parameters().isEmpty()) {
      out.write("[");
      out.separated(schema.parameters(), ", ", printer.lambdas::parameter);
      out.write("]");
    }
    if (!schema.parents().isEmpty()) {
      out.write("(");
      out.separated(schema.parents(), ", ", printer.types::print);
      out.write(")");
    }
    printer.types.after(" for ", schema.host());
    out.line(":");
  }

  private void decorators(List<Stmt.Decorator> decorators) {
    for (Stmt.Decorator decorator : decorators) {
      out.write("@" + decorator.name().span().text());
      printer.expressions.arguments(decorator.arguments());
      out.newline();
    }
  }

  private void mixins(List<TypeExpr.Named> mixins) {
    if (mixins.isEmpty()) {
      return;
    }
    out.line("mixin [");
    out.indented(() -> {
      for (int i = 0; i < mixins.size(); i++) {
        printer.comments.above(lines.first(mixins.get(i).span()));
        printer.types.print(mixins.get(i));
        out.line(i + 1 < mixins.size() ? "," : "");
      }
    });
    out.line("]");
  }

  private void index(Stmt.IndexSignature index) {
    printer.comments.above(lines.first(index.span()));

    out.write(index.name() == null ? "[" : "[" + index.name().span().text() + ": ");
    printer.types.after(index.othersOnly() ? "..." : "", index.key());
    printer.types.after("]: ", index.type());
    printer.expressions.after(" = ", index.value());
    out.newline();
  }

  private void checks(List<Stmt.Condition> checks) {
    out.indented(() -> {
      for (Stmt.Condition check : checks) {
        printer.comments.above(lines.first(check.test().span()));
        printer.statements.condition(check);
        out.newline();
      }
    });
  }

  void attribute(Stmt.Attribute attribute) {
    decorators(attribute.decorators());
    out.write(Literals.attributeName(attribute.name()) + (attribute.optional() ? "?: " : ": "));
    Expr value = attribute.value();
    if (isUnification(attribute)) {
      printer.expressions.after("", value);
      out.newline();
      return;
    }
    printer.types.print(attribute.type());
    // The parser takes a literal type for the default, where none is written.
    if (value != null && value.span().start() > attribute.type().span().start()) {
      String operator =
          switch (attribute.merge()) {
            case OVERRIDE -> " = ";
            case UNION -> " |= ";
            case INSERT -> " += ";
          };
      printer.expressions.after(operator, value);
    }
    printer.comments.endLine(value == null ? attribute.type().span() : value.span());
  }

  /** Tells {@code name: Schema {...}}, whose value starts with its type. */
  private static boolean isUnification(Stmt.Attribute attribute) {
    return attribute.value() instanceof Expr.Instantiation value
        && value.span().start() == attribute.type().span().start();
  }
}
