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
import dev.kiln.engine.value.Op;
import dev.kiln.engine.value.TextBuilder;
import dev.kiln.engine.value.Values;
import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.events.AliasEvent;
import org.snakeyaml.engine.v2.events.CollectionStartEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.NodeEvent;
import org.snakeyaml.engine.v2.events.ScalarEvent;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.parser.ParserImpl;
import org.snakeyaml.engine.v2.scanner.StreamReader;

/** Reads YAML with merge keys. Its errors say where the text is wrong, and quote no value. */
public final class YamlReader {
  private static final String STANDARD = "tag:yaml.org,2002:";
  private static final Pattern TYPED = Pattern.compile(STANDARD + "(int|float|bool|null)");
  private static final Pattern KNOWN =
      Pattern.compile(
          "!|"
              + STANDARD
              + "(int|float|bool|null|str|map|seq|set|omap|pairs|binary|timestamp|merge|value)");

  /** How the scalars without quotes are read. */
  private enum Scalars {
    CORE,
    KUBECTL,
    /** As they are typed, but for null. */
    TEXT
  }

  private String text;
  private ParserImpl parser;
  private final @Nullable SourceFile file;
  private final Scalars scalars;
  private final Budget budget;
  private final Map<String, Object> anchors = new HashMap<>();
  private boolean merged;
  private boolean lenient;
  private @Nullable Placer placer;

  private YamlReader(String text, @Nullable SourceFile file, Scalars scalars, Budget budget) {
    this.text = text;
    this.parser = parser(text, budget);
    this.file = file;
    this.scalars = scalars;
    this.budget = budget;
  }

  private static ParserImpl parser(String text, Budget budget) {
    LoadSettings settings =
        LoadSettings.builder()
            .setCodePointLimit(Integer.MAX_VALUE)
            .setBufferSize(Math.clamp(text.length(), 16, 1 << 16))
            .build();
    return new ParserImpl(settings, new StreamReader(settings, timed(text, budget)));
  }

  /** The parser takes quadratic time over one long scalar, so each block that it reads is timed. */
  private static StringReader timed(String text, Budget budget) {
    return new StringReader(text) {
      @Override
      public int read(char[] buffer, int offset, int length) throws IOException {
        budget.checkClock();
        return super.read(buffer, offset, length);
      }
    };
  }

  /** Reads every document of a string, and calls back if one had a merge key. */
  public static List<Object> read(String text, Budget budget, Runnable onMerge) {
    var reader = new YamlReader(text, null, Scalars.CORE, budget);
    List<Object> documents = reader.documents();
    if (reader.merged) {
      onMerge.run();
    }
    return documents;
  }

  /** Reads every document of a file. Errors, dicts and their entries get their places in it. */
  public static List<Object> read(SourceFile file, Budget budget) {
    return new YamlReader(file.text(), file, Scalars.CORE, budget).documents();
  }

  /** Does the same, and tells where each value is written. */
  public static List<Object> read(SourceFile file, Placer placer, Budget budget) {
    var reader = new YamlReader(file.text(), file, Scalars.CORE, budget);
    reader.placer = placer;
    return reader.documents();
  }

  /** Does the same, but leaves numbers and booleans as the text that they are typed as. */
  public static List<Object> readAsText(SourceFile file, Budget budget) {
    return new YamlReader(file.text(), file, Scalars.TEXT, budget).documents();
  }

  /**
   * Does the same with kubectl's scalars and merges. It ends the last line, too.
   *
   * @param lenient whether a key may be repeated with another value, and a single quote be escaped
   */
  public static List<Object> readAsKubectl(
      SourceFile file, boolean lenient, @Nullable Placer placer, Budget budget) {
    String text = file.text().endsWith("\n") ? file.text() : file.text() + "\n";
    var reader = new YamlReader(text, file, Scalars.KUBECTL, budget);
    reader.lenient = lenient;
    reader.placer = placer;
    return reader.documents();
  }

  private List<Object> documents() {
    while (true) {
      try {
        return parse();
      } catch (MarkedYamlEngineException e) {
        if (!respell(e)) {
          throw invalid(YamlProblems.describe(e.getContext(), e.getProblem()), e.getProblemMark());
        }
      } catch (YamlEngineException | IllegalArgumentException _) {
        throw invalid(
            "it has a character, an escape or a version that YAML does not allow",
            Optional.empty());
      }
    }
  }

  private List<Object> parse() {
    List<Object> documents = new ArrayList<>();
    List<Span> starts = new ArrayList<>();
    while (!parser.checkEvent(Event.ID.StreamEnd)) {
      if (parser.next().getEventId() == Event.ID.DocumentStart) {
        documents.add(item(starts));
      }
    }
    return placed(documents, starts);
  }

  private Object item(List<Span> starts) {
    if (placer != null) {
      starts.add(span(parser.peekEvent().getStartMark()));
    }
    return node();
  }

  private <T> T placed(T list, List<Span> starts) {
    if (placer != null) {
      placer.items(list, starts);
    }
    return list;
  }

  /**
   * The parser lacks YAML's escapes for the line and paragraph separators, which {@code
   * yaml.encode} writes. This spells out the one that it stopped at, and starts again.
   */
  private boolean respell(MarkedYamlEngineException e) {
    String escapes = lenient ? "[LP']" : "[LP]";
    if (!String.valueOf(e.getProblem())
        .matches("found unknown escape character " + escapes + ".*")) {
      return false;
    }
    int at = text.offsetByCodePoints(0, e.getProblemMark().orElseThrow().getIndex());
    text =
        text.substring(0, at)
            + (text.charAt(at) == 'L' ? "u2028" : text.charAt(at) == 'P' ? "u2029" : "u0027")
            + text.substring(at + 1);
    parser = parser(text, budget);
    return true;
  }

  private KclError invalid(String problem, Optional<Mark> at) {
    return file != null
        ? new KclError("this is not valid YAML: " + problem, span(at))
        : new KclError("the text is not valid YAML" + where(at) + ": " + problem);
  }

  private KclError located(KclError error, Event event) {
    return file != null
        ? error.at(span(event.getStartMark()))
        : error.extend(where(event.getStartMark()));
  }

  private static String where(Optional<Mark> at) {
    return at.map(mark -> " at line " + (mark.getLine() + 1) + ", column " + (mark.getColumn() + 1))
        .orElse("");
  }

  private @Nullable Span span(Optional<Mark> at) {
    if (file == null) {
      return null;
    }
    return at.isEmpty() ? file.at(1, 1) : file.at(at.get().getLine() + 1, at.get().getColumn() + 1);
  }

  private Object node() {
    Event event = parser.next();
    if (event instanceof AliasEvent alias) {
      Object value = anchors.get(alias.getAlias().getValue());
      if (value == null) {
        throw invalid(
            "an alias names no anchor before it; if this is text, put it in quotes",
            event.getStartMark());
      }
      // It is shared, but whatever walks the result pays for it each time.
      budget.allocate(Values.weight(value));
      return value;
    }
    budget.enter();
    try {
      Object read =
          event instanceof ScalarEvent scalar
              ? scalar(scalar)
              : collection((CollectionStartEvent) event);
      Span written = placer == null ? null : span(event.getStartMark());
      Object value = placer == null || written == null ? read : placer.place(read, written);
      ((NodeEvent) event).getAnchor().ifPresent(anchor -> anchors.put(anchor.getValue(), value));
      return value;
    } finally {
      budget.leave();
    }
  }

  private @Nullable String known(Optional<String> tag, Event event) {
    if (tag.isPresent() && !KNOWN.matcher(tag.get()).matches()) {
      throw invalid(
          "a value has an unknown tag; if this is text, put it in quotes", event.getStartMark());
    }
    return tag.orElse(null);
  }

  private Object collection(CollectionStartEvent start) {
    known(start.getTag(), start);
    if (start.getEventId() == Event.ID.MappingStart) {
      return mapping(start);
    }
    ListBuilder list = new ListBuilder(budget);
    List<Span> starts = new ArrayList<>();
    while (!parser.checkEvent(Event.ID.SequenceEnd)) {
      list.add(item(starts));
    }
    parser.next();
    return placed(list.build(), starts);
  }

  private Dict mapping(Event start) {
    DictBuilder dict = new DictBuilder(budget, 4);
    // The keys whose values came from a merge key, which a written entry replaces.
    Set<String> inherited = new HashSet<>();
    while (!parser.checkEvent(Event.ID.MappingEnd)) {
      Event first = parser.peekEvent();
      String key = key(first);
      Object value = node();
      if (first instanceof ScalarEvent plain
          && plain.isPlain()
          && key.equals("<<")
          && merge(value, dict, inherited)) {
        merged = true;
      } else if (inherited.remove(key) || (lenient && dict.indexOf(key) >= 0)) {
        dict.set(dict.indexOf(key), value, Op.ofDecoded(value).at(span(first.getStartMark())));
      } else {
        put(dict, key, value, first);
      }
    }
    parser.next();
    return dict.build(span(start.getStartMark()));
  }

  private void put(DictBuilder dict, String key, Object value, Event written) {
    try {
      Decoded.put(dict, key, value, budget);
    } catch (KclError error) {
      throw located(error, written);
    }
    if (file != null && scalars != Scalars.TEXT) {
      budget.allocate(Decoded.PLACE_BYTES);
      int at = dict.indexOf(key);
      dict.set(
          at, value, new Op(dict.op(at).merge(), null, span(written.getStartMark())).asBare(false));
    }
  }

  private String key(Event written) {
    if (scalars != Scalars.KUBECTL
        && written instanceof ScalarEvent text
        && text.getAnchor().isEmpty()) {
      known(text.getTag(), parser.next());
      return TextBuilder.charged(budget, text.getValue());
    }
    Object key = node();
    if (key instanceof Dict || key instanceof KclList) {
      throw invalid(
          "a key is a list or a mapping; if this is text, put it in quotes",
          written.getStartMark());
    } else if (key instanceof Nil) {
      throw invalid("a key is null; put it in quotes", written.getStartMark());
    }
    return KubectlScalars.key(key);
  }

  /**
   * Adds the missing keys from a mapping or a list of them. For kubectl they also replace those
   * that stand before the merge. Returns false for any other value.
   */
  private boolean merge(Object value, DictBuilder into, Set<String> inherited) {
    List<Object> sources = value instanceof KclList list ? list.asList() : List.of(value);
    if (!sources.stream().allMatch(Dict.class::isInstance)) {
      return false;
    }
    boolean replaces = scalars == Scalars.KUBECTL;
    for (Object source : replaces ? sources.reversed() : sources) {
      Dict entries = (Dict) source;
      for (int i = 0; i < entries.size(); i++) {
        if (replaces || into.indexOf(entries.key(i)) < 0) {
          into.put(entries.key(i), entries.value(i), entries.op(i));
          inherited.add(entries.key(i));
        }
      }
    }
    return true;
  }

  private Object scalar(ScalarEvent event) {
    String text = TextBuilder.charged(budget, event.getValue());
    String tag = known(event.getTag(), event);
    boolean typed = tag == null ? event.isPlain() : TYPED.matcher(tag).matches();
    Object value;
    try {
      if (scalars == Scalars.KUBECTL) {
        value = typed ? KubectlScalars.plain(text) : KubectlScalars.text(text, tag);
      } else {
        value = typed ? YamlScalars.plain(text) : text;
      }
    } catch (KclError error) {
      throw located(error, event);
    }
    if (scalars == Scalars.TEXT) {
      return value instanceof Nil ? value : text;
    } else if (typed && tag != null && value instanceof String) {
      throw invalid("a value does not fit its tag", event.getStartMark());
    }
    return value instanceof Long whole && (STANDARD + "float").equals(tag)
        ? (Object) whole.doubleValue()
        : value;
  }
}
