package dev.kiln.tools.format;

import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.ParsedFile;
import dev.kiln.engine.syntax.Stmt;
import dev.kiln.engine.syntax.TypeExpr;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The guard of the formatter: it compares two files in all but their layout. It finds the parts of
 * a node by reflection, so that a part which the printer does not know of is compared too.
 */
final class SameProgram {
  private static final ClassValue<List<Method>> PARTS =
      new ClassValue<>() {
        @Override
        protected List<Method> computeValue(Class<?> node) {
          return Arrays.stream(node.getRecordComponents())
              .filter(part -> part.getType() != Span.class)
              .map(RecordComponent::getAccessor)
              .toList();
        }
      };

  /** The last statement that was compared, which a refusal points at. */
  private Span place;

  private SameProgram(Span start) {
    place = start;
  }

  /** Fails unless two files have the same statements, docstrings and comments, in order. */
  static void require(ParsedFile before, ParsedFile after) {
    SameProgram comparison = new SameProgram(before.source().at(1, 1));
    if (!comparison.same(before.written(), after.written())) {
      throw refusal("the program would change", comparison.place);
    }
    if (!comparison.same(before.comments(), after.comments())) {
      throw refusal("a comment would change", comparison.place);
    }
  }

  static KclError refusal(String why, Span place) {
    return new KclError("this file cannot be formatted: " + why, place)
        .hint("this is a fault of Kiln: please report it, with the file");
  }

  private boolean same(@Nullable Object before, @Nullable Object after) {
    if (before instanceof Stmt statement) {
      place = statement.span();
    }
    return switch (before) {
      case List<?> list -> after instanceof List<?> other && sameItems(list, other);
      case Span text -> after instanceof Span other && sameText(text, other);
      // The tree has a docstring as a None that spans it.
      case Expr.Nothing word -> after instanceof Expr.Nothing it && same(word.span(), it.span());
      case Expr.Lambda lambda -> after instanceof Expr.Lambda other && sameLambda(lambda, other);
      case Record node -> node.getClass().isInstance(after) && sameParts(node, after);
      case null, default -> Objects.equals(before, after);
    };
  }

  private boolean sameText(Span before, Span after) {
    place = before;
    return before.text().equals(after.text());
  }

  private boolean sameItems(List<?> before, List<?> after) {
    for (int i = 0; i < before.size(); i++) {
      if (!same(before.get(i), i < after.size() ? after.get(i) : null)) {
        return false;
      }
    }
    return before.size() == after.size();
  }

  /** Parameters in braces need a result type after them, and {@code any} says no more than none. */
  private boolean sameLambda(Expr.Lambda before, Expr.Lambda after) {
    boolean gainedAny =
        before.result() == null
            && after.result() instanceof TypeExpr.Named named
            && named.span().text().equals("any");
    return same(before.parameters(), after.parameters())
        && (gainedAny || same(before.result(), after.result()))
        && same(before.body(), after.body());
  }

  private boolean sameParts(Record before, @Nullable Object after) {
    try {
      for (Method part : PARTS.get(before.getClass())) {
        if (!same(part.invoke(before), part.invoke(after))) {
          return false;
        }
      }
      return true;
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("a node of the syntax tree is not public", e);
    }
  }
}
