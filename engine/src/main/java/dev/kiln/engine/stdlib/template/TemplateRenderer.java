package dev.kiln.engine.stdlib.template;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.format.JsonWriter;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.stdlib.template.Template.Term;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.KclList;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.TextBuilder;
import dev.kiln.engine.value.Values;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Fills a template with exported data. */
final class TemplateRenderer {
  private static final String SPECIAL = "<>\"&'`=";
  private static final List<String> ENTITIES =
      List.of("&lt;", "&gt;", "&quot;", "&amp;", "&#x27;", "&#x60;", "&#x3D;");

  /** The current value, the names that its block gives, and the contexts around it. */
  private record Context(Object value, Map<String, Object> names, @Nullable Context outer) {}

  private final Budget budget;
  private final TextBuilder out;

  private TemplateRenderer(Budget budget) {
    this.budget = budget;
    out = new TextBuilder(budget);
  }

  static String render(List<Template> parts, Object data, Budget budget) {
    TemplateRenderer renderer = new TemplateRenderer(budget);
    renderer.write(parts, new Context(data, Map.of("@root", data), null));
    return renderer.out.toString();
  }

  static TextBuilder escape(String text, TextBuilder out) {
    for (int i = 0; i < text.length(); i++) {
      int special = SPECIAL.indexOf(text.charAt(i));
      if (special < 0) {
        out.append(text.charAt(i));
      } else {
        out.append(ENTITIES.get(special));
      }
    }
    return out;
  }

  private void write(List<Template> parts, Context context) {
    for (Template part : parts) {
      budget.step();
      switch (part) {
        case Template.Text text -> out.append(text.text());
        case Template.Insert insert when insert.escaped() && !isRaw(insert.value()) ->
            escape(show(evaluate(insert.value(), context)), out);
        case Template.Insert insert -> out.append(show(evaluate(insert.value(), context)));
        case Template.Block block -> block(block, context);
      }
    }
  }

  private static boolean isRaw(Term term) {
    return term instanceof Term.Helper helper && helper.name().equals("raw");
  }

  private String show(Object value) {
    return switch (value) {
      case Nil _ -> "";
      case Dict _ -> "[object]";
      case KclList list -> {
        TextBuilder text = new TextBuilder(budget).append('[');
        for (int i = 0; i < list.size(); i++) {
          text.append(i == 0 ? "" : ", ").append(show(list.get(i)));
        }
        yield text.append(']').toString();
      }
      case Double _ -> JsonWriter.write(value, 0, budget);
      default -> value.toString();
    };
  }

  private void block(Template.Block block, Context context) {
    Term.Helper head = block.head();
    Object value = argument(head, 0, context);
    Term zero = head.options().get("includeZero");
    boolean holds =
        Values.truthy(value)
            || (zero != null && value instanceof Number && Values.truthy(evaluate(zero, context)));
    switch (head.name()) {
      case "if" -> write(holds ? block.body() : block.otherwise(), context);
      case "unless" -> write(holds ? block.otherwise() : block.body(), context);
      case "with" -> {
        Context inner = new Context(value, named(block, value, Nil.NONE), context);
        write(holds ? block.body() : block.otherwise(), holds ? inner : context);
      }
      case "each" -> each(block, value, context);
      default -> throw unknown(head);
    }
  }

  private void each(Template.Block block, Object value, Context context) {
    int size = value instanceof Dict dict ? dict.size() : value instanceof KclList l ? l.size() : 0;
    if (size == 0) {
      write(block.otherwise(), context);
    }
    for (int i = 0; i < size; i++) {
      budget.step();
      Object item = value instanceof Dict dict ? dict.value(i) : ((KclList) value).get(i);
      Object key = value instanceof Dict dict ? dict.key(i) : (Object) (long) i;
      Map<String, Object> names = named(block, item, key);
      names.putAll(
          Map.of("@index", (long) i, "@key", key, "@first", i == 0, "@last", i == size - 1));
      write(block.body(), new Context(item, names, context));
    }
  }

  private static Map<String, Object> named(Template.Block block, Object item, Object key) {
    Map<String, Object> names = new HashMap<>();
    for (int i = 0; i < block.names().size(); i++) {
      names.put(block.names().get(i), i == 0 ? item : key);
    }
    return names;
  }

  private Object argument(Term.Helper helper, int position, Context context) {
    if (position >= helper.arguments().size()) {
      throw new KclError("the template's `" + helper.name() + "` lacks an argument");
    }
    return evaluate(helper.arguments().get(position), context);
  }

  private Object evaluate(Term term, Context context) {
    budget.step();
    return switch (term) {
      case Term.Constant constant -> constant.value();
      case Term.Path path -> lookUp(path, context);
      case Term.Helper helper -> call(helper, context);
    };
  }

  private Object call(Term.Helper helper, Context context) {
    Object first = argument(helper, 0, context);
    Stream<Object> rest = helper.arguments().stream().skip(1).map(term -> evaluate(term, context));
    return switch (helper.name()) {
      case "eq" -> Values.equal(first, argument(helper, 1, context), budget);
      case "ne" -> !Values.equal(first, argument(helper, 1, context), budget);
      case "gt" -> Values.compare(first, argument(helper, 1, context), budget) > 0;
      case "gte" -> Values.compare(first, argument(helper, 1, context), budget) >= 0;
      case "lt" -> Values.compare(first, argument(helper, 1, context), budget) < 0;
      case "lte" -> Values.compare(first, argument(helper, 1, context), budget) <= 0;
      case "and" -> Values.truthy(first) && rest.allMatch(Values::truthy);
      case "or" -> Values.truthy(first) || rest.anyMatch(Values::truthy);
      case "not" -> !Values.truthy(first);
      case "len" -> first instanceof Nil ? 0L : (long) Values.items(first, budget).size();
      case "lookup" -> child(first, show(argument(helper, 1, context)));
      case "raw" -> first;
      case "log" -> Nil.NONE;
      default -> throw unknown(helper);
    };
  }

  private static KclError unknown(Term.Helper helper) {
    return new KclError("templates have no helper `" + helper.name() + "`");
  }

  private static Object lookUp(Term.Path path, Context innermost) {
    Context context = innermost;
    for (int i = 0; i < path.up() && context.outer != null; i++) {
      context = context.outer;
    }
    List<String> names = path.names();
    Object start = names.isEmpty() || names.getFirst().equals("this") ? context.value : null;
    for (Context scope = context; start == null && scope != null; scope = scope.outer) {
      start = scope.names.get(names.getFirst());
    }
    Object value = start == null ? context.value : start;
    for (int i = start == null ? 0 : 1; i < names.size(); i++) {
      value = child(value, names.get(i));
    }
    return value;
  }

  private static Object child(Object value, String name) {
    if (value instanceof KclList list && name.matches("[0-9]{1,9}")) {
      return Integer.parseInt(name) < list.size() ? list.get(Integer.parseInt(name)) : Nil.NONE;
    }
    return value instanceof Dict dict
        ? Objects.requireNonNullElse(dict.get(name), Nil.NONE)
        : Nil.NONE;
  }
}
