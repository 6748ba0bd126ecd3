package dev.kiln.tools.format;

import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Member;
import java.util.List;

/** Prints lists and configs: on one line with commas, or with a line for each member. */
final class CollectionPrinter {
  private enum Kind {
    LIST("[", "]", "*"),
    CONFIG("{", "}", "**");

    final String open;
    final String close;
    final String spread;

    Kind(String open, String close, String spread) {
      this.open = open;
      this.close = close;
      this.spread = spread;
    }
  }

  private final Printer printer;
  private final Output out;
  private final Lines lines;
  private final Comments comments;

  CollectionPrinter(Printer printer) {
    this.printer = printer;
    this.out = printer.out;
    this.lines = printer.lines;
    this.comments = printer.comments;
  }

  void list(Expr.ListOf list) {
    print(Kind.LIST, list.span(), list.items());
  }

  void config(Expr.Config config) {
    Span span = config.span();
    // The parser reads a comprehension after a schema's name as a config that unpacks it.
    if (config.entries().size() == 1
        && config.entries().getFirst() instanceof Member.Spread(Expr only)
        && only.span().equals(span)) {
      printer.expressions.print(only);
      return;
    }
    print(Kind.CONFIG, span, config.entries());
  }

  private void print(Kind kind, Span span, List<Member> members) {
    int first = lines.first(span);
    out.write(kind.open);
    if (members.isEmpty() || staysOnLine(kind, members, first)) {
      out.separated(members, ", ", member -> member(kind, member));
    } else {
      if (line(members.getFirst()) > first) {
        comments.endLine(first);
      } else {
        out.newline();
      }
      block(kind, members);
      out.indented(() -> comments.aboveBracket(lines.last(span)));
    }
    out.write(kind.close);
  }

  private boolean staysOnLine(Kind kind, List<Member> members, int line) {
    boolean onlyNests =
        members.size() == 1 && kind == Kind.CONFIG && isConfig(Members.last(members.getFirst()));
    return !onlyNests
        && !comments.anyAbove(line + 1)
        && members.stream().allMatch(it -> lines.isReached(line(it)) && !(it instanceof Member.If));
  }

  private static boolean isConfig(Expr value) {
    return value instanceof Expr.Config || value instanceof Expr.Instantiation;
  }

  private void block(Kind kind, List<Member> members) {
    out.indented(() -> {
      for (Member member : members) {
        comments.above(line(member));
        member(kind, member);
        endLine(kind, member);
      }
    });
  }

  private void endLine(Kind kind, Member member) {
    switch (member) {
      case Member.If branch when kind == Kind.CONFIG ->
          comments.pullUp(lines.nextCode(Members.last(branch).span().end()));
      case Member.If _ -> {}
      case Member.Entry entry -> comments.endLine(entry.value().span());
      case Member.Spread spread when kind == Kind.CONFIG -> comments.endLine(spread.value().span());
      case Member.Item _, Member.Spread _ -> out.newline();
    }
  }

  private void member(Kind kind, Member member) {
    switch (member) {
      case Member.Item item -> printer.expressions.print(item.value());
      case Member.Spread spread -> printer.expressions.after(kind.spread, spread.value());
      case Member.Entry entry -> entry(entry);
      case Member.If branch -> branch(kind, "if ", branch);
    }
  }

  void entry(Member.Entry entry) {
    printer.expressions.print(entry.key());
    // A name by itself is both the key and the value.
    if (!entry.key().span().equals(entry.value().span())) {
      String operator =
          switch (entry.merge()) {
            case UNION -> ": ";
            case OVERRIDE -> " = ";
            case INSERT -> " += ";
          };
      printer.expressions.after(operator, entry.value());
    }
  }

  private void branch(Kind kind, String word, Member.If branch) {
    printer.expressions.after(word, branch.condition());
    out.line(":");
    block(kind, branch.then());
    List<Member> otherwise = branch.otherwise();
    if (otherwise.isEmpty()) {
      return;
    }
    if (otherwise.getFirst() instanceof Member.If next && Words.before(next.condition(), "elif")) {
      branch(kind, "elif ", next);
    } else {
      out.line("else:");
      block(kind, otherwise);
    }
  }

  private int line(Member member) {
    return lines.first(Members.first(member).span());
  }
}
