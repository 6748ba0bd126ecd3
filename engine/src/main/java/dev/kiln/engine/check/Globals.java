package dev.kiln.engine.check;

import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Member;
import dev.kiln.engine.syntax.Operator;
import dev.kiln.engine.syntax.Stmt;
import dev.kiln.engine.type.SchemaType;
import dev.kiln.engine.type.Type;
import dev.kiln.engine.type.Types;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The top-level names of a module. They may be used before the statement that gives them. */
final class Globals {
  /** The operators that make a float of an integer and a float. */
  private static final Set<Operator> WIDENING =
      Set.of(Operator.ADD, Operator.SUBTRACT, Operator.MULTIPLY);

  private final Checker checker;
  private final CheckedModule module;
  private final Map<String, List<Stmt>> setters = new HashMap<>();
  private final Map<String, Span> definitions = new HashMap<>();

  /** The type of each statement's value; {@code any} while the statement is being checked. */
  private final IdentityHashMap<Stmt, Type> checked = new IdentityHashMap<>();

  private final Map<String, Type> types = new HashMap<>();

  Globals(Checker checker) {
    this.checker = checker;
    this.module = checker.module;
  }

  void declare() {
    for (Stmt statement : module.statements()) {
      if (statement instanceof Stmt.Schema schema) {
        define(schema.name());
        module.schemas.put(schema.name().name(), new SchemaType(module, schema));
      } else if (statement instanceof Stmt.TypeAlias alias) {
        if (!checker.annotations.isAlias(alias.name().name())) {
          define(alias.name());
        }
        checker.annotations.declare(alias);
      }
    }
    for (Stmt statement : Stmt.flatten(module.statements())) {
      for (Expr.Name name : Stmt.assigned(statement)) {
        declareVariable(name, statement);
      }
    }
  }

  private void define(Expr.Name name) {
    Span earlier = definitions.putIfAbsent(name.name(), name.span());
    if (earlier != null) {
      checker.report(
          new KclError("`" + name.name() + "` is defined twice", name.span())
              .note("the other definition is here", earlier));
    }
  }

  private void declareVariable(Expr.Name variable, Stmt statement) {
    String name = variable.name();
    List<Stmt> earlier = setters.computeIfAbsent(name, _ -> new ArrayList<>());
    if (definitions.containsKey(name)) {
      define(variable);
    } else if (!isWhole(statement) && checker.imports.inFile(variable) != null) {
      checker.report("the members of the module `" + name + "` cannot be changed", variable.span());
    } else if (!name.startsWith("_") && checker.imports.inFile(variable) != null) {
      checker.report("`" + name + "` names an imported module already", variable.span());
    } else if (!earlier.isEmpty() && !name.startsWith("_") && !mayFollow(earlier, statement)) {
      checker.report(
          new KclError("`" + name + "` has a value already, and cannot change", variable.span())
              .hint("a name that starts with `_` can")
              .note("it gets its value here", earlier.getFirst().span()));
    }
    earlier.add(statement);
    module.variables.put(name, Type.Basic.ANY);
  }

  /**
   * A public variable takes any number of unifications, and one update if it has had only those.
   */
  private static boolean mayFollow(List<Stmt> earlier, Stmt statement) {
    return statement instanceof Stmt.Unify
        || (statement instanceof Stmt.Update
            && earlier.stream().allMatch(Stmt.Unify.class::isInstance));
  }

  /** Tells whether a statement gives its variables whole values, without reading them. */
  private static boolean isWhole(Stmt statement) {
    return statement instanceof Stmt.Unify
        || (statement instanceof Stmt.Assign assign
            && assign.targets().stream().allMatch(Expr.Name.class::isInstance));
  }

  void checkAll() {
    checkBlock(module.statements());
    module.variables.replaceAll((name, _) -> typeOf(name));
    module.variables.keySet().forEach(this::checkReassignments);
  }

  private void checkBlock(List<Stmt> statements) {
    for (Stmt statement : statements) {
      if (statement instanceof Stmt.If branch) {
        checker.expressions.infer(branch.condition(), Env.TOP);
        checkBlock(branch.then());
        checkBlock(branch.otherwise());
      } else {
        valueOf(statement);
      }
    }
  }

  private Type valueOf(Stmt statement) {
    Type type = checked.putIfAbsent(statement, Type.Basic.ANY);
    if (type == null) {
      type = checker.statements.simple(statement, Env.TOP);
      checked.put(statement, type);
    }
    return type;
  }

  /** Returns the type of a variable of this module. */
  Type typeOf(String name) {
    Type type = types.get(name);
    if (type == null) {
      List<Stmt> all = setters.getOrDefault(name, List.of());
      type = Type.Basic.ANY;
      if (all.getFirst() instanceof Stmt.Assign assign && assign.type() != null) {
        type = checker.annotations.resolve(assign.type());
      } else if (all.size() == 1 && isWhole(all.getFirst())) {
        type = Types.widen(valueOf(all.getFirst()));
      }
      types.put(name, type);
    }
    return type;
  }

  /** A variable keeps the type of its annotation, or else that of its first value. */
  private void checkReassignments(String name) {
    Stmt first = null;
    Type kept = Type.Basic.ANY;
    List<Stmt> all = setters.getOrDefault(name, List.of());
    if (all.stream().allMatch(Stmt.Update.class::isInstance)) {
      checker.report(
          new KclError("`" + name + "` is not defined", all.getFirst().span())
              .hint("give it a value with `=` first"));
    }
    for (Stmt statement : all) {
      if (first != null && statement instanceof Stmt.Update update && breaks(update, kept)) {
        refuse(name, kept, "this", update, first);
      }
      if (!(statement instanceof Stmt.Assign assign) || !isWhole(assign)) {
        continue;
      }
      Type type =
          assign.type() != null ? checker.annotations.resolve(assign.type()) : valueOf(assign);
      if (first == null) {
        first = assign;
        kept = assign.type() == null && type instanceof Type.DictOf ? Type.DICT : type;
        kept = assign.type() == null ? Types.widen(kept) : kept;
      } else if (!Types.mayFit(type, kept)) {
        refuse(name, kept, Types.widen(type).toString(), assign, first);
      }
    }
  }

  /** Tells whether an update brings in a literal that the variable's type cannot hold. */
  private boolean breaks(Stmt.Update update, Type kept) {
    if (!(update.target() instanceof Expr.Name)) {
      return false;
    }
    return switch (update.value()) {
      case Expr.Literal(_, Double _) ->
          kept == Type.Basic.INT && WIDENING.contains(update.operator());
      case Expr.ListOf list ->
          kept instanceof Type.ListOf
              && list.items().stream().allMatch(Member.Item.class::isInstance)
              && !Types.mayFit(checker.expressions.infer(list, Env.TOP), kept);
      default -> false;
    };
  }

  private void refuse(String name, Type kept, String taken, Stmt statement, Stmt first) {
    checker.report(
        new KclError(
                "`%s` has the type %s, and cannot take %s".formatted(name, kept, taken),
                statement.span())
            .note("it gets its type here", first.span()));
  }
}
