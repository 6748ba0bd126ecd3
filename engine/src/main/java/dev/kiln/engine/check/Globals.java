package dev.kiln.engine.check;

import dev.kiln.engine.source.Difference;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Stmt;
import dev.kiln.engine.type.SchemaType;
import dev.kiln.engine.type.Type;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The top-level names of a module. They may be used before the statement that gives them. */
final class Globals {

  private final Checker checker;
  private final CheckedModule module;
  private final Map<String, List<Stmt>> setters = new LinkedHashMap<>();
  private final Map<String, Span> definitions = new HashMap<>();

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

  /**
   * Gives each variable the type that code above its assignment can know: that of its annotation.
   */
  void typeInAdvance() {
    setters.forEach((name, all) -> {
      Variables.Variable variable = checker.variables.global(name);
      Stmt first = all.getFirst();
      if (all.stream().allMatch(Stmt.Update.class::isInstance)) {
        checker.report(
            new KclError("`" + name + "` is not defined", first.span())
                .hint("give it a value with `=` first"));
      } else if (first instanceof Stmt.Assign assign && isWhole(assign)) {
        if (assign.type() != null) {
          variable.type = checker.annotations.resolve(assign.type());
          variable.origin = assign.span();
        } else if (assign.value() instanceof Expr.Lambda lambda) {
          variable.announced = checker.statements.signature(lambda);
        } else if (callsBuiltinOfItsName(assign.value(), name)) {
          checker.differs(Difference.BUILTIN_NAME, assign.span());
        }
      }
    });
  }

  private boolean callsBuiltinOfItsName(Expr value, String name) {
    return value instanceof Expr.Call(_, Expr.Name callee, _)
        && callee.name().equals(name)
        && checker.library.builtins().member(name) != null;
  }

  /** Tells whether a variable is assigned by more than one statement. */
  boolean isShared(String name) {
    return setters.getOrDefault(name, List.of()).size() > 1;
  }

  /** Gives importers the types that the variables have in the end. */
  void publish() {
    module.variables.replaceAll((name, _) -> checker.variables.global(name).type);
  }
}
