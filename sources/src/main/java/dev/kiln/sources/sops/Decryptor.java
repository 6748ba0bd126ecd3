package dev.kiln.sources.sops;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kiln.sources.sops.Node.Comment;
import dev.kiln.sources.sops.Node.Entry;
import dev.kiln.sources.sops.Node.Mapping;
import dev.kiln.sources.sops.Node.Sequence;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.function.UnaryOperator;

/** Decrypts the documents of one file, and checks its MAC. */
final class Decryptor {
  /** The documents without their metadata, and the values of them that were encrypted. */
  record Plain(List<Mapping> documents, List<String> secrets) {}

  /**
   * Each value is authenticated with the keys that lead to it, so their length is paid each time.
   */
  private static final int MAX_PATH = 4096;

  private final byte[] key;
  private final Selection selection;
  private final boolean macOnlyEncrypted;
  private final UnaryOperator<String> change;
  private final MessageDigest mac = digest("SHA-512");
  private final List<String> secrets = new ArrayList<>();

  private Decryptor(Metadata metadata, AgeKeys keys, UnaryOperator<String> change) {
    this.key = DataKey.recover(metadata, keys);
    this.selection = Selection.of(metadata);
    this.macOnlyEncrypted = Boolean.parseBoolean(metadata.text("mac_only_encrypted"));
    this.change = change;
    if (macOnlyEncrypted) {
      // SOPS starts such a MAC with this, so that it cannot pass for one of the whole file.
      mac.update(digest("SHA-256").digest("sops".getBytes(UTF_8)));
    }
  }

  /** Returns the plain documents, with each encrypted value passed through {@code change}. */
  static Plain decrypt(List<Mapping> documents, AgeKeys keys, UnaryOperator<String> change) {
    Metadata metadata =
        documents.getFirst().entries().stream()
            .filter(Metadata::isIn)
            .map(entry -> Metadata.of(entry.value()))
            .findFirst()
            .orElseThrow(() ->
                new SopsException(
                    "its first document is not encrypted, and a later one is. Keep them in separate files, or encrypt them together"));
    var decryptor = new Decryptor(metadata, keys, change);
    List<Mapping> plain = new ArrayList<>();
    for (Mapping document : documents) {
      List<Node> items = document.items().stream().filter(item -> !Metadata.isIn(item)).toList();
      plain.add(new Mapping(decryptor.items(items, "", false)));
    }
    decryptor.verify(metadata);
    return new Plain(plain, decryptor.secrets);
  }

  private List<Node> items(List<Node> items, String path, boolean marked) {
    List<Node> plain = new ArrayList<>();
    boolean commented = false;
    for (Node item : items) {
      plain.add(node(item, path, marked || commented));
      commented =
          item instanceof Comment comment
              && (commented || selection.comment().test(comment.text()));
    }
    return plain;
  }

  private Node node(Node node, String path, boolean marked) {
    return switch (node) {
      case Mapping mapping -> new Mapping(items(mapping.items(), path, marked));
      case Sequence sequence -> new Sequence(items(sequence.items(), path, marked));
      case Entry(String name, Node value) -> {
        if (path.length() + name.length() > MAX_PATH) {
          throw new SopsException(
              "the keys that lead to a value pass the limit of " + MAX_PATH + " characters");
        }
        yield new Entry(name, node(value, path + name + ":", marked || selection.key().test(name)));
      }
      // The MAC leaves comments out, and one that was added by hand stays as it is.
      case Comment comment ->
          Ciphertext.parse(comment.text())
              .flatMap(text -> text.open(key, path.isEmpty() ? ":" : path))
              .map(this::comment)
              .orElse(comment);
      case Scalar scalar when marked != selection.markedIsEncrypted() -> {
        if (!macOnlyEncrypted) {
          mac.update(scalar.bytes());
        }
        yield scalar;
      }
      // SOPS does not encrypt null or the empty string.
      case Scalar scalar -> scalar.text().isEmpty() ? scalar : open(scalar, path);
    };
  }

  private Node open(Scalar scalar, String path) {
    Ciphertext text =
        Ciphertext.parse(scalar.text())
            .orElseThrow(() ->
                scalar.text().startsWith(Ciphertext.START)
                    ? SopsException.damaged(valueAt(path) + " is cut short or mistyped")
                    : edited(valueAt(path) + " should be encrypted, and is not"));
    byte[] bytes =
        text.open(key, path)
            .orElseThrow(
                () -> edited(valueAt(path) + " was changed, moved or taken from another file"));
    if (text.type().equals("comment")) {
      return comment(bytes);
    }
    mac.update(bytes);
    Scalar value = typed(bytes, text.type(), path).changed(change);
    secrets.add(value.shown());
    return value;
  }

  private static Scalar typed(byte[] bytes, String type, String path) {
    Scalar raw = Scalar.of(bytes);
    String text = raw.text();
    try {
      return switch (type) {
        case "str", "bytes" -> raw;
        case "int" -> Scalar.of(Long.parseLong(text));
        case "float" -> Scalar.of(Double.parseDouble(text.replace("Inf", "Infinity")));
        case "bool" -> ofType(Scalar.Type.BOOL, text);
        case "time" -> ofType(Scalar.Type.TIME, text);
        default -> throw new IllegalArgumentException();
      };
    } catch (IllegalArgumentException _) {
      throw SopsException.damaged(valueAt(path) + " is not of the type that it states");
    }
  }

  private static Scalar ofType(Scalar.Type type, String text) {
    Scalar value = YamlScalars.read(text);
    if (value.type() != type) {
      throw new IllegalArgumentException();
    }
    return value;
  }

  /**
   * As in SOPS, a comment that was encrypted gets a line of its own. The type is not authenticated,
   * so a line break must not lead out of the comment.
   */
  private Comment comment(byte[] bytes) {
    return new Comment(
        change.apply(new String(bytes, UTF_8)).replaceAll("\\R(?!\\z)|\n", " "), false);
  }

  private void verify(Metadata metadata) {
    byte[] stated =
        Ciphertext.parse(metadata.text("mac"))
            .flatMap(text -> text.open(key, metadata.text("lastmodified")))
            .orElseThrow(() -> edited("its MAC is missing, or does not go with `lastmodified`"));
    byte[] found = HexFormat.of().withUpperCase().formatHex(mac.digest()).getBytes(UTF_8);
    if (!MessageDigest.isEqual(stated, found)) {
      throw edited("its MAC does not match, so a value was added, removed, changed or reordered");
    }
  }

  private static String valueAt(String path) {
    return "the value of `" + path.substring(0, path.length() - 1).replace(':', '.') + "`";
  }

  private static SopsException edited(String problem) {
    return new SopsException(problem + ". Restore the file, and change it only with `sops edit`");
  }

  private static MessageDigest digest(String algorithm) {
    try {
      return MessageDigest.getInstance(algorithm);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every JDK has " + algorithm, e);
    }
  }
}
