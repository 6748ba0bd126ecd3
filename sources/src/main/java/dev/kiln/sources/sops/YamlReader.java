package dev.kiln.sources.sops;

import dev.kiln.sources.sops.Node.Comment;
import dev.kiln.sources.sops.Node.Entry;
import dev.kiln.sources.sops.Node.Mapping;
import dev.kiln.sources.sops.Node.Sequence;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Deque;
import java.util.List;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.events.CollectionStartEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.ScalarEvent;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.parser.ParserImpl;
import org.snakeyaml.engine.v2.scanner.StreamReader;

/**
 * Reads the documents of an encrypted YAML file. A comment is encrypted for the collection that it
 * is in, which the parser does not tell. So comments are taken from the text between the scalars,
 * and placed by their columns.
 */
final class YamlReader {
  private record Found(String text, int column) {}

  private final int[] text;
  private final ParserImpl parser;
  private final Deque<Found> comments = new ArrayDeque<>();
  private final Bounds bounds = new Bounds();
  private int at;

  private YamlReader(String text) {
    this.text = text.codePoints().toArray();
    // With a smaller buffer, a long scalar takes quadratic time.
    LoadSettings settings =
        LoadSettings.builder()
            .setCodePointLimit(Integer.MAX_VALUE)
            .setBufferSize(text.length() + 1)
            .build();
    parser = new ParserImpl(settings, new StreamReader(settings, text));
  }

  static List<Mapping> read(String text) {
    try {
      return new YamlReader(text.replaceAll("\r\n?", "\n")).documents();
    } catch (MarkedYamlEngineException e) {
      throw SopsException.damaged(
          "it is not valid YAML"
              + e.getProblemMark().map(mark -> " at line " + (mark.getLine() + 1)).orElse(""));
    } catch (YamlEngineException | IllegalArgumentException _) {
      throw SopsException.damaged("it is not valid YAML");
    }
  }

  private List<Mapping> documents() {
    List<Mapping> documents = new ArrayList<>();
    while (!parser.checkEvent(Event.ID.StreamEnd)) {
      if (parser.next().getEventId() == Event.ID.DocumentStart) {
        Event first = parser.peekEvent();
        switch (value(-1, 0)) {
          case Mapping mapping -> documents.add(mapping);
          case Scalar scalar when scalar.equals(Scalar.NULL) ->
              documents.add(new Mapping(List.of()));
          default -> throw unexpected("a document that is not a mapping", first);
        }
      }
    }
    return documents;
  }

  private Node value(int parentColumn, int depth) {
    bounds.count(depth);
    Event event = parser.next();
    return switch (event) {
      case ScalarEvent scalar -> scalar(scalar);
      case CollectionStartEvent start -> collection(start, parentColumn, depth);
      default -> throw unexpected("an alias", event);
    };
  }

  private Node collection(CollectionStartEvent start, int parentColumn, int depth) {
    boolean mapping = start.getEventId() == Event.ID.MappingStart;
    int column = startOf(start).getColumn();
    List<Node> items = new ArrayList<>();
    while (!parser.checkEvent(mapping ? Event.ID.MappingEnd : Event.ID.SequenceEnd)) {
      takeComments(parser.peekEvent(), 0, items);
      String key = mapping ? key(items) : null;
      Event first = parser.peekEvent();
      Node value = value(column, depth + 1);
      if (first instanceof ScalarEvent scalar) {
        takeInline(scalar, true, items);
      }
      items.add(key == null ? value : new Entry(key, value));
    }
    Event end = parser.next();
    takeComments(end, start.isFlow() ? 0 : Math.max(column, parentColumn + 1), items);
    return mapping ? new Mapping(items) : new Sequence(items);
  }

  private String key(List<Node> items) {
    Event event = parser.next();
    if (!(event instanceof ScalarEvent key)) {
      throw unexpected("a key that is not a string", event);
    }
    skip(key);
    takeInline(key, false, items);
    return key.getValue();
  }

  private Scalar scalar(ScalarEvent event) {
    skip(event);
    String value = event.getValue();
    return switch (event.getTag().orElse("").replace("tag:yaml.org,2002:", "")) {
      case "" -> event.isPlain() ? YamlScalars.read(value) : Scalar.of(value);
      case "binary" -> Scalar.of(Base64.getMimeDecoder().decode(value));
      case "int", "float", "bool", "null", "timestamp" -> YamlScalars.read(value);
      default -> Scalar.of(value);
    };
  }

  private void skip(ScalarEvent scalar) {
    findComments(startOf(scalar).getIndex());
    at = Math.max(at, scalar.getEndMark().orElseThrow().getIndex());
  }

  /** Takes the comment on the line of a scalar that was just read, which a block has at its top. */
  private void takeInline(ScalarEvent scalar, boolean inline, List<Node> items) {
    boolean block = scalar.isLiteral() || scalar.isFolded();
    int next = block ? startOf(scalar).getIndex() : at;
    while (next < text.length
        && (block ? "#\n".indexOf(text[next]) < 0 : " \t:".indexOf(text[next]) >= 0)) {
      next++;
    }
    if (next < text.length && text[next] == '#' && text[next - 1] != ':') {
      int end = endOfLine(next);
      items.add(new Comment(new String(text, next + 1, end - next - 1), inline));
      at = Math.max(at, end);
    }
  }

  /** Takes the comments before an event, up to the first that is left of a column. */
  private void takeComments(Event before, int column, List<Node> items) {
    findComments(startOf(before).getIndex());
    while (!comments.isEmpty() && comments.getFirst().column() >= column) {
      items.add(new Comment(comments.removeFirst().text(), false));
    }
  }

  private void findComments(int until) {
    for (; at < until; at++) {
      if (text[at] == '#') {
        bounds.count(0);
        int column = 0;
        while (column < at && text[at - column - 1] != '\n') {
          column++;
        }
        int end = endOfLine(at);
        comments.add(new Found(new String(text, at + 1, end - at - 1), column));
        at = end;
      }
    }
  }

  private int endOfLine(int from) {
    int end = from;
    while (end < text.length && text[end] != '\n') {
      end++;
    }
    return end;
  }

  private static Mark startOf(Event event) {
    return event.getStartMark().orElseThrow();
  }

  private static SopsException unexpected(String what, Event event) {
    return SopsException.damaged(
        "line " + (startOf(event).getLine() + 1) + " has " + what + ", which sops never writes");
  }
}
