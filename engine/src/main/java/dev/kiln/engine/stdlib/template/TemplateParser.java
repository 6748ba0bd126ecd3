package dev.kiln.engine.stdlib.template;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.stdlib.template.Template.Term;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Parses Handlebars, without partials and decorators. */
final class TemplateParser {
  private enum Kind {
    VALUE,
    RAW_VALUE,
    OPEN,
    ELSE,
    CLOSE,
    END
  }

  private record Tag(Kind kind, String content) {}

  private final String source;
  private final Budget budget;
  private int at;

  private TemplateParser(String source, Budget budget) {
    this.source = source;
    this.budget = budget;
  }

  static List<Template> parse(String source, Budget budget) {
    budget.allocate(source.length(), 32);
    List<Template> parts = new ArrayList<>();
    TemplateParser parser = new TemplateParser(source, budget);
    Tag last = parser.parts(parts);
    if (last.kind != Kind.END) {
      throw parser.error("`" + last.content + "` has no block to end");
    }
    return parts;
  }

  /** Reads parts up to a tag that ends them, and returns that tag. */
  private Tag parts(List<Template> into) {
    while (true) {
      Tag tag = next(into);
      switch (tag.kind) {
        case VALUE, RAW_VALUE ->
            into.add(
                new Template.Insert(
                    TemplateTerms.value(tag.content, budget), tag.kind == Kind.VALUE));
        case OPEN -> into.add(block(tag.content, ""));
        default -> {
          return tag;
        }
      }
    }
  }

  /** Reads a block. One that follows an {@code else} ends with the tag of the {@code outer} one. */
  private Template block(String head, String outer) {
    budget.enter();
    try {
      int as = head.indexOf(" as |");
      Term.Helper helper = TemplateTerms.helper(as < 0 ? head : head.substring(0, as), budget);
      List<String> names =
          as < 0
              ? List.of()
              : List.of(head.substring(as + 4).replace('|', ' ').strip().split("\\s+"));
      String name = outer.isEmpty() ? helper.name() : outer;
      List<Template> body = new ArrayList<>();
      List<Template> otherwise = new ArrayList<>();
      Tag end = parts(body);
      if (end.kind == Kind.ELSE && !end.content.isEmpty()) {
        return new Template.Block(helper, names, body, List.of(block(end.content, name)));
      }
      end = end.kind == Kind.ELSE ? parts(otherwise) : end;
      if (end.kind != Kind.CLOSE || !end.content.equals(name)) {
        throw error("the block `" + name + "` is not closed");
      }
      return new Template.Block(helper, names, body, otherwise);
    } finally {
      budget.leave();
    }
  }

  /** Adds the text before the next tag that is not a comment, and returns that tag. */
  private Tag next(List<Template> into) {
    while (true) {
      int open = source.indexOf("{{", at);
      if (open < 0) {
        into.add(new Template.Text(source.substring(at)));
        return new Tag(Kind.END, "");
      }
      if (source.startsWith("\\", open - 1) && !source.startsWith("\\", open - 2)) {
        into.add(new Template.Text(source.substring(at, open - 1) + "{{"));
        at = open + 2;
      } else if (source.startsWith("{{{{", open)) {
        rawBlock(open, into);
      } else {
        Tag tag = tag(open, into);
        if (tag != null) {
          return tag;
        }
      }
    }
  }

  private void rawBlock(int open, List<Template> into) {
    int from = after("}}}}", open);
    int to = after("{{{{/", from);
    into.add(new Template.Text(source.substring(at, open) + source.substring(from, to - 5)));
    at = after("}}}}", to);
  }

  private int after(String closing, int from) {
    int found = source.indexOf(closing, from);
    if (found < 0) {
      at = from;
      throw error("a tag is not closed");
    }
    return found + closing.length();
  }

  /** Reads one tag with the white space that it takes away. Returns null for a comment. */
  private @Nullable Tag tag(int open, List<Template> into) {
    boolean trimsBefore = source.startsWith("~", open + 2);
    int from = open + (trimsBefore ? 3 : 2);
    boolean raw = source.startsWith("{", from);
    int end =
        after(
            "}}",
            raw ? after("}", from) : source.startsWith("!--", from) ? after("--", from + 3) : from);
    boolean trimsAfter = source.startsWith("~", end - 3);
    String content = source.substring(from, Math.max(from, end - (trimsAfter ? 3 : 2))).strip();
    Tag tag = classify(content);
    String before = source.substring(at, source.startsWith("\\\\", open - 2) ? open - 1 : open);
    at = end;
    int indent = tag == null || tag.kind.compareTo(Kind.OPEN) >= 0 ? standalone(open, end) : -1;
    if (indent >= 0) {
      before = before.substring(0, Math.max(0, before.length() - indent));
      at = source.indexOf('\n', end) < 0 ? source.length() : source.indexOf('\n', end) + 1;
    }
    into.add(new Template.Text(trimsBefore ? before.stripTrailing() : before));
    while (trimsAfter && at < source.length() && Character.isWhitespace(source.charAt(at))) {
      at++;
    }
    return tag;
  }

  /** Returns the indent of a tag that is alone on its line, else -1. */
  private int standalone(int open, int end) {
    int from = open;
    while (from > 0 && " \t".indexOf(source.charAt(from - 1)) >= 0) {
      from--;
    }
    int to = end;
    while (to < source.length() && " \t\r".indexOf(source.charAt(to)) >= 0) {
      to++;
    }
    boolean alone =
        (from == 0 || source.charAt(from - 1) == '\n')
            && (to == source.length() || source.charAt(to) == '\n');
    return alone ? open - from : -1;
  }

  private @Nullable Tag classify(String content) {
    String rest = content.isEmpty() ? "" : content.substring(1).strip();
    if (content.matches("(?s)else(\\s.*)?")) {
      return new Tag(Kind.ELSE, content.substring(4).strip());
    }
    return switch (content.isEmpty() ? '>' : content.charAt(0)) {
      case '!' -> null;
      case '#' -> new Tag(Kind.OPEN, rest);
      case '/' -> new Tag(Kind.CLOSE, rest);
      case '^' -> new Tag(Kind.ELSE, rest);
      case '&' -> new Tag(Kind.RAW_VALUE, rest);
      case '{' -> new Tag(Kind.RAW_VALUE, rest.substring(0, Math.max(0, rest.length() - 1)));
      case '>', '*' -> throw error("a tag is empty, a partial or a decorator");
      default -> new Tag(Kind.VALUE, content);
    };
  }

  private KclError error(String problem) {
    long line = source.substring(0, at).chars().filter(c -> c == '\n').count() + 1;
    return new KclError("the template is not valid at its line " + line + ": " + problem);
  }
}
