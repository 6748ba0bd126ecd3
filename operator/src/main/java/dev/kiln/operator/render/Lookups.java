package dev.kiln.operator.render;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.kiln.crds.Lookup;
import dev.kiln.crds.Reason;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Redactor;
import java.util.Base64;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Reads the objects of {@code spec.lookups}. */
public final class Lookups {
  private static final int MAX_OBJECTS = 5_000;
  private static final int MAX_BYTES = 8 << 20;

  /** Where the objects are. */
  @FunctionalInterface
  public interface Reader {
    /**
     * Passes on each object that a query selects, whole.
     *
     * @throws FailureException if it is not known which those are
     */
    void read(Query query, Consumer<JsonNode> objects);
  }

  /**
   * What one lookup gave.
   *
   * @param value an object, a list of them, or null in JSON's form
   */
  public record Answer(JsonNode value, boolean secret) {
    Stream<JsonNode> objects() {
      return value.isArray()
          ? value.valueStream()
          : value.isObject() ? Stream.of(value) : Stream.empty();
    }

    /** Returns the values that must be masked. */
    List<String> secrets() {
      return secret
          ? objects().flatMap(object -> Redactor.valuesOf(object).stream()).toList()
          : List.of();
    }

    /** Returns the same answer with other values in its Secrets. */
    Answer changed(UnaryOperator<String> change) {
      if (!secret) {
        return this;
      }
      var other = new Answer(value.deepCopy(), true);
      other
          .objects()
          .map(object -> object.path("data"))
          .filter(JsonNode::isObject)
          .forEach(data ->
              data.properties()
                  .forEach(entry -> {
                    String text =
                        new String(
                            Base64.getMimeDecoder().decode(entry.getValue().asText()), UTF_8);
                    entry.setValue(
                        TextNode.valueOf(
                            Base64.getEncoder()
                                .encodeToString(change.apply(text).getBytes(UTF_8))));
                  }));
      return other;
    }

    @Override
    public String toString() {
      return "the answer of a lookup";
    }
  }

  private final Reader reader;
  private final String home;
  private int objects;
  private long bytes;

  /** Takes the KclSource's namespace. */
  Lookups(Reader reader, String home) {
    this.reader = reader;
    this.home = home;
  }

  /** Returns the failure of a read, which another attempt may mend. */
  public static FailureException unreadable(String why) {
    return Failure.temporary(Reason.LOOKUP_FAILED, why).exception();
  }

  /** Takes the names that other arguments have. */
  Map<String, Answer> read(List<Lookup> lookups, Predicate<String> taken) {
    Map<String, Answer> answers = new TreeMap<>();
    for (Lookup lookup : lookups) {
      String subject = "the lookup `" + lookup.name() + "` failed: ";
      try {
        if (taken.test(lookup.name()) || answers.containsKey(lookup.name())) {
          throw new IllegalArgumentException(
              "another lookup or an argument has its name; rename one");
        }
        answers.put(lookup.name(), read(Query.of(lookup, home), lookup.optional()));
      } catch (IllegalArgumentException e) {
        throw Failure.permanent(Reason.LOOKUP_FAILED, subject + e.getMessage()).exception();
      } catch (FailureException e) {
        throw new Failure(
                Reason.LOOKUP_FAILED,
                subject + e.failure().message(),
                List.of(),
                e.failure().permanent())
            .exception();
      }
    }
    return answers;
  }

  private Answer read(Query query, boolean optional) {
    Map<ObjectId, JsonNode> found =
        new TreeMap<>(Comparator.comparing(ObjectId::namespace).thenComparing(ObjectId::name));
    reader.read(
        query,
        object -> {
          ObjectNode kept = query.keep(object);
          bytes += Json.bytes(kept).length;
          if (++objects > MAX_OBJECTS || bytes > MAX_BYTES) {
            throw unreadable(
                "a source's lookups may give at most %d objects and %d MiB; narrow it with selector, namespace or paths"
                    .formatted(MAX_OBJECTS, MAX_BYTES >> 20));
          }
          found.put(Manifest.idOf(kept), kept);
        });
    if (query.name() == null) {
      return new Answer(Json.MAPPER.createArrayNode().addAll(found.values()), query.isOfSecrets());
    } else if (found.isEmpty() && !optional) {
      throw unreadable(query.describe() + " does not exist; create it, or set optional: true");
    }
    return new Answer(
        found.values().stream().findFirst().orElse(NullNode.getInstance()), query.isOfSecrets());
  }
}
