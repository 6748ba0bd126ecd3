package dev.kiln.tools.data;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.SourceFile;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.value.Dict;
import dev.kiln.sources.schema.Names;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** Turns YAML and JSON into a program that renders the same data. */
public final class DataImport {
  /** The scalars that are text in YAML 1.2, and booleans or numbers for kubectl and Helm. */
  private static final Pattern DOUBTFUL = Pattern.compile("(?i)y|n|yes|no|on|off|0[0-7]+");

  private final Remarks remarks = new Remarks();

  /**
   * Returns a file's documents. One with Kubernetes objects is read as {@code kube.read} reads it,
   * so that the cluster gets what kubectl gave it, and any other as {@code yaml.decode} does.
   */
  public List<JsonNode> read(
      SourceFile source, DataFile.Syntax syntax, Consumer<Diagnostic> warnings) {
    List<Span> doubtful = new ArrayList<>();
    DataFile file =
        DataFile.read(
            source,
            syntax,
            (value, written) -> {
              if (value instanceof String text && DOUBTFUL.matcher(text).matches()) {
                doubtful.add(written);
              }
              return value;
            });
    if (syntax == DataFile.Syntax.YAML
        && file.documents().stream().anyMatch(DataImport::isObject)) {
      file = DataFile.read(source, DataFile.Syntax.MANIFESTS, (value, _) -> value);
    } else {
      doubtful.stream().limit(KclError.MOST_SHOWN).map(DataImport::doubt).forEach(warnings);
    }
    List<JsonNode> trees =
        file.documents().stream().map(document -> Trees.of(document.value())).toList();
    if (syntax != DataFile.Syntax.JSON) {
      remarks.add(file, trees);
    }
    return trees;
  }

  private static boolean isObject(DataFile.Document document) {
    return document.value() instanceof Dict dict
        && dict.get("apiVersion") instanceof String
        && dict.get("kind") instanceof String;
  }

  private static Diagnostic doubt(Span written) {
    return new KclError("this is imported as text, but Helm reads a boolean or a number", written)
        .hint("write `true`, `false` or a decimal number, or put the text in quotes")
        .warning();
  }

  /** Returns a program for the documents that this has read, with the comments of their files. */
  public String program(List<JsonNode> documents) {
    return code(documents) + remarks.last();
  }

  /** Returns the plainest code that renders the documents: variables, a value, or a stream. */
  private String code(List<JsonNode> documents) {
    JsonNode first = documents.getFirst();
    // A result that is a list of dicts is printed as if each were a document.
    boolean printsAsStream = first.isArray() && first.valueStream().allMatch(JsonNode::isObject);
    if (documents.size() > 1 || first.isValueNode() || printsAsStream || hasPrivateKey(first)) {
      List<String> items =
          documents.stream().map(each -> Literals.block(each, "    ", remarks)).toList();
      return "import manifests\n\nmanifests.yaml_stream("
          + Literals.lines("[", items, "]", "")
          + ")\n";
    } else if (suitsVariables(first)) {
      return String.join("\n", Literals.entries(first, Names::attribute, "", remarks)) + "\n";
    }
    return Literals.block(first, "", remarks) + "\n";
  }

  private static boolean suitsVariables(JsonNode document) {
    return document.isObject()
        && !document.isEmpty()
        && document.propertyStream().allMatch(entry -> Names.isName(entry.getKey()));
  }

  /** {@code kcl} drops a key that starts with {@code _} from any result but a stream. */
  private static boolean hasPrivateKey(JsonNode value) {
    return value.propertyStream().anyMatch(entry -> entry.getKey().startsWith("_"))
        || value.valueStream().anyMatch(DataImport::hasPrivateKey);
  }
}
