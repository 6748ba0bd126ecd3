package dev.kiln.tools.format;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Writes a program that runs, in a random layout, with a numbered comment at any line's end. */
final class UntidyPrograms {
  private static final String[] ATOMS = {
    "1", "0x1F", "2.0", "1.50", "1e3", "-4", "'a'", "\"${_n} #\"", "'''x\ty'''", "None", "_n", "4Gi"
  };

  private final Random random;
  private final String step;
  private final List<String> comments = new ArrayList<>();
  private int names;

  UntidyPrograms(long seed) {
    random = new Random(seed);
    step = one(" ", "  ", "    ", "\t");
  }

  /** Returns the comments of the program, in their order. */
  List<String> comments() {
    return comments;
  }

  String program() {
    String schema =
        "schema S[p=1]:"
            + block(
                List.of(
                    "'''Text.'''",
                    "a?: any",
                    "b:int|float=p",
                    "[...str]:any",
                    "check:" + block(List.of("b>0,'no'"))));
    String text =
        "_n=3\n_f=lambda g {g(1)}\n" + schema + "\n" + String.join("\n", some(() -> statement(2)));
    return text.lines().map(this::untidy).collect(joining("\n"));
  }

  private String untidy(String line) {
    String above = one("", "", "", "\n", "\n\n");
    above += random.nextInt(6) == 0 ? comment() + one("\n", "\n\n") : "";
    String spaced = line.replace(" = ", one(" = ", "=", "  =  ", " = \\\n "));
    return above + spaced + (random.nextInt(5) == 0 ? " " + comment() : "");
  }

  private String comment() {
    comments.add("#c" + comments.size() + ";");
    return comments.getLast();
  }

  private String statement(int depth) {
    return depth > 0 && random.nextInt(4) == 0
        ? branches(() -> statement(depth - 1))
        : "v" + names++ + " = " + value(3);
  }

  private String branches(Supplier<String> line) {
    return "if _n>"
        + random.nextInt(6)
        + ":"
        + block(some(line))
        + one("", "\nelif _n:" + block(some(line)))
        + one("", "\nelse:" + block(some(line)));
  }

  private String value(int depth) {
    Supplier<String> inner = () -> value(depth - 1 - random.nextInt(2));
    return switch (depth <= 0 ? 0 : random.nextInt(9)) {
      case 1 -> "[" + members(inner) + "]";
      case 2 -> "{" + members(() -> "k" + names++ + one(" = ", ":") + inner.get()) + "}";
      case 3 -> "S(2){" + members(() -> "a = " + inner.get()) + "}";
      case 4 -> "[" + inner.get() + " for i in range(3) if i]";
      case 5 -> "_f(lambda x,y=2{" + block(List.of("z = x+y", "[z," + inner.get() + "]")) + "\n})";
      case 6 -> "typeof(" + inner.get() + ")";
      case 7 -> "None if _n<2 else " + inner.get();
      case 8 -> "map i in [1,2] {" + block(List.of("[i," + inner.get() + "]")) + "\n}";
      default -> one(ATOMS);
    };
  }

  private String members(Supplier<String> member) {
    return random.nextBoolean()
        ? String.join(one(",", " , "), some(member))
        : block(some(() -> random.nextInt(5) == 0 ? branches(member) : member.get())) + "\n";
  }

  private String block(List<String> lines) {
    return ("\n" + String.join("\n", lines)).replace("\n", "\n" + step);
  }

  private List<String> some(Supplier<String> writer) {
    return Stream.generate(writer).limit(1 + random.nextInt(2)).toList();
  }

  private String one(String... texts) {
    return texts[random.nextInt(texts.length)];
  }
}
