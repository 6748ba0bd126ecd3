package dev.kiln.engine.format;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.SourceFile;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.DictBuilder;
import dev.kiln.engine.value.KclList;
import dev.kiln.engine.value.ListBuilder;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.TextBuilder;
import dev.kiln.engine.value.Values;
import java.io.IOException;
import java.io.StringReader;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.events.AliasEvent;
import org.yaml.snakeyaml.events.Event;
import org.yaml.snakeyaml.events.NodeEvent;
import org.yaml.snakeyaml.events.ScalarEvent;
import org.yaml.snakeyaml.parser.ParserImpl;
import org.yaml.snakeyaml.reader.StreamReader;

/**
 * Reads YAML by the core schema of version 1.2, in which {@code yes} is text, with merge keys; or
 * else as kubectl does.
 */
public final class YamlReader {
  private static final Pattern INT =
      Pattern.compile("[-+]?(0|[1-9][0-9]*|0x[0-9a-fA-F]+|0o[0-7]+|0b[01]+)");
  private static final Pattern FLOAT =
      Pattern.compile("[-+]?(?![0-9]+$)(\\.[0-9]+|[0-9]+(\\.[0-9]*)?)([eE][-+]?[0-9]+)?");
  private static final int LONGEST_NUMBER = 400;

  private final ParserImpl parser;
  private final @Nullable SourceFile file;
  private final boolean kubectl;
  private final Budget budget;
  private final Map<String, Object> anchors = new HashMap<>();

  private YamlReader(String text, @Nullable SourceFile file, boolean kubectl, Budget budget) {
    this.kubectl = kubectl;
    LoaderOptions options = new LoaderOptions();
    options.setCodePointLimit(Integer.MAX_VALUE);
    this.parser = new ParserImpl(new StreamReader(timed(text, budget)), options);
    this.file = file;
    this.budget = budget;
  }

  /** SnakeYAML takes quadratic time over one long scalar, so each block that it reads is timed. */
  private static StringReader timed(String text, Budget budget) {
    return new StringReader(text) {
      @Override
      public int read(char[] buffer, int offset, int length) throws IOException {
        budget.checkClock();
        return super.read(buffer, offset, length);
      }
    };
  }

  /** Reads every document of a string. An error says where it is wrong, but quotes none of it. */
  public static List<Object> read(String text, Budget budget) {
    return new YamlReader(text, null, false, budget).documents();
  }

  /** Reads every document of a file. Errors and dicts get their places in it. */
  public static List<Object> read(SourceFile file, Budget budget) {
    return new YamlReader(file.text(), file, false, budget).documents();
  }

  /** Does the same with kubectl's scalars and merges. It ends the last line, too. */
  static List<Object> readAsKubectl(SourceFile file, Budget budget) {
    String text = file.text().endsWith("\n") ? file.text() : file.text() + "\n";
    return new YamlReader(text, file, true, budget).documents();
  }

  private List<Object> documents() {
    List<Object> documents = new ArrayList<>();
    try {
      while (!parser.checkEvent(Event.ID.StreamEnd)) {
        if (parser.getEvent().is(Event.ID.DocumentStart)) {
          documents.add(node());
        }
      }
    } catch (MarkedYAMLException e) {
      throw invalid(file == null ? "" : String.valueOf(e.getProblem()), e.getProblemMark());
    } catch (YAMLException | IllegalArgumentException _) {
      throw invalid("it has a character or an escape that YAML does not allow", null);
    }
    return documents;
  }

  private KclError invalid(String problem, @Nullable Mark at) {
    String why = problem.isEmpty() ? "" : ": " + problem;
    if (file != null) {
      return new KclError("this is not valid YAML" + why, span(at));
    }
    String where =
        at == null ? "" : " at line " + (at.getLine() + 1) + ", column " + (at.getColumn() + 1);
    return new KclError("the text is not valid YAML" + where + why);
  }

  private @Nullable Span span(@Nullable Mark at) {
    if (file == null) {
      return null;
    }
    return at == null ? file.at(1, 1) : file.at(at.getLine() + 1, at.getColumn() + 1);
  }

  private Object node() {
    Event event = parser.getEvent();
    if (event instanceof AliasEvent alias) {
      Object value = anchors.get(alias.getAnchor());
      if (value == null) {
        throw invalid("an alias names no anchor before it", event.getStartMark());
      }
      // It is shared, but whatever walks the result pays for it each time.
      budget.allocate(Values.weight(value));
      return value;
    }
    budget.enter();
    try {
      Object value = event instanceof ScalarEvent scalar ? scalar(scalar) : collection(event);
      if (((NodeEvent) event).getAnchor() != null) {
        anchors.put(((NodeEvent) event).getAnchor(), value);
      }
      return value;
    } finally {
      budget.leave();
    }
  }

  private Object collection(Event start) {
    if (start.is(Event.ID.SequenceStart)) {
      ListBuilder list = new ListBuilder(budget);
      while (!parser.checkEvent(Event.ID.SequenceEnd)) {
        list.add(node());
      }
      parser.getEvent();
      return list.build();
    }
    DictBuilder dict = new DictBuilder(budget, 4);
    while (!parser.checkEvent(Event.ID.MappingEnd)) {
      Event next = parser.peekEvent();
      Object key = node();
      if (key instanceof Dict || key instanceof KclList) {
        throw invalid("a key is a list or a mapping", next.getStartMark());
      }
      Object value = node();
      if (!(next instanceof ScalarEvent plain
          && plain.isPlain()
          && key.equals("<<")
          && merge(value, dict))) {
        dict.put(name(key, next), value);
      }
    }
    parser.getEvent();
    return dict.build(span(start.getStartMark()));
  }

  private String name(Object key, Event written) {
    if (!kubectl) {
      return written instanceof ScalarEvent text ? text.getValue() : key.toString();
    } else if (key instanceof Nil) {
      throw invalid("a key is null; put it in quotes", written.getStartMark());
    }
    return KubectlScalars.key(key);
  }

  /**
   * Adds the missing keys from a mapping or a list of them. For kubectl they also replace those
   * that stand before the merge. Returns false for any other value.
   */
  private boolean merge(Object value, DictBuilder into) {
    List<Object> sources = value instanceof KclList list ? list.asList() : List.of(value);
    if (!sources.stream().allMatch(Dict.class::isInstance)) {
      return false;
    }
    for (Object source : kubectl ? sources.reversed() : sources) {
      Dict entries = (Dict) source;
      for (int i = 0; i < entries.size(); i++) {
        if (kubectl || into.indexOf(entries.key(i)) < 0) {
          into.put(entries.key(i), entries.value(i));
        }
      }
    }
    return true;
  }

  private Object scalar(ScalarEvent event) {
    String text = TextBuilder.charged(budget, event.getValue());
    String tag = event.getTag();
    boolean typed =
        tag == null ? event.isPlain() : tag.matches("tag:yaml.org,2002:(int|float|bool|null)");
    if (kubectl) {
      try {
        return typed ? KubectlScalars.plain(text) : KubectlScalars.text(text, tag);
      } catch (KclError error) {
        throw error.at(span(event.getStartMark()));
      }
    }
    Object value = typed ? plain(text) : text;
    return value instanceof Long whole && tag != null && tag.endsWith(":float")
        ? (Object) whole.doubleValue()
        : value;
  }

  private static Object plain(String text) {
    return switch (text) {
      case "", "~", "null", "Null", "NULL" -> Nil.NONE;
      case "true", "True", "TRUE" -> true;
      case "false", "False", "FALSE" -> false;
      case ".inf", ".Inf", ".INF", "+.inf", "-.inf", "-.Inf", "-.INF", ".nan", ".NaN", ".NAN" ->
          Nil.NONE;
      default -> text.charAt(0) <= '9' && text.length() <= LONGEST_NUMBER ? number(text) : text;
    };
  }

  private static Object number(String text) {
    if (INT.matcher(text).matches()) {
      int radix = text.contains("x") ? 16 : text.contains("o") ? 8 : text.contains("b") ? 2 : 10;
      BigInteger value =
          new BigInteger(radix == 10 ? text : text.replaceFirst("0[xob]", ""), radix);
      return value.bitLength() < Long.SIZE
          ? (Object) value.longValue()
          : (Object) value.doubleValue();
    }
    boolean isFloat = FLOAT.matcher(text).matches() && Double.isFinite(Double.parseDouble(text));
    return isFloat ? Double.valueOf(text) : text;
  }
}
