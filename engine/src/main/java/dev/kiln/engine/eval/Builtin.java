package dev.kiln.engine.eval;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.SourceFile;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.source.Spelling;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Parser;
import dev.kiln.engine.syntax.TypeExpr;
import dev.kiln.engine.type.Type;
import dev.kiln.engine.type.TypeBuilder;
import dev.kiln.engine.value.Arguments;
import dev.kiln.engine.value.Nil;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A function written in Java. Its signature is written once, in KCL, for checker and calls alike.
 */
public final class Builtin implements Function {
  /** What a builtin does. */
  @FunctionalInterface
  public interface Action {
    Object apply(Call call);
  }

  /** A parameter as a call needs it. {@code kinds} has a bit for each kind that it accepts. */
  private record Slot(String name, @Nullable Object fallback, int kinds) {}

  @SuppressWarnings("ArrayRecordComponent")
  private record Signature(Type.Function type, Slot[] slots) {}

  /** A method together with the string that it was taken from. */
  record Bound(Builtin method, String self) implements Function {
    @Override
    public Object call(Run run, Arguments arguments, Span site) {
      return method.callOn(self, run, arguments, site);
    }
  }

  private static final String VARIADIC = "*args";
  private static final int MAX_NESTING = 10;
  private static final Set<String> ANY_KEYWORD = Set.of("format", "dict", "print");

  /** The functions that can leave out a part of the text that they are given. */
  private static final Pattern CUTTING = Pattern.compile("replace|format|[lr]?strip|remove.*fix");

  final String name;
  private final String declaration;
  private final Action action;
  private volatile @Nullable Signature signature;

  /** Takes a declaration such as {@code print(*args, end: str = "\n") -> any}. */
  Builtin(String declaration, Action action) {
    this.name = declaration.substring(0, declaration.indexOf('('));
    this.declaration = declaration;
    this.action = action;
  }

  Type.Function type() {
    return signature().type;
  }

  boolean cuts() {
    return CUTTING.matcher(name).matches();
  }

  private Signature signature() {
    Signature known = signature;
    if (known == null) {
      known = parse();
      signature = known;
    }
    return known;
  }

  private Signature parse() {
    int close = declaration.lastIndexOf(") -> ");
    String list = declaration.substring(name.length() + 1, close);
    boolean variadic = list.startsWith(VARIADIC);
    String text =
        "lambda "
            + (variadic ? list.substring(Math.min(list.length(), VARIADIC.length() + 1)) : list)
            + declaration.substring(close + 1)
            + " {}";
    Expr.Lambda lambda =
        (Expr.Lambda)
            Parser.expression(new SourceFile(name, text), MAX_NESTING, Budget.unlimited());
    List<Type.Parameter> parameters = new ArrayList<>();
    List<Slot> slots = new ArrayList<>();
    for (Expr.Parameter parameter : lambda.parameters()) {
      Expr fallback = parameter.fallback();
      var declared =
          new Type.Parameter(parameter.name().name(), type(parameter.type()), fallback != null);
      parameters.add(declared);
      Object value =
          switch (fallback) {
            case null -> null;
            case Expr.Literal literal -> literal.value();
            case Expr.Nothing nothing -> nothing.undefined() ? Nil.UNDEFINED : Nil.NONE;
            default -> throw new IllegalArgumentException(declaration);
          };
      slots.add(new Slot(declared.name(), value, Kinds.acceptedBy(declared)));
    }
    return new Signature(
        new Type.Function(parameters, variadic, type(lambda.result())), slots.toArray(Slot[]::new));
  }

  private Type type(@Nullable TypeExpr written) {
    return TypeBuilder.build(
        written,
        _ -> {
          throw new IllegalArgumentException(declaration);
        });
  }

  @Override
  public Object call(Run run, Arguments arguments, Span site) {
    return callOn("", run, arguments, site);
  }

  /** Returns this as a method of a string. */
  Function boundTo(String self) {
    return new Bound(this, self);
  }

  private Object callOn(String self, Run run, Arguments arguments, Span site) {
    Signature known = signature();
    Slot[] slots = known.slots;
    int given = arguments.positional();
    int positional = known.type.variadic() ? 0 : given;
    Object[] values = new Object[slots.length];
    try {
      if (positional > slots.length || given < arguments.size()) {
        refuseUnknown(arguments, known.type);
      }
      long characters = self.length();
      for (int i = 0; i < values.length; i++) {
        Object value = i < positional ? arguments.get(i) : arguments.named(slots[i].name);
        value = value == null ? slots[i].fallback : value;
        if (value == null) {
          throw new KclError("`" + name + "` needs its argument `" + slots[i].name + "`");
        }
        values[i] = value;
        characters += value instanceof String text ? text.length() : 0;
      }
      run.budget.step();
      run.budget.work(characters >> 5);
      var call = new Call(this, run, self, values, arguments, site);
      for (int i = 0; i < values.length; i++) {
        if ((slots[i].kinds & Kinds.of(values[i])) == 0) {
          throw call.wrong(i, Kinds.describe(known.type.parameters().get(i).type()));
        }
      }
      return run.undefinedTexts.deriveFromCall(action.apply(call), self, arguments, this);
    } catch (KclError error) {
      throw error.at(site);
    }
  }

  private void refuseUnknown(Arguments arguments, Type.Function type) {
    List<Type.Parameter> parameters = type.parameters();
    if (!type.variadic() && arguments.positional() > parameters.size()) {
      throw new KclError(
          "`%s` takes %d argument(s), not %d".formatted(name, parameters.size(), arguments.size()));
    }
    for (int i = arguments.positional(); i < arguments.size(); i++) {
      List<String> names = parameters.stream().map(Type.Parameter::name).toList();
      if (!names.contains(arguments.keyword(i)) && !ANY_KEYWORD.contains(name)) {
        throw new KclError("`" + name + "` has no parameter `" + arguments.keyword(i) + "`")
            .hint(Spelling.hint(arguments.keyword(i), names));
      }
    }
  }
}
