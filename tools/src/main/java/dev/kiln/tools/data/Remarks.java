package dev.kiln.tools.data;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.engine.source.SourceFile;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.KclList;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.comments.CommentType;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.scanner.ScannerImpl;
import org.snakeyaml.engine.v2.scanner.StreamReader;
import org.snakeyaml.engine.v2.tokens.CommentToken;

/**
 * The comments of YAML files. Each goes above the first key or item that starts on its line or
 * below it.
 */
public final class Remarks {
  private record Comment(int line, String text) {}

  private final IdentityHashMap<JsonNode, Map<Integer, List<String>>> above =
      new IdentityHashMap<>();
  private final List<String> last = new ArrayList<>();

  /** Takes a file, and the tree of each of its documents. */
  void add(DataFile file, List<JsonNode> trees) {
    Deque<Comment> comments = scan(file.source());
    for (int i = 0; i < trees.size(); i++) {
      attach(file, file.documents().get(i).value(), trees.get(i), comments);
    }
    comments.forEach(comment -> last.add(comment.text()));
  }

  private static Deque<Comment> scan(SourceFile source) {
    Deque<Comment> comments = new ArrayDeque<>();
    LoadSettings settings =
        LoadSettings.builder()
            .setParseComments(true)
            .setCodePointLimit(Integer.MAX_VALUE)
            .setBufferSize(1 << 16)
            .build();
    var scanner = new ScannerImpl(settings, new StreamReader(settings, source.text()));
    try {
      while (scanner.hasNext()) {
        if (scanner.next() instanceof CommentToken token
            && token.getCommentType() != CommentType.BLANK_LINE) {
          String text =
              "#" + token.getValue().replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]", " ").stripTrailing();
          comments.add(new Comment(token.getStartMark().orElseThrow().getLine() + 1, text));
        }
      }
    } catch (YamlEngineException _) {
      // The data has been read, so this is JSON or an escape that only the engine's reader knows.
    }
    return comments;
  }

  private void attach(DataFile file, Object value, JsonNode tree, Deque<Comment> comments) {
    if (value instanceof Dict dict) {
      for (int i = 0; i < dict.size() && !comments.isEmpty(); i++) {
        take(comments, dict.op(i).span(), tree, i);
        attach(file, dict.value(i), tree.path(dict.key(i)), comments);
      }
    } else if (value instanceof KclList list) {
      for (int i = 0; i < list.size() && !comments.isEmpty(); i++) {
        take(comments, file.placeOf(list, i), tree, i);
        attach(file, list.get(i), tree.path(i), comments);
      }
    }
  }

  private void take(Deque<Comment> comments, @Nullable Span member, JsonNode holder, int position) {
    int line = member == null ? 0 : member.position().line();
    while (!comments.isEmpty() && comments.getFirst().line() <= line) {
      above
          .computeIfAbsent(holder, _ -> new HashMap<>())
          .computeIfAbsent(position, _ -> new ArrayList<>())
          .add(comments.removeFirst().text());
    }
  }

  boolean areIn(JsonNode holder) {
    return above.containsKey(holder);
  }

  /** Returns the lines that go before a member, for a line that is indented so far. */
  String above(JsonNode holder, int position, String indent) {
    return above.getOrDefault(holder, Map.of()).getOrDefault(position, List.of()).stream()
        .map(text -> text + "\n" + indent)
        .collect(joining());
  }

  /** Returns the lines that no member follows. */
  String last() {
    return last.stream().map(text -> text + "\n").collect(joining());
  }
}
