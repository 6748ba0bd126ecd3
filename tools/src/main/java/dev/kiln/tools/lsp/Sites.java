package dev.kiln.tools.lsp;

import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Member;
import dev.kiln.engine.syntax.Stmt;
import dev.kiln.engine.syntax.Subexpressions;
import dev.kiln.engine.syntax.TypeExpr;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Lists the names in a file's syntax. */
final class Sites {
  private final List<Site> found = new ArrayList<>();

  private Sites() {}

  static List<Site> of(List<? extends Stmt> statements) {
    var sites = new Sites();
    sites.block(statements, null);
    return sites.found;
  }

  private void block(List<? extends Stmt> statements, Stmt.@Nullable Schema schema) {
    statements.forEach(statement -> statement(statement, schema));
  }

  private void statement(Stmt statement, Stmt.@Nullable Schema schema) {
    switch (statement) {
      case Stmt.Import imported -> found.add(new Site.Imported(imported.alias(), imported));
      case Stmt.Schema defined -> schema(defined);
      case Stmt.TypeAlias alias -> {
        found.add(new Site.Target(alias.name(), alias, null));
        type(alias.type());
      }
      case Stmt.Assign assign -> {
        for (Expr target : assign.targets()) {
          if (target instanceof Expr.Name name) {
            found.add(new Site.Target(name, assign, schema));
          } else {
            expression(target);
          }
        }
        type(assign.type());
        expression(assign.value());
      }
      case Stmt.Unify unify -> {
        found.add(new Site.Target(unify.name(), unify, schema));
        expression(unify.value());
      }
      case Stmt.Attribute attribute -> {
        decorators(attribute.decorators());
        found.add(new Site.Target(attribute.name(), attribute, schema));
        // In `name: Schema {...}`, the type is the start of the value.
        if (attribute.value() == null
            || attribute.value().span().start() != attribute.type().span().start()) {
          type(attribute.type());
        }
        expression(attribute.value());
      }
      case Stmt.If branch -> {
        expression(branch.condition());
        block(branch.then(), schema);
        block(branch.otherwise(), schema);
      }
      default -> Subexpressions.of(statement).forEach(this::expression);
    }
  }

  private void schema(Stmt.Schema schema) {
    decorators(schema.decorators());
    found.add(new Site.Target(schema.name(), schema, null));
    parameters(schema.parameters());
    schema.parents().forEach(this::type);
    type(schema.host());
    schema.mixins().forEach(this::type);
    Stmt.IndexSignature index = schema.index();
    if (index != null) {
      if (index.name() != null) {
        found.add(new Site.Declared(index.name(), index.key(), false));
      }
      type(index.key());
      type(index.type());
      expression(index.value());
    }
    block(schema.body(), schema);
    for (Stmt.Condition check : schema.checks()) {
      expression(check.test());
      expression(check.guard());
      expression(check.message());
    }
  }

  private void decorators(List<Stmt.Decorator> decorators) {
    decorators.forEach(
        decorator -> decorator.arguments().forEach(argument -> expression(argument.value())));
  }

  private void parameters(List<Expr.Parameter> parameters) {
    for (Expr.Parameter parameter : parameters) {
      found.add(new Site.Declared(parameter.name(), parameter.type(), true));
      type(parameter.type());
      expression(parameter.fallback());
    }
  }

  private void type(@Nullable TypeExpr type) {
    switch (type) {
      case null -> {}
      case TypeExpr.Named named ->
          named.path().forEach(name -> found.add(new Site.TypeName(name, named)));
      case TypeExpr.ListOf list -> type(list.item());
      case TypeExpr.DictOf dict -> {
        type(dict.key());
        type(dict.value());
      }
      case TypeExpr.Union union -> union.members().forEach(this::type);
      case TypeExpr.Function function -> {
        function.parameters().forEach(this::type);
        type(function.result());
      }
      default -> {}
    }
  }

  private void expression(@Nullable Expr expr) {
    switch (expr) {
      case null -> {}
      case Expr.Name name -> found.add(new Site.Use(name));
      case Expr.Literal literal when literal.value() instanceof String text ->
          found.add(new Site.Text(new Expr.Name(literal.span(), text), literal));
      case Expr.Index index when index.index() instanceof Expr.Literal(Span span, String key) -> {
        expression(index.target());
        found.add(new Site.Selected(new Expr.Name(span, key), index.target(), index));
      }
      case Expr.Config config -> entries(config.entries(), config);
      case Expr.Lambda lambda -> {
        parameters(lambda.parameters());
        type(lambda.result());
        block(lambda.body(), null);
      }
      default -> {
        // A loop, since a stream would take several frames of the stack for each link of a chain.
        for (Expr inner : Subexpressions.of(expr).toList()) {
          expression(inner);
        }
        besideOperands(expr);
      }
    }
  }

  /** Adds the names that an expression has apart from its subexpressions. */
  private void besideOperands(Expr expr) {
    switch (expr) {
      case Expr.Select select ->
          found.add(new Site.Selected(select.name(), select.target(), select));
      case Expr.Call call -> keywords(call.arguments(), call.callee());
      case Expr.Instantiation made -> keywords(made.arguments(), made.schema());
      case Expr.ListComprehension list -> list.clauses().forEach(this::clause);
      case Expr.DictComprehension dict -> dict.clauses().forEach(this::clause);
      case Expr.Quantifier loop -> clause(loop.clause());
      case Expr.Cast cast -> type(cast.type());
      default -> {}
    }
  }

  private void clause(Expr.Clause clause) {
    clause.names().forEach(name -> found.add(new Site.Declared(name, null, false)));
  }

  private void keywords(List<Expr.Argument> arguments, Expr callee) {
    for (Expr.Argument argument : arguments) {
      if (argument.keyword() != null) {
        found.add(new Site.Keyword(argument.keyword(), callee));
      }
    }
  }

  private void entries(List<Member> members, Expr.Config config) {
    for (Member member : members) {
      switch (member) {
        case Member.Entry entry -> {
          expression(entry.path().isEmpty() ? entry.key() : null);
          for (int depth = 0; depth < entry.path().size(); depth++) {
            found.add(new Site.Key(entry.path().get(depth), config, entry, depth));
          }
          expression(entry.value());
        }
        case Member.If branch -> {
          expression(branch.condition());
          entries(branch.then(), config);
          entries(branch.otherwise(), config);
        }
        case Member.Spread spread -> expression(spread.value());
        case Member.Item item -> expression(item.value());
      }
    }
  }
}
