package dev.kiln.sources.schema;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.filter.FilteringParserDelegate;
import com.fasterxml.jackson.core.filter.JsonPointerBasedFilter;
import com.fasterxml.jackson.core.filter.TokenFilter;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.kiln.engine.tree.TreePaths;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The list of an API server's OpenAPI v3 documents, one for each version of each group. */
final class OpenApiIndex {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Pattern PATH = Pattern.compile("(?:api|apis/([^/]+))/([^/]+)");

  /** The groups that may be built in. Metrics come from another server, which may be down. */
  private static final Pattern BUILT_IN =
      Pattern.compile("[^.]*|(?!metrics\\.)[^.]+(\\.apiserver|\\.authorization)?\\.k8s\\.io");

  /** One document. Its URL holds a hash of its content. */
  record Document(String group, String version, String url) {
    String crdPackage() {
      return group.contains(".") ? CrdModule.folder(group, version) : "";
    }
  }

  private final List<Document> documents = new ArrayList<>();

  OpenApiIndex(String json) {
    members(json, "/paths")
        .forEach((path, entry) -> {
          Matcher parts = PATH.matcher(path);
          if (parts.matches()) {
            String group = parts.group(1) == null ? "" : parts.group(1);
            documents.add(
                new Document(group, parts.group(2), entry.path("serverRelativeURL").asText()));
          }
        });
  }

  /** Returns the definitions of a document, by name. */
  static Map<String, JsonNode> definitions(String document) {
    return members(document, "/components/schemas");
  }

  boolean listsTheSameAs(OpenApiIndex other) {
    return documents.equals(other.documents);
  }

  List<String> crdPackages() {
    return documents.stream().map(Document::crdPackage).filter(name -> !name.isEmpty()).toList();
  }

  /** Returns the documents behind {@code k8s}, or behind a folder of {@code crds}. */
  List<Document> documents(String folder) {
    // No one document has all of a built-in package: each has the definitions that it refers to.
    return documents.stream()
        .filter(document ->
            folder.equals("k8s")
                ? BUILT_IN.matcher(document.group()).matches()
                : TreePaths.within(folder, document.crdPackage()))
        .toList();
  }

  private static Map<String, JsonNode> members(String json, String pointer) {
    Map<String, JsonNode> members = new TreeMap<>();
    try (JsonParser parser =
        new FilteringParserDelegate(
            JSON.createParser(json),
            new JsonPointerBasedFilter(pointer),
            TokenFilter.Inclusion.ONLY_INCLUDE_ALL,
            false)) {
      JsonNode found = JSON.readTree(parser);
      if (found != null) {
        found.forEachEntry(members::put);
      }
    } catch (IOException e) {
      throw new UncheckedIOException("the cluster's OpenAPI is not JSON", e);
    }
    return members;
  }
}
