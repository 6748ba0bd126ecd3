package dev.kiln.operator.render;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.operator.manifest.Redactor;
import java.math.BigDecimal;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Keeps secrets out of an error that a program has cut, reversed or encoded them for, where no
 * search for their values would find them. The program is run again with other values of the same
 * shape, and a word is shown only if that run, or the failing line itself, has it too.
 */
final class Decoy {
  private static final Pattern WORD = Pattern.compile("[\\p{L}\\p{N}]+");
  private static final ObjectReader JSON =
      new ObjectMapper().reader().with(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

  private final Program program;

  Decoy(Program program) {
    this.program = program;
  }

  /** Returns the program with each letter and digit of its secrets changed. */
  Program ofTheSameShape() {
    return program.changed(Decoy::sameShape);
  }

  /**
   * Returns several programs with other secrets. A program may fail on some, so they differ in what
   * they keep: the length and the punctuation, the keys of JSON, both or neither.
   */
  List<Program> variants() {
    return Stream.<UnaryOperator<String>>of(Decoy::sameShape, Decoy::otherShape)
        .flatMap(change -> Stream.<UnaryOperator<String>>of(value -> inJson(value, change), change))
        .map(program::changed)
        .distinct()
        .toList();
  }

  private static String sameShape(String value) {
    StringBuilder other = new StringBuilder();
    value.codePoints().map(Decoy::other).forEach(other::appendCodePoint);
    return other.toString();
  }

  private static String otherShape(String value) {
    return sameShape(value).replaceAll("[^\\p{L}\\p{N}]", "0") + "0";
  }

  /** Changes only the values of a text that is a JSON object or array. */
  private static String inJson(String text, UnaryOperator<String> change) {
    try {
      JsonNode json = JSON.readTree(text);
      return json.isContainerNode() ? inJson(json, change).toString() : change.apply(text);
    } catch (JsonProcessingException _) {
      return change.apply(text);
    }
  }

  private static JsonNode inJson(JsonNode value, UnaryOperator<String> change) {
    JsonNodeFactory nodes = JsonNodeFactory.instance;
    if (value.isObject()) {
      ObjectNode object = nodes.objectNode();
      value.forEachEntry((key, member) -> object.set(key, inJson(member, change)));
      return object;
    } else if (value.isArray()) {
      return nodes
          .arrayNode()
          .addAll(value.valueStream().map(item -> inJson(item, change)).toList());
    } else if (value.isNumber()) {
      return nodes.numberNode(
          new BigDecimal(sameShape(value.asText().replaceFirst("[a-zA-Z].*", "0"))));
    } else if (value.isBoolean()) {
      return nodes.booleanNode(!value.asBoolean());
    }
    return value.isTextual() ? nodes.textNode(change.apply(value.asText())) : value;
  }

  private static int other(int c) {
    if (Character.isDigit(c)) {
      return c == '1' ? '2' : '1';
    }
    int first = Character.isUpperCase(c) ? 'A' : 'a';
    return !Character.isLetter(c) ? c : c == first ? first + 1 : first;
  }

  List<Diagnostic> censor(List<Diagnostic> real, List<Diagnostic> decoy) {
    Set<String> safe = new HashSet<>();
    for (Diagnostic diagnostic : decoy) {
      addWords(diagnostic.message() + " " + diagnostic.hint(), safe);
      diagnostic.notes().forEach(note -> addWords(note.message(), safe));
    }
    return real.stream()
        .map(diagnostic -> {
          if (diagnostic.severity() == Diagnostic.Severity.WARNING) {
            return diagnostic;
          }
          if (diagnostic.place() != null) {
            addWords(diagnostic.place().text(), safe);
          }
          return new Diagnostic(
              diagnostic.severity(),
              censor(diagnostic.message(), safe),
              diagnostic.place(),
              censor(diagnostic.hint(), safe),
              diagnostic.notes().stream()
                  .map(note -> new Diagnostic.Note(censor(note.message(), safe), note.place()))
                  .toList());
        })
        .toList();
  }

  private String censor(String text, Set<String> safe) {
    return WORD.matcher(program.redactor().with(program.decryptedValues()).redact(text))
        .replaceAll(word ->
            Matcher.quoteReplacement(safe.contains(word.group()) ? word.group() : Redactor.MASK));
  }

  private static void addWords(String text, Set<String> words) {
    WORD.matcher(text).results().map(MatchResult::group).forEach(words::add);
  }
}
