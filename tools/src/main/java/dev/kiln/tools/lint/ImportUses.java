package dev.kiln.tools.lint;

import dev.kiln.engine.resolve.Binding;
import dev.kiln.engine.resolve.Bindings;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.ParsedFile;
import dev.kiln.engine.syntax.Stmt;
import dev.kiln.engine.syntax.Subexpressions;
import dev.kiln.engine.syntax.TypeExpr;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds the names in a file's code and types that may mean an imported module. */
final class ImportUses {
  private final Bindings bindings;
  private final Set<String> names = new HashSet<>();

  private ImportUses(Bindings bindings) {
    this.bindings = bindings;
  }

  static Set<String> in(ParsedFile file, Bindings bindings) {
    var uses = new ImportUses(bindings);
    uses.block(file.statements());
    return uses.names;
  }

  private void block(List<Stmt> statements) {
    statements.stream().flatMap(Subexpressions::of).forEach(this::expression);
    declarations(statements);
  }

  /** Visits the parts of statements that {@link Subexpressions} leaves out. */
  private void declarations(List<Stmt> statements) {
    for (Stmt statement : Stmt.flatten(statements)) {
      switch (statement) {
        case Stmt.Assign assign -> type(assign.type());
        case Stmt.TypeAlias alias -> type(alias.type());
        case Stmt.Schema schema -> schema(schema);
        case Stmt.Attribute attribute -> {
          type(attribute.type());
          decorators(attribute.decorators());
        }
        default -> {}
      }
    }
  }

  private void schema(Stmt.Schema schema) {
    decorators(schema.decorators());
    parameters(schema.parameters());
    schema.parents().forEach(this::type);
    schema.mixins().forEach(this::type);
    type(schema.host());
    Stmt.IndexSignature index = schema.index();
    if (index != null) {
      type(index.key());
      type(index.type());
      expression(index.value());
    }
    block(schema.body());
    for (Stmt.Condition check : schema.checks()) {
      expression(check.test());
      expression(check.guard());
      expression(check.message());
    }
  }

  private void decorators(List<Stmt.Decorator> decorators) {
    decorators.forEach(each -> each.arguments().forEach(argument -> expression(argument.value())));
  }

  private void parameters(List<Expr.Parameter> parameters) {
    for (Expr.Parameter parameter : parameters) {
      type(parameter.type());
      expression(parameter.fallback());
    }
  }

  private void expression(@Nullable Expr expr) {
    if (expr == null) {
      return;
    }
    switch (expr) {
      case Expr.Name name when mayBeImport(bindings.find(name)) -> names.add(name.name());
      case Expr.Cast cast -> type(cast.type());
      case Expr.Lambda lambda -> {
        lambda.parameters().forEach(parameter -> type(parameter.type()));
        type(lambda.result());
        declarations(lambda.body());
      }
      default -> {}
    }
    for (Expr inner : Subexpressions.of(expr).toList()) {
      expression(inner);
    }
  }

  /** A name has no binding if an overlay or an override replaced its statement. */
  private static boolean mayBeImport(@Nullable Binding binding) {
    return binding == null
        || binding instanceof Binding.Import
        || (binding instanceof Binding.Attribute attribute
            && attribute.schema().visible(attribute.name()) == null
            && mayBeImport(attribute.otherwise()));
  }

  private void type(@Nullable TypeExpr type) {
    switch (type) {
      case TypeExpr.Named(_, List<Expr.Name> path) when path.size() > 1 ->
          names.add(path.getFirst().name());
      case TypeExpr.ListOf list -> type(list.item());
      case TypeExpr.Union union -> union.members().forEach(this::type);
      case TypeExpr.DictOf dict -> {
        type(dict.key());
        type(dict.value());
      }
      case TypeExpr.Function function -> {
        function.parameters().forEach(this::type);
        type(function.result());
      }
      case null, default -> {}
    }
  }
}
