package dev.kiln.engine.compile;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.eval.Superseded;
import dev.kiln.engine.module.LoadedModule;
import dev.kiln.engine.source.Difference;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.source.Spelling;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Member;
import dev.kiln.engine.syntax.Merge;
import dev.kiln.engine.syntax.Operator;
import dev.kiln.engine.syntax.ParsedFile;
import dev.kiln.engine.syntax.Stmt;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** Applies overrides, by changing the syntax of a module before it is checked. */
public final class Overrides {
  private final OverrideSpec spec;
  private final Superseded superseded;

  /** Whether the override met a value that showed what type its words have. */
  private boolean typed;

  private Overrides(OverrideSpec spec, Superseded superseded) {
    this.superseded = superseded;
    this.spec = spec;
  }

  /** Returns the modules with the overrides applied. One that names no module is for the last. */
  public static List<LoadedModule> apply(
      List<LoadedModule> modules,
      List<String> overrides,
      int nesting,
      Budget budget,
      Superseded superseded) {
    List<LoadedModule> changed = new ArrayList<>(modules);
    for (String text : overrides) {
      OverrideSpec spec =
          OverrideSpec.parse(
              text, name -> variables(modules.get(find(modules, name, text))), nesting, budget);
      int at = find(modules, spec.module(), text);
      superseded.partOfOverride(spec.span(), spec.span());
      if (spec.value() != null) {
        superseded.partOfOverride(spec.value().span(), spec.span());
      }
      var override = new Overrides(spec, superseded);
      LoadedModule module = override.module(changed.get(at), text);
      changed.set(
          at,
          spec.isNumberAsText() && !override.typed
              ? module.withWarnings(List.of(Difference.OVERRIDE_RETYPED.at(spec.span())))
              : module);
    }
    return changed;
  }

  private static int find(List<LoadedModule> modules, String name, String override) {
    List<String> names = modules.stream().map(LoadedModule::name).toList();
    int at = name.equals(LoadedModule.MAIN) ? names.size() - 1 : names.indexOf(name);
    if (at < 0) {
      throw new KclError("the program does not import `" + name + "`", OverrideSpec.span(override))
          .hint(Spelling.hint(name, names));
    }
    return at;
  }

  private static Set<String> variables(LoadedModule module) {
    return module.files().stream()
        .flatMap(file -> Stmt.flatten(file.statements()).stream())
        .flatMap(statement -> Stmt.assigned(statement).stream().map(Expr.Name::name))
        .collect(Collectors.toSet());
  }

  private LoadedModule module(LoadedModule original, String text) {
    LoadedModule module = original.isMain() ? Unifications.combine(original) : original;
    boolean exists =
        module.files().stream()
            .flatMap(file -> Stmt.flatten(file.statements()).stream())
            .anyMatch(this::assigns);
    if (exists) {
      return module.rewritten(text, this::statements);
    }
    if (spec.path().size() > 1 || spec.value() == null || spec.merge() != Merge.OVERRIDE) {
      String root = spec.path().getFirst();
      throw new KclError("the program has no variable `" + root + "` to override", spec.span())
          .hint(Spelling.hint(root, new TreeSet<>(variables(module))));
    }

    Stmt added =
        new Stmt.Assign(spec.span(), List.of(name(spec.path().getFirst())), null, spec.value());
    return module.with(
        text, new ParsedFile(spec.span().file(), List.of(), List.of(added), List.of(), 0));
  }

  private boolean assigns(Stmt statement) {
    List<? extends Expr> targets =
        switch (statement) {
          case Stmt.Assign assign -> assign.targets();
          case Stmt.Unify unify -> List.of(unify.name());
          default -> List.of();
        };
    return targets.stream().anyMatch(this::isRoot);
  }

  private boolean isRoot(Expr target) {
    return target instanceof Expr.Name name && name.name().equals(spec.path().getFirst());
  }

  private List<Stmt> statements(List<Stmt> statements) {
    List<Stmt> changed = new ArrayList<>();
    for (Stmt statement : statements) {
      if (statement instanceof Stmt.If(Span span, Expr test, List<Stmt> then, List<Stmt> other)) {
        changed.add(new Stmt.If(span, test, statements(then), statements(other)));
      } else if (!assigns(statement)) {
        changed.add(statement);
      } else {
        assignment(statement, changed);
      }
    }
    return changed;
  }

  private void assignment(Stmt statement, List<Stmt> into) {
    Stmt.Assign assign =
        statement instanceof Stmt.Unify unify
            ? new Stmt.Assign(unify.span(), List.of(unify.name()), null, unify.value())
            : (Stmt.Assign) statement;
    for (Expr target : assign.targets()) {
      if (isRoot(target) && spec.value() == null && spec.path().size() == 1) {
        continue;
      }
      Expr value = isRoot(target) ? change(assign.value(), rest(spec.path(), 1)) : assign.value();
      boolean replaced =
          isRoot(target) && spec.path().size() == 1 && spec.merge() == Merge.OVERRIDE;
      if (replaced) {
        superseded.add(
            spec.span(),
            new Member.Entry(
                new Expr.Parenthesized(assign.span(), target),
                Expr.path(target),
                null,
                Merge.OVERRIDE,
                assign.value()));
      }
      into.add(
          statement instanceof Stmt.Unify unify && value instanceof Expr.Instantiation made
              ? new Stmt.Unify(unify.span(), unify.name(), made)
              : new Stmt.Assign(
                  replaced ? spec.span() : assign.span(), List.of(target), assign.type(), value));
    }
  }

  /** Returns an expression with the override applied at a path below it. */
  private Expr change(Expr old, List<String> path) {
    Span span = spec.span();
    if (path.isEmpty()) {
      Expr value = spec.replacing(old);
      typed |= !value.equals(spec.value());
      boolean joins =
          spec.merge() == Merge.INSERT
              || (spec.merge() == Merge.UNION && !(value instanceof Expr.Literal));
      Operator operator = spec.merge() == Merge.INSERT ? Operator.ADD : Operator.UNION;
      return joins && !(old instanceof Expr.Nothing)
          ? new Expr.Binary(span, operator, old, value)
          : value;
    }
    return switch (old) {
      case Expr.Config config -> config(config, path);
      case Expr.Instantiation made ->
          new Expr.Instantiation(
              made.span(), made.schema(), made.arguments(), config(made.config(), path));
      case Expr.ListOf list -> item(list, path);
      case Expr.Nothing _, Expr.Literal _ ->
          spec.value() == null ? old : new Expr.Config(span, List.of(entry(path)));
      default ->
          new Expr.Binary(span, Operator.UNION, old, new Expr.Config(span, List.of(entry(path))));
    };
  }

  private Expr item(Expr.ListOf list, List<String> path) {
    int at = Selectors.index(path.getFirst());
    List<Member> items = new ArrayList<>(list.items());
    if (at < 0 || at >= items.size() || !(items.get(at) instanceof Member.Item item)) {
      throw new KclError("the list has no item `" + path.getFirst() + "` to override", spec.span())
          .note("the list is here", list.span());
    }
    if (spec.value() == null && path.size() == 1) {
      items.remove(at);
    } else {
      Expr value = change(item.value(), rest(path, 1));
      if (path.size() == 1) {
        superseded.add(
            value.span(),
            new Member.Entry(item.value(), List.of(), null, Merge.OVERRIDE, item.value()));
      }
      items.set(at, new Member.Item(value));
    }
    return new Expr.ListOf(list.span(), items);
  }

  private Expr.Config config(Expr.Config config, List<String> path) {
    List<Member> entries = entries(config.entries(), path);
    boolean reached =
        config.entries().stream()
            .anyMatch(member -> member instanceof Member.Entry entry && leadsTo(entry, path));
    if (!reached && spec.value() != null) {
      entries.add(entry(path));
    }
    return new Expr.Config(config.span(), entries);
  }

  private List<Member> entries(List<Member> members, List<String> path) {
    List<Member> changed = new ArrayList<>();
    boolean replaces = spec.merge() == Merge.OVERRIDE;
    for (Member member : members) {
      if (member instanceof Member.If branch && replaces) {
        changed.add(
            new Member.If(
                branch.condition(),
                entries(branch.then(), path),
                entries(branch.otherwise(), path)));
      } else if (!(member instanceof Member.Entry entry)) {
        changed.add(member);
      } else if (leadsTo(entry, path)
          && (spec.value() != null || entry.path().size() < path.size())) {
        List<String> below = rest(path, entry.path().size());
        Expr value = change(entry.value(), below);
        changed.add(
            below.isEmpty() && replaces
                ? replacing(entry, value)
                : new Member.Entry(entry.key(), entry.path(), null, entry.merge(), value));
      } else if (!replaces || !startsWith(keys(entry), path)) {
        changed.add(entry);
      } else {
        superseded.add(spec.span(), entry);
      }
    }
    return changed;
  }

  /** Returns an entry with the same key, whose place is the override. */
  private Member.Entry replacing(Member.Entry entry, Expr value) {
    superseded.add(spec.span(), entry);
    Expr key =
        entry.key() instanceof Expr.Literal quoted
            ? new Expr.Literal(spec.span(), quoted.value())
            : new Expr.Parenthesized(spec.span(), entry.key());
    return new Member.Entry(key, entry.path(), null, Merge.OVERRIDE, value);
  }

  private static boolean leadsTo(Member.Entry entry, List<String> path) {
    return !entry.path().isEmpty() && entry.index() == null && startsWith(path, keys(entry));
  }

  private Member.Entry entry(List<String> path) {
    Span span = spec.span();
    return new Member.Entry(
        new Expr.Literal(span, path.getFirst()),
        path.stream().map(this::name).toList(),
        null,
        spec.merge(),
        Objects.requireNonNullElse(spec.value(), new Expr.Nothing(span, true)));
  }

  private Expr.Name name(String name) {
    return new Expr.Name(spec.span(), name);
  }

  private static List<String> keys(Member.Entry entry) {
    return entry.path().stream().map(Expr.Name::name).toList();
  }

  private static boolean startsWith(List<String> path, List<String> start) {
    return path.size() >= start.size() && path.subList(0, start.size()).equals(start);
  }

  private static List<String> rest(List<String> path, int from) {
    return path.subList(from, path.size());
  }
}
