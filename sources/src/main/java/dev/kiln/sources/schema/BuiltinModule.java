package dev.kiln.sources.schema;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.Snapshot;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The module {@code k8s}: a file for each definition, in the layout of the public module. */
final class BuiltinModule {
  static final String META = "k8s.apimachinery.pkg.apis.meta.v1";
  static final String STAND_IN = META.replace('.', '/') + "/object_meta.k";

  private static final Pattern NAME =
      Pattern.compile(
          "io\\.(k8s\\.(?:api\\.\\w+\\.\\w+|(?:apimachinery|apiextensions-apiserver|kube-aggregator)\\.pkg\\.[\\w.]+))\\.(\\w+)");

  private BuiltinModule() {}

  static boolean owns(String definition) {
    return NAME.matcher(definition).matches();
  }

  static Snapshot of(Map<String, JsonNode> definitions) {
    Map<String, String> files = new HashMap<>();
    definitions.forEach((definition, schema) -> {
      Matcher name = NAME.matcher(definition);
      if (name.matches() && schema.has("properties")) {
        String module = name.group(1).replace('-', '_');
        var file =
            new SchemaFile(
                new HashSet<>(), false, (into, ref) -> type(into, module, ref, definitions));
        file.add(name.group(2), schema, SchemaFile.Kind.of(schema));
        files.put(module.replace('.', '/') + "/" + Names.file(name.group(2)), file.text());
      }
    });
    return Snapshot.ofText(files);
  }

  static Snapshot objectMeta() {
    try (InputStream in =
        Objects.requireNonNull(BuiltinModule.class.getResourceAsStream("object_meta.k"))) {
      return Snapshot.of(Map.of(STAND_IN, Blob.of(in.readAllBytes())));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String type(
      SchemaFile file, String from, String definition, Map<String, JsonNode> all) {
    JsonNode target = all.getOrDefault(definition, JsonNodeFactory.instance.objectNode());
    Matcher name = NAME.matcher(definition);
    if (!name.matches() || !target.has("properties")) {
      return SchemaFile.scalar(target);
    }
    String module = name.group(1).replace('-', '_');
    return module.equals(from) ? name.group(2) : file.imported(module, name.group(2));
  }
}
