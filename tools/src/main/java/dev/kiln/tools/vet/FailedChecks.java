package dev.kiln.tools.vet;

import dev.kiln.engine.eval.Validation;
import dev.kiln.engine.eval.Validation.FailedCheck;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Stmt;
import dev.kiln.engine.syntax.Subexpressions;
import dev.kiln.engine.type.SchemaType;
import dev.kiln.engine.value.Dict;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reports each check that failed, at the first field of the data that it reads. */
record FailedChecks(Validation validation, Faults faults) {
  void report(Span document) {
    validation.failedChecks().stream()
        .filter(check -> !check.undecided() && !followsFromAnotherFault(check))
        .forEach(check -> report(check, document));
    // A check often counts on those before it, so it is of interest only if all else is right.
    if (!faults.hasErrors()) {
      validation.failedChecks().forEach(check -> report(check, document));
    }
  }

  private void report(FailedCheck check, Span document) {
    var error = new KclError(String.valueOf(check.error().getMessage()));
    if (check.key() != null) {
      error.at(written(check.config(), List.of(check.key())));
    }
    read(check)
        .forEach(path -> error.note("the check reads this too", written(check.config(), path)));
    Span origin = check.config().origin();
    faults.add(
        error
            .note("in this " + check.schema().name(), validation.isData(origin) ? origin : null)
            .at(document)
            .note("the check is here", check.check()));
  }

  private boolean followsFromAnotherFault(FailedCheck check) {
    return read(check)
        .map(path -> path.getFirst())
        .anyMatch(name -> {
          Span written = written(check.config(), List.of(name));
          SchemaType.Attribute attribute = check.schema().shape().attributes().get(name);
          return faults.isSpoiled(
              written != null || attribute == null ? written : attribute.span());
        });
  }

  /** Returns where the data has a path, or as much of it as the data has. */
  private @Nullable Span written(Dict config, List<String> path) {
    int at = config.keys().indexOf(path.getFirst());
    if (at < 0) {
      return null;
    }
    Span deeper =
        path.size() > 1 && config.value(at) instanceof Dict inner
            ? written(inner, path.subList(1, path.size()))
            : null;
    Span own = config.op(at).span();
    return deeper != null ? deeper : validation.isData(own) ? own : null;
  }

  /** Returns the paths, such as {@code a.b}, that a check names: those of its guard last. */
  private static Stream<List<String>> read(FailedCheck check) {
    return conditions(check.schema())
        .filter(each ->
            each.test().span().file().equals(check.check().file())
                && each.test().span().start() == check.check().start())
        .flatMap(each -> Stream.of(each.test(), each.guard()))
        .filter(Objects::nonNull)
        .flatMap(FailedChecks::paths);
  }

  private static Stream<Stmt.Condition> conditions(SchemaType schema) {
    return Stream.concat(
        schema.syntax().checks().stream(),
        Stream.concat(schema.shape().parents().stream(), schema.shape().mixins().stream())
            .flatMap(FailedChecks::conditions));
  }

  private static Stream<List<String>> paths(Expr expr) {
    List<Expr.Name> path = Expr.path(expr);
    return path.isEmpty()
        ? Subexpressions.of(expr).flatMap(FailedChecks::paths)
        : Stream.of(path.stream().map(Expr.Name::name).toList());
  }
}
