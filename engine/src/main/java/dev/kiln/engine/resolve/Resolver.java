package dev.kiln.engine.resolve;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.source.Difference;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Member;
import dev.kiln.engine.syntax.Stmt;
import dev.kiln.engine.syntax.Subexpressions;
import dev.kiln.engine.type.Namespace;
import dev.kiln.engine.type.SchemaType;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Binds every name of a module, once, for the checker and the compiler to read. */
public final class Resolver {
  /** Hears of what the resolver finds on its way. */
  public interface Listener {
    default void undefined(Expr.Name name, List<String> candidates) {}

    default void differs(Difference difference, Span span) {}
  }

  private final Bindings table;
  private final Lookup lookup;
  private final Listener listener;
  private final Budget budget;

  /** The variables of loops that an entry of the open configs has had as its key. */
  private final List<Symbol> usedAsKey = new ArrayList<>();

  /** The name that {@link #visibleAt} asks about, and its answer. */
  private Expr.@Nullable Name sought;

  private Map<String, Binding> visible = Map.of();

  public Resolver(Bindings table, Lookup lookup, Listener listener, Budget budget) {
    this.table = table;
    this.lookup = lookup;
    this.listener = listener;
    this.budget = budget;
  }

  /**
   * Resolves a top-level statement again, for what each name would mean where it reads one.
   *
   * @param schema the schema that the statement defines, if it does
   */
  public static Map<String, Binding> visibleAt(
      Expr.Name place, Stmt statement, @Nullable SchemaType schema, Lookup lookup) {
    var resolver = new Resolver(new Bindings(), lookup, new Listener() {}, Budget.unlimited());
    resolver.sought = place;
    if (schema != null) {
      resolver.schema(schema);
    } else {
      resolver.topLevel(statement);
    }
    return resolver.visible;
  }

  /** Resolves a top-level statement that is not a schema. */
  public void topLevel(Stmt statement) {
    statement(statement, new Scope(null));
  }

  public void schema(SchemaType schema) {
    Stmt.Schema syntax = schema.syntax();
    Scope scope = new Scope(schema);
    parameters(syntax.parameters(), scope);
    Stmt.IndexSignature index = syntax.index();
    if (index != null) {
      if (index.name() != null) {
        declare(index.name(), Symbol.Kind.INDEX_KEY, scope);
      }
      optional(index.value(), scope);
    }
    decorators(syntax.decorators(), scope);
    syntax.body().forEach(statement -> statement(statement, scope));
    for (Stmt.Condition check : syntax.checks()) {
      expression(check.test(), scope);
      optional(check.guard(), scope);
      optional(check.message(), scope);
    }
  }

  private void decorators(List<Stmt.Decorator> decorators, Scope scope) {
    for (Stmt.Decorator decorator : decorators) {
      decorator.arguments().forEach(argument -> expression(argument.value(), scope));
    }
  }

  private void parameters(List<Expr.Parameter> parameters, Scope scope) {
    parameters.forEach(parameter -> declare(parameter.name(), Symbol.Kind.PARAMETER, scope));
    parameters.forEach(parameter -> optional(parameter.fallback(), scope));
  }

  private void declare(Expr.Name name, Symbol.Kind kind, Scope scope) {
    table.declarations.put(name, scope.declare(name, kind));
  }

  private void statement(Stmt statement, Scope scope) {
    switch (statement) {
      case Stmt.Assign assign -> assignment(assign, scope);
      case Stmt.Update update -> {
        expression(update.target(), scope);
        expression(update.value(), scope);
        assigned(update.target(), scope);
      }
      case Stmt.Unify unify -> {
        table.names.put(unify.name(), lookup.of(unify.name(), scope));
        expression(unify.value(), scope);
        assigned(unify.name(), scope);
      }
      case Stmt.Attribute attribute -> {
        decorators(attribute.decorators(), scope);
        optional(attribute.value(), scope);
        if (attribute.value() != null) {
          table.names.put(attribute.name(), lookup.of(attribute.name(), scope));
        }
      }
      case Stmt.If branch -> {
        expression(branch.condition(), scope);
        branch.then().forEach(inner -> statement(inner, scope));
        branch.otherwise().forEach(inner -> statement(inner, scope));
      }
      default -> Subexpressions.of(statement).forEach(expr -> expression(expr, scope));
    }
  }

  private void assignment(Stmt.Assign assign, Scope scope) {
    // A lambda may call itself by the name that it is given.
    // Any other value that reads a new name gets `Undefined`, as it does in the reference.
    if (assign.targets().getFirst() instanceof Expr.Name name
        && assign.targets().size() == 1
        && (assign.value() instanceof Expr.Lambda || !Lookup.isDefined(lookup.of(name, scope)))) {
      assigned(name, scope);
    }
    expression(assign.value(), scope);
    for (Expr target : assign.targets()) {
      if (!(target instanceof Expr.Name name)) {
        expression(target, scope);
      } else if (scope.kind != Scope.Kind.LAMBDA) {
        table.names.put(name, lookup.of(name, scope));
      }
      assigned(target, scope);
    }
  }

  /** An assignment to a name in a lambda makes a variable of that lambda. */
  private void assigned(Expr target, Scope scope) {
    if (scope.kind == Scope.Kind.LAMBDA && target instanceof Expr.Name name) {
      table.declarations.put(name, scope.own(name, Symbol.Kind.VARIABLE));
    }
  }

  private void optional(@Nullable Expr expr, Scope scope) {
    if (expr != null) {
      expression(expr, scope);
    }
  }

  private void expression(Expr expr, Scope scope) {
    budget.work(1);
    switch (expr) {
      case Expr.Name name -> name(name, scope);
      case Expr.Literal _ -> {}
      case Expr.Select select -> {
        Namespace module = lookup.moduleOf(select, scope);
        if (module != null) {
          table.qualified.put(select, module);
          table.names.put((Expr.Name) select.target(), new Binding.Import(module));
        } else {
          expression(select.target(), scope);
        }
      }
      case Expr.Config config -> config(config, scope.inner(Scope.Kind.DICT));
      case Expr.Instantiation made -> {
        expression(made.schema(), scope);
        made.arguments().forEach(argument -> expression(argument.value(), scope));
        config(made.config(), scope.inner(Scope.Kind.INSTANCE));
      }
      case Expr.ListComprehension list -> expression(list.item(), loops(list.clauses(), scope));
      case Expr.DictComprehension dict -> {
        Scope inner = loops(dict.clauses(), scope);
        expression(dict.entry().key(), inner);
        expression(dict.entry().value(), inner);
      }
      case Expr.Quantifier loop -> expression(loop.body(), loops(List.of(loop.clause()), scope));
      case Expr.Lambda lambda -> {
        Scope inner = scope.inner(Scope.Kind.LAMBDA);
        parameters(lambda.parameters(), inner);
        lambda.body().forEach(statement -> statement(statement, inner));
      }
      default -> {
        // A loop, since a stream would take several frames of the stack for each link of a chain.
        for (Expr inner : Subexpressions.of(expr).toList()) {
          expression(inner, scope);
        }
      }
    }
  }

  private void name(Expr.Name name, Scope scope) {
    if (sought != null && sought.equals(name)) {
      visible = lookup.visible(name, scope);
    }
    Binding binding = lookup.of(name, scope);
    table.names.put(name, binding);
    if (!Lookup.isDefined(binding)) {
      listener.undefined(name, lookup.candidates(scope));
    } else if (binding instanceof Binding.Local local && usedAsKey.contains(local.symbol())) {
      listener.differs(Difference.LOOP_VARIABLE_LOST, name.span());
    }
  }

  private Scope loops(List<Expr.Clause> clauses, Scope outer) {
    Scope scope = outer;
    for (Expr.Clause clause : clauses) {
      expression(clause.source(), scope);
      scope = scope.inner(Scope.Kind.LOOP);
      for (Expr.Name name : clause.names()) {
        declare(name, Symbol.Kind.LOOP, scope);
      }
      optional(clause.condition(), scope);
    }
    return scope;
  }

  private void config(Expr.Config config, Scope scope) {
    int known = usedAsKey.size();
    entries(config.entries(), scope);
    usedAsKey.subList(known, usedAsKey.size()).clear();
  }

  private void entries(List<Member> members, Scope scope) {
    for (Member member : members) {
      switch (member) {
        case Member.Entry entry -> entry(entry, scope);
        case Member.Spread spread -> expression(spread.value(), scope);
        case Member.If branch -> {
          expression(branch.condition(), scope);
          entries(branch.then(), scope);
          entries(branch.otherwise(), scope);
        }
        case Member.Item _ -> throw new IllegalArgumentException("an item in a config");
      }
    }
  }

  private void entry(Member.Entry entry, Scope scope) {
    expression(entry.value(), scope);
    for (Expr.Name key : entry.bare() ? entry.path() : List.<Expr.Name>of()) {
      if (scope.isLoopVariable(key.name())) {
        table.variableKeys.add(key);
        table.names.put(key, lookup.of(key, scope));
      }
    }
    if (entry.path().isEmpty()
        || (entry.index() != null && table.isVariableKey(entry.path().getFirst()))) {
      expression(entry.key(), scope);
    } else if (!table.isVariableKey(entry.path().getFirst())) {
      table.keys.put(entry, scope.own(entry.path().getFirst(), Symbol.Kind.KEY));
    } else if (table.of(entry.path().getFirst()) instanceof Binding.Local local) {
      usedAsKey.add(local.symbol());
    }
  }
}
