package dev.kiln.sources.sops;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kiln.sources.sops.Node.Comment;
import dev.kiln.sources.sops.Node.Entry;
import dev.kiln.sources.sops.Node.Mapping;
import dev.kiln.sources.sops.Node.Sequence;
import java.util.Base64;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * Gives encrypted documents the shape of plain ones. A stand-in depends only on its value's type
 * and place, so it stays the same when the value is changed.
 */
record StandIns(UnaryOperator<String> change) {
  private static final String TEXT = "stand-in";

  /** Returns the documents without their metadata and comments. */
  List<Mapping> in(List<Mapping> documents) {
    return documents.stream()
        .map(document -> {
          List<Node> items =
              document.items().stream().filter(item -> !Metadata.isIn(item)).toList();
          return new Mapping(items(items, "", ""));
        })
        .toList();
  }

  private List<Node> items(List<Node> items, String outer, String key) {
    return items.stream()
        .filter(item -> !isComment(item))
        .map(item -> node(item, outer, key))
        .toList();
  }

  private static boolean isComment(Node node) {
    return node instanceof Comment
        || (node instanceof Scalar scalar
            && Ciphertext.parse(scalar.text())
                .filter(text -> text.type().equals("comment"))
                .isPresent());
  }

  /** Takes the key of the node, and that of the mapping which has it. */
  private Node node(Node node, String outer, String key) {
    return switch (node) {
      case Mapping mapping -> new Mapping(items(mapping.items(), outer, key));
      case Sequence sequence -> new Sequence(items(sequence.items(), outer, key));
      case Entry(String name, Node value) -> new Entry(name, node(value, key, name));
      case Comment comment -> comment;
      case Scalar scalar ->
          Ciphertext.parse(scalar.text()).map(text -> of(text.type(), outer)).orElse(scalar);
    };
  }

  private Scalar of(String type, String outer) {
    return switch (type) {
      case "int" -> Scalar.of(1400L).changed(change);
      case "float" -> Scalar.of(1.5).changed(change);
      case "bool" -> Scalar.of(true).changed(change);
      default -> {
        String text = change.apply(TEXT);
        // The data of a Secret has to be base64.
        yield Scalar.of(
            outer.equals("data") || outer.equals("binaryData")
                ? Base64.getEncoder().encodeToString(text.getBytes(UTF_8))
                : text);
      }
    };
  }
}
