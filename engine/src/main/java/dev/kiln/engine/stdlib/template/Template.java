package dev.kiln.engine.stdlib.template;

import java.util.List;
import java.util.Map;

/** A part of a Handlebars template. */
sealed interface Template {
  record Text(String text) implements Template {}

  /** <code>{{value}}</code>, or with three braces one that is not escaped. */
  record Insert(Term value, boolean escaped) implements Template {}

  /** <code>{{#helper arguments as |names|}} body {{else}} otherwise {{/helper}}</code>. */
  record Block(Term.Helper head, List<String> names, List<Template> body, List<Template> otherwise)
      implements Template {}

  /** What stands between the braces. */
  sealed interface Term {
    record Constant(Object value) implements Term {}

    /** A path such as {@code ../a.[0].b}: {@code up} counts the {@code ../}. */
    record Path(int up, List<String> names) implements Term {}

    record Helper(String name, List<Term> arguments, Map<String, Term> options) implements Term {}
  }
}
