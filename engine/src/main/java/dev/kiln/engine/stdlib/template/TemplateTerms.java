package dev.kiln.engine.stdlib.template;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.format.JsonReader;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.stdlib.template.Template.Term;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Parses what stands inside one tag of a template. */
final class TemplateTerms {
  private static final Pattern WORD =
      Pattern.compile(
          "\"(?:[^\"\\\\]++|\\\\.)*+\"|'[^']*+'|[()=]|(?:\\[[^\\]]*+\\]|[^\\s()=\\[]++)++");
  private static final Pattern SEGMENT = Pattern.compile("\\[([^\\]]*+)\\]|([^./]++)");

  private final Deque<String> words = new ArrayDeque<>();
  private final Budget budget;

  private TemplateTerms(String content, Budget budget) {
    this.budget = budget;
    budget.work((long) content.length() * (content.length() >> 6));
    WORD.matcher(content).results().forEach(word -> words.add(word.group()));
  }

  static Term value(String content, Budget budget) {
    TemplateTerms terms = new TemplateTerms(content, budget);
    return terms.words.size() == 1 || content.startsWith("(") ? terms.term() : terms.call();
  }

  static Term.Helper helper(String content, Budget budget) {
    return new TemplateTerms(content, budget).call();
  }

  private String take() {
    if (words.isEmpty()) {
      throw new KclError("a tag of the template ends too early");
    }
    return words.remove();
  }

  private Term.Helper call() {
    String name = take();
    List<Term> arguments = new ArrayList<>();
    Map<String, Term> options = new HashMap<>();
    while (!words.isEmpty() && !words.element().equals(")")) {
      String word = take();
      if ("=".equals(words.peek())) {
        take();
        options.put(word, term());
      } else {
        words.push(word);
        arguments.add(term());
      }
    }
    return new Term.Helper(name, arguments, options);
  }

  private Term term() {
    String word = take();
    if (word.equals("(")) {
      Term inner = call();
      take();
      return inner;
    }
    if (word.length() > 1 && word.startsWith("'")) {
      return new Term.Constant(word.substring(1, word.length() - 1));
    }
    if (word.matches("(?s)\".*|true|false|null|-?[0-9]+(\\.[0-9]+)?")) {
      return new Term.Constant(JsonReader.read(word, budget));
    }
    int up = 0;
    while (word.startsWith("../", up * 3)) {
      up++;
    }
    List<String> names = new ArrayList<>();
    for (Matcher segment = SEGMENT.matcher(word); segment.find(); ) {
      names.add(Objects.requireNonNullElse(segment.group(1), segment.group(2)));
    }
    return new Term.Path(up, names);
  }
}
