package dev.kiln.engine.compile;

import static java.util.Objects.requireNonNull;

import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.engine.eval.Superseded;
import dev.kiln.engine.module.LoadedModule;
import dev.kiln.engine.source.Difference;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Member;
import dev.kiln.engine.syntax.ParsedFile;
import dev.kiln.engine.syntax.Stmt;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Joins the main module's top-level {@code name: Schema {...}} statements for one name into the
 * last of them, so that a base file may leave out what an overlay gives.
 */
public final class Unifications {
  private Unifications() {}

  /** Notes the entries that joining a main module's statements leaves out. */
  public static void note(LoadedModule module, Superseded superseded) {
    combine(module, superseded);
  }

  static LoadedModule combine(LoadedModule module) {
    return combine(module, null);
  }

  private static LoadedModule combine(LoadedModule module, @Nullable Superseded superseded) {
    Map<String, List<Stmt>> groups = new HashMap<>();
    IdentityHashMap<Stmt, List<Stmt>> groupOf = new IdentityHashMap<>();
    for (ParsedFile file : module.files()) {
      for (Stmt statement : file.statements()) {
        List<Expr.Name> names = Stmt.assigned(statement);
        if (!(statement instanceof Stmt.Unify)) {
          names.forEach(name -> groups.remove(name.name()));
        }
        if (instantiation(statement) != null) {
          List<Stmt> group =
              groups.computeIfAbsent(names.getFirst().name(), _ -> new ArrayList<>());
          group.add(statement);
          groupOf.put(statement, group);
        }
      }
    }
    List<Diagnostic> warnings = new ArrayList<>();
    Consumer<Span> reordered = span -> warnings.add(Difference.ORDER_OF_CONDITIONS.at(span));
    return module
        .rewritten(
            "",
            statements ->
                statements.stream()
                    .flatMap(statement ->
                        replace(statement, groupOf.get(statement), reordered, superseded))
                    .toList())
        .withWarnings(warnings);
  }

  private static Expr.@Nullable Instantiation instantiation(Stmt statement) {
    return switch (statement) {
      case Stmt.Unify unify -> unify.value();
      case Stmt.Assign(_, List<Expr> targets, _, Expr.Instantiation made)
          when targets.size() == 1 && targets.getFirst() instanceof Expr.Name ->
          made;
      default -> null;
    };
  }

  private static Stream<Stmt> replace(
      Stmt statement,
      @Nullable List<Stmt> group,
      Consumer<Span> reordered,
      @Nullable Superseded superseded) {
    if (group == null || group.size() == 1) {
      return Stream.of(statement);
    }
    if (!group.getLast().span().equals(statement.span())) {
      return Stream.empty();
    }
    Stmt.Unify last = (Stmt.Unify) statement;
    List<Member> entries = new ArrayList<>();
    List<Expr.Argument> arguments = List.of();
    for (Stmt part : group) {
      Expr.Instantiation made = requireNonNull(instantiation(part));
      entries.addAll(made.config().entries());
      arguments = made.arguments().isEmpty() ? arguments : made.arguments();
    }
    Expr.Instantiation made = last.value();
    Expr.Config config =
        JoinedConfig.order(new Expr.Config(made.config().span(), entries), reordered, superseded);
    Expr.Instantiation whole =
        new Expr.Instantiation(made.span(), made.schema(), arguments, config);
    return Stream.of(
        group.getFirst() instanceof Stmt.Assign
            ? new Stmt.Assign(last.span(), List.of(last.name()), null, whole)
            : new Stmt.Unify(last.span(), last.name(), whole));
  }
}
