package dev.kiln.sources.sops;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.Base64;
import java.util.Map;
import java.util.stream.Stream;

/** Finds what SOPS has encrypted in rendered objects and in files. */
public final class Sops {
  private static final ObjectMapper JSON = new ObjectMapper();

  private Sops() {}

  /**
   * Tells whether an object has a {@code sops} block or an encrypted value. That may be part of a
   * longer text, such as a URL or a whole file, or in the base64 of a Secret or a ConfigMap.
   */
  public static boolean isEncrypted(JsonNode object) {
    JsonNode block = object.path(Metadata.KEY);
    return block.has("mac")
        || block.has("lastmodified")
        || hasCiphertext(object)
        || Stream.of("data", "binaryData")
            .flatMap(field -> object.path(field).valueStream())
            .anyMatch(value -> value.isTextual() && Ciphertext.isIn(decoded(value.asText())));
  }

  /** Does the same for an object of maps, lists and scalars. */
  public static boolean isEncrypted(Map<String, ?> object) {
    JsonNode tree = JSON.valueToTree(object);
    return isEncrypted(tree);
  }

  /** Tells whether a text is that of a SOPS file. */
  public static boolean isFile(String text) {
    return Ciphertext.isIn(text) && Format.of(text).isPresent();
  }

  private static boolean hasCiphertext(JsonNode node) {
    return node.isTextual()
        ? Ciphertext.isIn(node.asText())
        : node.valueStream().anyMatch(Sops::hasCiphertext);
  }

  private static String decoded(String base64) {
    try {
      return new String(Base64.getMimeDecoder().decode(base64), ISO_8859_1);
    } catch (IllegalArgumentException _) {
      return "";
    }
  }
}
