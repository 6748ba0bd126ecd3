package dev.kiln.engine.syntax;

import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Token.Kind;
import java.util.ArrayList;
import java.util.List;

/**
 * Parses lists, configs and their comprehensions. Indentation is free in them, except that the
 * block of an {@code if} is the lines that are indented as far as its first.
 */
final class CollectionParser {
  private final Parser parser;
  private final Cursor in;

  CollectionParser(Parser parser) {
    this.parser = parser;
    this.in = parser.in;
  }

  Expr list() {
    return collection(false);
  }

  Expr config() {
    return collection(true);
  }

  private Expr collection(boolean config) {
    Span start = in.token().span();
    Cursor.Opened bracket = in.open(config ? "{" : "[");
    boolean outer = parser.expressions.allowConfigs();
    List<Member> members = new ArrayList<>();
    List<Expr.Clause> clauses = List.of();
    for (in.skipNewline(); !Cursor.closes(in.token()); in.skipNewline()) {
      members.add(in.isLenient() ? memberOrBroken(config) : member(config));
      if (in.pastNewline().is(",")) {
        in.skipNewline();
        in.take();
      }
      if (members.size() == 1
          && in.pastNewline().is("for")
          && !isMerge(in.peek(in.at("for") ? 1 : 2))) {
        clauses = clauses();
        break;
      }
    }
    parser.expressions.restore(outer);
    in.close(bracket, config ? "}" : "]");
    Span span = in.since(start);
    if (clauses.isEmpty()) {
      return config
          ? new Expr.Config(span, List.copyOf(members))
          : new Expr.ListOf(span, List.copyOf(members));
    }
    return switch (members.getFirst()) {
      case Member.Item item -> new Expr.ListComprehension(span, item.value(), clauses);
      case Member.Entry entry -> new Expr.DictComprehension(span, entry, clauses);
      default ->
          throw new KclError("a comprehension cannot start with an unpacking or an `if`", span);
    };
  }

  private Member memberOrBroken(boolean config) {
    List<Member> read = new ArrayList<>();
    Span passed = in.attempt(() -> read.add(member(config)));
    return passed == null ? read.getFirst() : new Member.Spread(new Expr.Broken(passed, List.of()));
  }

  private Member member(boolean config) {
    if (in.at("if") && !(config && isMerge(in.peek(1)))) {
      return branch(config, in.lineIndent().length(), 0);
    }
    if (in.accept(config ? "**" : "*")) {
      return new Member.Spread(parser.expressions.expression());
    }
    if (!config) {
      return new Member.Item(parser.expressions.expression());
    }
    boolean keyword = in.at(Kind.KEYWORD) && isMerge(in.peek(1)) && isWord(in.token());
    Expr key = keyword ? in.name() : parser.expressions.expression();
    if (key instanceof Expr.Name
        && (in.at(",") || in.at("}") || in.at("for") || in.at(Kind.NEWLINE))) {
      return Member.Entry.of(key, Merge.OVERRIDE, key);
    }
    if (!isMerge(in.token())) {
      throw in.unexpected("`=`, `:` or `+=` after the key")
          .hint(in.at("-") || key instanceof Expr.Binary ? "put the key in quotes" : "");
    }
    Merge merge = in.at(":") ? Merge.UNION : in.at("=") ? Merge.OVERRIDE : Merge.INSERT;
    in.take();
    return Member.Entry.of(key, merge, parser.expressions.expression());
  }

  private static boolean isWord(Token keyword) {
    return Character.isLowerCase(keyword.text().charAt(0))
        && !keyword.is("else")
        && !keyword.is("elif");
  }

  private static boolean isMerge(Token token) {
    return token.is(":") || token.is("=") || token.is("+=");
  }

  private Member branch(boolean config, int margin, int links) {
    in.take();
    in.descend();
    Expr condition = parser.expressions.expression();
    List<Member> then = block(config, margin);
    in.ascend();
    if (in.at(",") && continues(in.peek(1).kind() == Kind.NEWLINE ? in.peek(2) : in.peek(1))) {
      in.take();
    }
    Token next = in.pastNewline();
    if (!continues(next) || (in.at(Kind.NEWLINE) && next.indent().length() < margin)) {
      return new Member.If(condition, then, List.of());
    }
    in.skipNewline();
    if (in.at("elif")) {
      return new Member.If(condition, then, List.of(branch(config, margin, in.link(links))));
    }
    in.take();
    return new Member.If(condition, then, block(config, margin));
  }

  private static boolean continues(Token token) {
    return token.is("elif") || token.is("else");
  }

  private List<Member> block(boolean config, int margin) {
    in.expect(":");
    if (!in.at(Kind.NEWLINE)) {
      return List.of(member(config));
    }
    in.take();
    int indent = Math.max(margin + 1, in.lineIndent().length());
    List<Member> members = new ArrayList<>();
    while (true) {
      members.add(in.isLenient() ? memberOrBroken(config) : member(config));
      in.accept(",");
      Token next = in.pastNewline();
      if (Cursor.closes(next)
          || continues(next)
          || (in.at(Kind.NEWLINE) && next.indent().length() < indent)) {
        return List.copyOf(members);
      }
      in.skipNewline();
    }
  }

  private List<Expr.Clause> clauses() {
    List<Expr.Clause> clauses = new ArrayList<>();
    for (in.skipNewline(); in.accept("for"); in.skipNewline()) {
      List<Expr.Name> names = loopVariables();
      Expr source = parser.expressions.simple();
      Expr condition = null;
      for (in.skipNewline(); in.accept("if"); in.skipNewline()) {
        Expr test = parser.expressions.simple();
        if (in.at("else")) {
          source = parser.expressions.otherwise(source, test);
        } else {
          condition =
              condition == null
                  ? test
                  : new Expr.Binary(in.since(condition.span()), Operator.AND, condition, test);
        }
      }
      clauses.add(new Expr.Clause(names, source, condition));
    }
    return List.copyOf(clauses);
  }

  /** Parses one or two names, and the {@code in} after them. */
  List<Expr.Name> loopVariables() {
    List<Expr.Name> names = new ArrayList<>(List.of(loopVariable()));
    while (in.accept(",") && !in.at("in")) {
      names.add(loopVariable());
    }
    if (names.size() > 2) {
      in.forbid(
          new KclError(
              "a loop has one or two variables, not " + names.size(), names.get(2).span()));
    }
    in.expect("in");
    return List.copyOf(names);
  }

  private Expr.Name loopVariable() {
    Expr.Name name = in.name();
    while (in.at(".")) {
      in.forbid(new KclError("a loop's variable is a plain name, with no `.`", in.take().span()));
      Expr.Name part = in.name();
      name = new Expr.Name(name.span().to(part.span()), name.name() + "." + part.name());
    }
    return name;
  }
}
