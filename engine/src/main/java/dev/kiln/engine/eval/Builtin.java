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
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.KclList;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.Values;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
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

  private record Signature(Type.Function type, List<@Nullable Object> defaults) {}

  private static final String VARIADIC = "*args";
  private static final int MAX_NESTING = 10;
  private static final Set<String> ANY_KEYWORD = Set.of("format", "dict", "print");

  final String name;

  /** The functions that can leave out a part of the text that they are given. */
  private static final Pattern CUTTING = Pattern.compile("replace|format|[lr]?strip|remove.*fix");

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
    List<@Nullable Object> defaults = new ArrayList<>();
    for (Expr.Parameter parameter : lambda.parameters()) {
      Expr fallback = parameter.fallback();
      parameters.add(
          new Type.Parameter(parameter.name().name(), type(parameter.type()), fallback != null));
      defaults.add(
          switch (fallback) {
            case null -> null;
            case Expr.Literal literal -> literal.value();
            case Expr.Nothing nothing -> nothing.undefined() ? Nil.UNDEFINED : Nil.NONE;
            default -> throw new IllegalArgumentException(declaration);
          });
    }
    return new Signature(new Type.Function(parameters, variadic, type(lambda.result())), defaults);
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

  /** Calls this as a method of a string. */
  Object callOn(String self, Run run, Arguments arguments, Span site) {
    Signature known = signature();
    List<Type.Parameter> parameters = known.type.parameters();
    int positional = known.type.variadic() ? 0 : arguments.positional();
    Object[] values = new Object[parameters.size()];
    try {
      refuseUnknown(arguments, known.type);
      for (int i = 0; i < values.length; i++) {
        Object value =
            i < positional ? arguments.get(i) : arguments.named(parameters.get(i).name());
        value = value == null ? known.defaults.get(i) : value;
        if (value == null) {
          throw new KclError(
              "`" + name + "` needs its argument `" + parameters.get(i).name() + "`");
        }
        values[i] = value;
        run.budget.work(value instanceof String text ? text.length() >> 5 : 0);
      }
      run.budget.step();
      run.budget.work(self.length() >> 5);
      var call = new Call(this, run, self, values, arguments, site);
      for (int i = 0; i < values.length; i++) {
        if (!accepts(parameters.get(i), values[i])) {
          throw call.wrong(i, wanted(parameters.get(i).type()));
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

  private static boolean accepts(Type.Parameter parameter, Object value) {
    return value instanceof Nil
        ? parameter.optional() || parameter.type() == Type.Basic.ANY
        : isOfKind(value, parameter.type());
  }

  private static boolean isOfKind(Object value, Type type) {
    return switch (type) {
      case Type.Basic.FLOAT -> Values.magnitude(value) != null;
      case Type.Basic basic -> Coercion.isBasic(value, basic);
      case Type.ListOf _ -> value instanceof KclList;
      case Type.DictOf _ -> value instanceof Dict;
      case Type.Union union -> union.members().stream().anyMatch(member -> isOfKind(value, member));
      default -> true;
    };
  }

  private static String wanted(Type type) {
    return switch (type) {
      case Type.Union union ->
          union.members().stream().map(Builtin::wanted).collect(Collectors.joining(" or "));
      case Type.ListOf _ -> "a list";
      case Type.DictOf _ -> "a dict";
      case Type.Basic.STR -> "a string";
      case Type.Basic.INT -> "an integer";
      case Type.Basic.BOOL -> "True or False";
      default -> "a number";
    };
  }
}
