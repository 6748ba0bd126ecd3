package dev.kiln.tools.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kiln.engine.syntax.Expr;
import java.util.List;

/** Prints lambdas, and the parameters that schemas have too. */
final class LambdaPrinter {
  /** The most bytes of a head on one line, from {@code lambda} to the end of the result type. */
  private static final int WIDEST_HEAD = 80;

  private final Printer printer;
  private final Output out;
  private final Lines lines;

  LambdaPrinter(Printer printer) {
    this.printer = printer;
    this.out = printer.out;
    this.lines = printer.lines;
  }

  void print(Expr.Lambda lambda) {
    if (needsBraces(lambda)) {
      bracedHead(lambda);
    } else {
      head(lambda);
    }
    out.line(" {");
    printer.blocks.indented(lambda.body());
    out.write("}");
  }

  void parameter(Expr.Parameter parameter) {
    printer.expressions.print(parameter.name());
    printer.types.after(": ", parameter.type());
    printer.expressions.after(" = ", parameter.fallback());
  }

  private boolean needsBraces(Expr.Lambda lambda) {
    List<Expr.Parameter> parameters = lambda.parameters();
    return !parameters.isEmpty()
        && (printer.comments.anyAbove(line(parameters.getLast()))
            || printer.draft(draft -> draft.lambdas.head(lambda)).getBytes(UTF_8).length
                > WIDEST_HEAD);
  }

  private void head(Expr.Lambda lambda) {
    out.write(lambda.parameters().isEmpty() ? "lambda" : "lambda ");
    out.separated(lambda.parameters(), ", ", this::parameter);
    printer.types.after(" -> ", lambda.result());
  }

  private void bracedHead(Expr.Lambda lambda) {
    out.line("lambda {");
    out.indented(() -> {
      for (Expr.Parameter parameter : lambda.parameters()) {
        printer.comments.above(line(parameter));
        parameter(parameter);
        out.write(",");
        // The reference puts a comment here before the comma, and adds a comma at every pass.
        printer.comments.endLine(line(parameter));
      }
    });
    out.write(lambda.result() == null ? "} -> any" : "}");
    printer.types.after(" -> ", lambda.result());
  }

  private int line(Expr.Parameter parameter) {
    return lines.first(parameter.name().span());
  }
}
