package dev.kiln.operator.manifest;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Base64;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds the values that a chart generates for its Secrets, and their copies in other fields. */
public final class Copies {
  private static final String DATA = "/data/";

  /** A shorter value could be part of another by chance. */
  private static final int DISTINCT = 6;

  private static final Pattern BASE64 = Pattern.compile("[A-Za-z0-9+/]{8,}={0,2}");

  /** A generated value, and the place in a Secret that has it. */
  public record Original(ObjectId secret, String pointer, String value) {
    @Override
    public String toString() {
      return "(generated " + pointer.substring(DATA.length()) + " of " + secret.name() + ")";
    }
  }

  private Copies() {}

  /** Returns the shortest first, as a longer value may have a copy of a shorter one. */
  public static List<Original> originals(List<Manifest> manifests) {
    return manifests.stream()
        .filter(manifest -> manifest.id().isSecret() && !manifest.generated().isEmpty())
        .flatMap(Copies::originalsOf)
        .filter(original -> original.value().length() >= DISTINCT)
        .sorted(Comparator.comparingInt(original -> original.value().length()))
        .toList();
  }

  private static Stream<Original> originalsOf(Manifest secret) {
    JsonNode object = secret.object();
    return secret.generated().stream()
        .filter(pointer -> pointer.startsWith(DATA) && !secret.patterns().containsKey(pointer))
        .map(pointer -> new Original(secret.id(), pointer, read(secret.id(), object, pointer)));
  }

  /** Returns the text of a field. A Secret's data has a character for each byte. */
  public static String read(ObjectId id, JsonNode object, String pointer) {
    String text = object.at(pointer).asText();
    return isEncoded(id, pointer) ? decode(text) : text;
  }

  /** Sets a field to a text of the form that {@link #read} gives. */
  public static void write(ObjectId id, ObjectNode object, String pointer, String text) {
    Json.set(object, pointer, object.textNode(isEncoded(id, pointer) ? encode(text) : text));
  }

  /** Tells whether a text has a copy of a value. */
  public static boolean has(String text, String value) {
    return !replace(text, value, "").equals(text);
  }

  /**
   * Replaces the copies of a value: those in plain text, and those in base64, where other text may
   * be encoded with it, as in a Docker login.
   */
  public static String replace(String text, String value, String other) {
    if (text.length() < value.length()) {
      return text;
    }
    Matcher runs = BASE64.matcher(text);
    return runs.replaceAll(run -> replaceEncoded(run.group(), value, other))
        .replace(encode(value), encode(other))
        .replace(value, other);
  }

  private static String replaceEncoded(String run, String value, String other) {
    if (run.length() % 4 != 0) {
      return run;
    }
    String plain = decode(run);
    String replaced = replace(plain, value, other);
    return replaced.equals(plain) ? run : encode(replaced);
  }

  private static boolean isEncoded(ObjectId id, String pointer) {
    return id.isSecret() && pointer.startsWith(DATA);
  }

  private static String decode(String base64) {
    try {
      return new String(Base64.getMimeDecoder().decode(base64), ISO_8859_1);
    } catch (IllegalArgumentException _) {
      // The API server refuses such data, and says which key it is.
      return base64;
    }
  }

  private static String encode(String text) {
    return Base64.getEncoder().encodeToString(text.getBytes(ISO_8859_1));
  }
}
