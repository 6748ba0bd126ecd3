package dev.kiln.engine.syntax;

import dev.kiln.engine.source.KclError;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Finds the entries in which a loop's variable would replace a key that reads as a field's name. In
 * <code>{key = value}</code> the variable is meant, and in {@code metadata.name = name} it is not.
 */
public final class LoopKeys {
  private LoopKeys() {}

  /** Returns the error for an entry of a config that can be read both ways, or else null. */
  public static @Nullable KclError doubt(Member.Entry entry, Predicate<Expr.Name> isLoopVariable) {
    for (int i = 0; entry.bare() && entry.index() == null && i < entry.path().size(); i++) {
      Expr.Name key = entry.path().get(i);
      if (isLoopVariable.test(key)
          && (i > 0 || (entry.path().size() == 1 && isMadeOf(entry.value(), key.name())))) {
        return new KclError(
                "the loop's variable `%s` would replace this key".formatted(key.name()), key.span())
            .hint(
                "write `\"%1$s\" = ...` for the key %1$s, or `\"${%1$s}\" = ...` for the variable's value"
                    .formatted(key.name()));
      }
    }
    return null;
  }

  private static boolean isAmong(List<Expr.Argument> arguments, String name) {
    return arguments.stream().anyMatch(argument -> isMadeOf(argument.value(), name));
  }

  /** Tells whether a value is a variable, or text that is put together from it. */
  private static boolean isMadeOf(Expr value, String name) {
    return switch (value) {
      case Expr.Name read -> read.name().equals(name);
      case Expr.Parenthesized inner -> isMadeOf(inner.inner(), name);
      case Expr.Binary sum when sum.operator() == Operator.ADD ->
          isMadeOf(sum.left(), name) || isMadeOf(sum.right(), name);
      case Expr.Interpolation text ->
          text.pieces().stream().anyMatch(piece -> isMadeOf(piece.value(), name));
      case Expr.Binary choice when choice.operator() == Operator.OR ->
          isMadeOf(choice.left(), name) || isMadeOf(choice.right(), name);
      case Expr.Conditional choice ->
          isMadeOf(choice.then(), name) || isMadeOf(choice.otherwise(), name);
      case Expr.Call(_, Expr.Select method, List<Expr.Argument> arguments) ->
          isMadeOf(method.target(), name)
              || (method.name().name().equals("format") && isAmong(arguments, name));
      case Expr.Call(_, Expr.Name callee, List<Expr.Argument> arguments) ->
          callee.name().equals("str") && isAmong(arguments, name);
      default -> false;
    };
  }
}
