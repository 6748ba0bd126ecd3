package dev.kiln.engine.format;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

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
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the Kubernetes objects of one file of YAML or JSON, as kubectl does. */
public final class ManifestReader {
  /** The operator of each entry of a manifest. */
  public static final Op ENTRY = Op.UNION.with(Op.Key.MANIFEST);

  private static final Op NULL_ENTRY = ENTRY.overriding();

  private final SourceFile file;
  private final Budget budget;
  private final boolean printed;
  private final @Nullable Placer placer;
  private final List<Dict> objects = new ArrayList<>();

  private ManifestReader(String label, byte[] content, @Nullable Placer placer, Budget budget) {
    this.placer = placer;
    budget.allocate(content.length, 4);
    file = SourceFile.unquotable(label, decode(label, content));
    this.budget = budget;
    printed = false;
  }

  private ManifestReader(String label, String text, @Nullable Placer placer, Budget budget) {
    this.placer = placer;
    budget.allocate(text.length(), 4);
    file = SourceFile.unquotable(label, text);
    this.budget = budget;
    printed = true;
  }

  /**
   * Returns the objects that a tool printed, whose text the user cannot mend. Every document must
   * be one, and of a key's two values the last wins, as for kubectl.
   */
  public static List<Dict> readPrinted(
      String label, String text, @Nullable Placer placer, Budget budget) {
    return new ManifestReader(label, text, placer, budget).objects();
  }

  /**
   * Returns the objects, with each list flattened. A file in which nothing looks like an object has
   * none. In any other, every document must be one.
   */
  public static List<Dict> read(
      String label, byte[] content, @Nullable Placer placer, Budget budget) {

    return new ManifestReader(label, content, placer, budget).objects();
  }

  /** Returns the documents as they are, whether or not they are objects. */
  public static List<Object> documents(String label, byte[] content, Budget budget) {
    var reader = new ManifestReader(label, content, null, budget);
    return reader.parse().stream().map(reader::verbatim).toList();
  }

  /** Returns the text of a file in UTF-8, or in UTF-16 with a byte order mark. */
  public static String decode(String label, byte[] content) {
    int start = content.length < 2 ? 0 : ByteBuffer.wrap(content).getChar();
    try {
      return (start == 0xFEFF || start == 0xFFFE ? UTF_16 : UTF_8)
          .newDecoder()
          .decode(ByteBuffer.wrap(content))
          .toString();
    } catch (CharacterCodingException _) {
      throw new KclError("`" + label + "` is not UTF-8").hint("save the file as UTF-8");
    }
  }

  private List<Object> parse() {
    try {
      return printed
          ? YamlReader.readAsKubectl(file, true, placer, budget)
          : JsonReader.readAll(file.text(), file, placer, budget)
              .orElseGet(() -> YamlReader.readAsKubectl(file, false, placer, budget));
    } catch (KclError error) {
      throw error.at(file.at(1, 1));
    }
  }

  private List<Dict> objects() {
    List<Object> documents = parse();
    if (printed || documents.stream().anyMatch(ManifestReader::resemblesObjects)) {
      documents.stream()
          .filter(document -> document != Nil.NONE)
          .forEach(document -> add(verbatim(document)));
    }
    return objects;
  }

  private static boolean resemblesObjects(Object value) {
    return value instanceof KclList list
        ? list.asList().stream().anyMatch(item -> item instanceof Dict && resemblesObjects(item))
        : value instanceof Dict dict
            && (isNamed(dict)
                || Stream.of("apiVersion", "kind", "metadata", "items")
                        .filter(key -> dict.get(key) != null)
                        .count()
                    >= 2);
  }

  private static boolean isNamed(Dict object) {
    return object.get("metadata") instanceof Dict metadata
        && metadata.get("name") instanceof String;
  }

  private void add(Object document) {
    if (!(document instanceof Dict object)) {
      throw new KclError("this file has a document that is not an object", file.at(1, 1))
          .hint("give each object a document of its own, with `---` between them");
    }
    String kind = object.get("kind") instanceof String text ? text : "";
    boolean named = isNamed(object);
    if (kind.equals("List") || (kind.endsWith("List") && !named && object.get("items") != null)) {
      addItems(object, kind);
    } else if (kind.equals("Kustomization") && !named) {
      throw new KclError("this file is for Kustomize, which Kiln does not run", object.origin())
          .hint("commit what `kubectl kustomize` prints, and read that");
    } else if (kind.isEmpty() || !(object.get("apiVersion") instanceof String)) {
      throw new KclError("this document is not an object", object.origin())
          .hint("give it an `apiVersion` and a `kind`");
    } else {
      objects.add(object);
    }
  }

  /** The items of a typed list, such as a {@code PodList}, may leave their type to it. */
  private void addItems(Dict list, String kind) {
    if (list.get("items") == Nil.NONE) {
      return;
    }
    if (!(list.get("items") instanceof KclList items)) {
      throw new KclError("this " + kind + " has no list `items`", list.origin());
    }
    for (Object item : items) {
      add(
          item instanceof Dict bare && bare.get("kind") == null && bare.get("apiVersion") == null
              ? new DictBuilder(budget, bare, 2)
                  .put("apiVersion", Objects.requireNonNullElse(list.get("apiVersion"), Nil.NONE))
                  .put("kind", kind.substring(0, kind.length() - "List".length()))
                  .build(bare.origin())
              : item);
    }
  }

  /** Marks each entry as a manifest's, and makes an integer of each whole number, as JSON does. */
  private Object verbatim(Object value) {
    budget.enter();
    try {
      return switch (value) {
        case Dict dict -> {
          DictBuilder marked = new DictBuilder(budget, dict, 0);
          for (int i = 0; i < dict.size(); i++) {
            Op op = dict.value(i) == Nil.NONE ? NULL_ENTRY : ENTRY;
            marked.set(i, verbatim(dict.value(i)), op.at(dict.op(i).span()));
          }
          Span origin = dict.origin();
          yield marked.build(origin != null ? origin : file.at(1, 1));
        }
        case KclList list -> {
          ListBuilder marked = new ListBuilder(budget, list.size());
          list.forEach(item -> marked.add(verbatim(item)));
          yield marked.build();
        }
        case Double number when number == Math.rint(number) && Math.abs(number) < 0x1p63 ->
            (Object) number.longValue();
        default -> value;
      };
    } finally {
      budget.leave();
    }
  }
}
