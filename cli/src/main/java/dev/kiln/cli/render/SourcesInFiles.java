package dev.kiln.cli.render;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.cli.cluster.ObjectFiles.Document;
import dev.kiln.cli.command.CommandException;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceSpec;
import dev.kiln.crds.KclSourceSpec.ArgumentsFrom.Kind;
import dev.kiln.crds.Source;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.render.Evaluation;
import dev.kiln.operator.render.References;
import dev.kiln.view.cluster.FluxAddress;
import dev.kiln.view.diff.Overlay;
import dev.kiln.view.render.Surroundings;
import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import java.io.PrintWriter;
import java.util.List;
import java.util.Optional;

/**
 * KclSources that are written in files, with the other objects beside them.
 *
 * @param namespace that of an object that names none
 */
public record SourcesInFiles(List<Document> documents, String namespace) implements Overlay {
  @Override
  public List<KclSource> sources() {
    return documents.stream()
        .filter(SourcesInFiles::meantAsSource)
        .map(document -> source(document, true))
        .toList();
  }

  /** A slip in the kind or in the API version must not make a source vanish from the result. */
  public static boolean meantAsSource(Document document) {
    return document.object().path("kind").asText().equalsIgnoreCase("KclSource")
        || document.object().path("apiVersion").asText().startsWith("kiln.dev/");
  }

  /**
   * Returns the ConfigMaps and Secrets of a source's namespace, and tells of any that is missed.
   */
  public References references(KclSource source, PrintWriter err) {
    String home = source.getMetadata().getNamespace();
    return new References() {
      @Override
      public Optional<JsonNode> find(Kind kind, String name) {
        Optional<JsonNode> found = SourcesInFiles.this.find(word(kind), home, name);
        if (found.isEmpty()) {
          err.printf(
              "warning: no file has the %s %s/%s; add one with -f%n", word(kind), home, name);
        }
        return found;
      }

      @Override
      public Optional<JsonNode> find(Source.Flux flux) {
        Optional<JsonNode> found = SourcesInFiles.this.find(flux, home);
        if (found.filter(SourcesInFiles::hasArtifact).isEmpty()) {
          err.printf(
              "warning: no file has the %s %s/%s with its status; add it with -f, or give its files with --source%n",
              flux.kind(), home, flux.name());
        }
        return found;
      }
    };
  }

  public LookupsInFiles lookups() {
    return new LookupsInFiles(documents, namespace);
  }

  /** Returns what these files have for a source, and what others have where these do not. */
  public References referencesOver(KclSource source, References others) {
    String home = source.getMetadata().getNamespace();
    return new References() {
      @Override
      public Optional<JsonNode> find(Kind kind, String name) {
        return SourcesInFiles.this.find(word(kind), home, name).or(() -> others.find(kind, name));
      }

      @Override
      public Optional<JsonNode> find(Source.Flux flux) {
        // A manifest from git has no status, and so does not say what the artifact is.
        return SourcesInFiles.this
            .find(flux, home)
            .filter(SourcesInFiles::hasArtifact)
            .or(() -> others.find(flux));
      }
    };
  }

  private static boolean hasArtifact(JsonNode flux) {
    return flux.path("status").has("artifact");
  }

  private Optional<JsonNode> find(Source.Flux flux, String home) {
    return find(flux.kind(), home, flux.name())
        .map(object -> {
          ObjectNode placed = object.deepCopy();
          placed.withObjectProperty("metadata").put("namespace", home);
          return FluxAddress.applyTo(placed);
        });
  }

  private Optional<JsonNode> find(String kind, String home, String name) {
    return documents.stream()
        .filter(each -> each.is(kind))
        .map(Document::object)
        .filter(object ->
            Json.metadata(object, "name").equals(name) && namespaceOf(object).equals(home))
        .reduce((_, later) -> later);
  }

  private static String word(Kind kind) {
    return kind == Kind.SECRET ? "Secret" : "ConfigMap";
  }

  /** Takes whether to check the CRD's rules in CEL too. */
  public KclSource source(Document document, boolean rules) {
    JsonNode object = document.object();
    String name = Json.metadata(object, "name");
    String subject = document.file() + ": the KclSource `" + name + "`: ";
    if (!object.path("apiVersion").asText().equals(Resource.KCL_SOURCES.apiVersion())) {
      throw new CommandException(
          subject + "apiVersion must be " + Resource.KCL_SOURCES.apiVersion());
    }
    if (!document.is("KclSource")) {
      throw new CommandException(
          subject + "kind must be KclSource, not `" + object.path("kind").asText() + "`");
    }
    JsonNode spec = object.path("spec");
    CrdSchema.problem(spec, rules)
        .ifPresent(problem -> {
          throw new CommandException(subject + problem);
        });
    var source = new KclSource();
    source.setMetadata(
        new ObjectMetaBuilder().withName(name).withNamespace(namespaceOf(object)).build());
    source.setSpec(Json.MAPPER.convertValue(spec, KclSourceSpec.class));
    return source;
  }

  public String namespaceOf(JsonNode object) {
    String own = Json.metadata(object, "namespace");
    return own.isEmpty() ? namespace : own;
  }

  /** Returns surroundings that take all from the files, and tell of what those lack. */
  Surroundings alone(KclSource source, PrintWriter err) {
    return new Surroundings(references(source, err), lookups().alone(err), Evaluation.Draws.NONE);
  }

  @Override
  public Surroundings over(KclSource source, Surroundings cluster) {
    return new Surroundings(
        referencesOver(source, cluster.references()),
        lookups().over(cluster.lookups()),
        cluster.draws());
  }
}
