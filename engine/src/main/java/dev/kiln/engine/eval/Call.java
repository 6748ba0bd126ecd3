package dev.kiln.engine.eval;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.source.Difference;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Operator;
import dev.kiln.engine.value.Arguments;
import dev.kiln.engine.value.KclList;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.TextBuilder;
import dev.kiln.engine.value.Utf8;
import dev.kiln.engine.value.Values;
import java.util.function.BiConsumer;

/** One call of a builtin. Its arguments are numbered as its declaration's parameters are. */
public final class Call {
  private final Builtin builtin;
  private final Run run;
  private final String self;
  private final Object[] values;
  private final Arguments arguments;
  private final Span site;

  Call(Builtin builtin, Run run, String self, Object[] values, Arguments arguments, Span site) {
    this.builtin = builtin;
    this.run = run;
    this.self = self;
    this.values = values;
    this.arguments = arguments;
    this.site = site;
  }

  public Run run() {
    return run;
  }

  public Budget budget() {
    return run.budget;
  }

  public Span site() {
    return site;
  }

  /** Returns the string that a method was called on. */
  public String self() {
    return self;
  }

  /** Returns the arguments as they were written, for a builtin that takes any number. */
  public Arguments arguments() {
    return arguments;
  }

  public Object get(int position) {
    return values[position];
  }

  /** Tells whether an argument is neither {@code None} nor {@code Undefined}. */
  public boolean has(int position) {
    return !(values[position] instanceof Nil);
  }

  public boolean flag(int position) {
    return Values.truthy(values[position]);
  }

  public String text(int position) {
    if (values[position] instanceof String text) {
      return text;
    }
    throw wrong(position, "a string");
  }

  /** Fails unless an {@code encoding} argument names the one that KCL's strings have. */
  public void requireUtf8(int position) {
    if (has(position) && !text(position).matches("(?i)utf[-_]?8|(us-)?ascii")) {
      throw new KclError("the only encoding is `utf-8`");
    }
  }

  /** Returns a text that was made from a value. If that is {@code Undefined}, it is followed. */
  public String textOf(Object value, String text) {
    return value == Nil.UNDEFINED ? run.undefinedTexts.mark(text, site) : text;
  }

  /** Warns about this call. */
  public void warn(String message) {
    run.warnAlways(message, site);
  }

  /** Warns that the reference gives another result for this call, if a condition holds. */
  public void differsIf(boolean condition, Difference difference) {
    if (condition) {
      run.differs(difference, site);
    }
  }

  /** Returns the bytes of the first argument, a string, which an {@code encoding} follows. */
  public byte[] encoded() {
    requireUtf8(1);
    return Utf8.encode(text(0), run.budget);
  }

  /** Tells whether a reader takes the first argument, a string, without an error. */
  public boolean isReadBy(BiConsumer<String, Budget> reader) {
    String text = text(0);
    try {
      reader.accept(text, run.budget);
      return true;
    } catch (KclError error) {
      if (error.isLimit()) {
        throw error;
      }
      return false;
    }
  }

  /** Applies an arithmetic operator as the program would at this place. */
  public Object apply(Operator operator, Object left, Object right) {
    return Arithmetic.apply(operator, left, right, run, site);
  }

  public long integer(int position) {
    if (values[position] instanceof Long number) {
      return number;
    }
    throw wrong(position, "an integer");
  }

  public double number(int position) {
    Double number = Values.magnitude(values[position]);
    if (number == null) {
      throw wrong(position, "a number");
    }
    return number;
  }

  public KclList list(int position) {
    if (values[position] instanceof KclList list) {
      run.budget.work(list.size());
      return list;
    }
    throw wrong(position, "a list");
  }

  /** Returns the items of a list, the keys of a dict or the characters of a string. */
  public KclList items(int position) {
    run.privateKeys.takeFrom(values[position]);
    KclList items = Values.items(values[position], run.budget);
    run.budget.work(items.size());
    return items;
  }

  /** Returns how many characters the start of a string has. */
  public int characters(String text, int end) {
    differsIf(Utf8.length(text, end, run.budget) != end, Difference.BYTES_COUNTED);
    return text.codePointCount(0, end);
  }

  /** Charges for a string result that is not much longer than the arguments. */
  public String result(String text) {
    return TextBuilder.charged(run.budget, text);
  }

  /** Returns the error for an argument of the wrong kind. */
  public KclError wrong(int position, String wanted) {
    return new KclError(
            "the argument `%s` of `%s` must be %s, not %s"
                .formatted(
                    builtin.type().parameters().get(position).name(),
                    builtin.name,
                    wanted,
                    Values.describe(values[position])))
        .hint(
            values[position] instanceof Nil
                ? "look for a misspelt or missing name"
                : wanted.equals("a string") && values[position] instanceof Number
                    ? "write `str(value)`, or give `option` its `type=\"str\"`"
                    : "");
  }
}
