package dev.kiln.cli.plan;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceSpec;
import dev.kiln.crds.Source;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.render.Remotes;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads and rewrites the specs of KclSources. */
public final class Specs {
  /** The least of a commit's id that counts as that commit. */
  static final int SHORT_COMMIT = 7;

  private Specs() {}

  /** Returns the source of the program, and those of its mounts. */
  public static Stream<Source> sources(KclSourceSpec spec) {
    return Stream.concat(
        Stream.of(spec.source()), spec.mounts().stream().map(KclSourceSpec.Mount::source));
  }

  /** Returns the same of a spec in JSON, to be changed in place. */
  static List<ObjectNode> sources(JsonNode spec) {
    return Stream.concat(Stream.of(spec), spec.path("mounts").valueStream())
        .map(holder -> holder.path("source"))
        .filter(JsonNode::isObject)
        .map(ObjectNode.class::cast)
        .toList();
  }

  /** Returns a name for the other cluster that a source's objects go to, if they go to one. */
  static Optional<String> remoteCluster(KclSource source) {
    return Optional.ofNullable(source.getSpec().kubeConfig())
        .map(named -> source.getMetadata().getNamespace() + "/" + named.secretRef());
  }

  static boolean hasSecretArguments(KclSourceSpec spec) {
    return spec.argumentsFrom().stream()
        .anyMatch(from -> from.kind() == KclSourceSpec.ArgumentsFrom.Kind.SECRET);
  }

  static boolean hasSecretInputs(KclSourceSpec spec) {
    return spec.decryption() != null
        || hasSecretArguments(spec)
        || spec.lookups().stream().anyMatch(lookup -> isSecret(lookup.apiVersion(), lookup.kind()));
  }

  /** Tells whether a program gets more of its Secrets than their names and labels. */
  static boolean getsSecretValues(KclSourceSpec spec) {
    return spec.decryption() != null
        || hasSecretArguments(spec)
        || spec.lookups().stream()
            .filter(lookup -> isSecret(lookup.apiVersion(), lookup.kind()))
            .anyMatch(lookup ->
                lookup.paths().isEmpty()
                    || lookup.paths().stream().anyMatch(path -> path.startsWith("/data")));
  }

  static boolean isSecret(String apiVersion, String kind) {
    return ObjectId.groupOf(apiVersion).isEmpty() && kind.equalsIgnoreCase("Secret");
  }

  static ObjectNode json(KclSource source) {
    return Json.MAPPER.valueToTree(source.getSpec());
  }

  /** Returns a source in which a change is made to each of its sources. */
  static KclSource changing(KclSource source, Consumer<ObjectNode> change) {
    ObjectNode spec = json(source);
    ObjectNode before = spec.deepCopy();
    sources(spec).forEach(change);
    if (spec.equals(before) || !source.unreadable().isEmpty()) {
      return source;
    }
    var changed = new KclSource();
    changed.setMetadata(source.getMetadata());
    changed.setSpec(Json.MAPPER.convertValue(spec, KclSourceSpec.class));
    return changed;
  }

  /** Moves a source in JSON that is pinned to one commit to another. */
  static void repin(JsonNode source, String from, String to) {
    String pinned = source.at("/git/ref/commit").asText();
    if (pinned.length() >= SHORT_COMMIT
        && from.startsWith(pinned)
        && source.at("/git/ref") instanceof ObjectNode ref) {
      ref.put("commit", to.substring(0, Math.min(to.length(), pinned.length())));
    }
  }

  /**
   * Gives an earlier spec the pins of a later one, where each is pinned to its parent's commit.
   * Such a pin moves with every commit, which tells a reviewer nothing.
   */
  static void follow(JsonNode before, @Nullable String from, JsonNode after, @Nullable String to) {
    if (from == null || to == null) {
      return;
    }
    List<ObjectNode> earlier = sources(before);
    List<ObjectNode> later = sources(after);
    for (int i = 0; i < Math.min(earlier.size(), later.size()); i++) {
      ObjectNode moved = earlier.get(i).deepCopy();
      repin(moved, from, to);
      if (moved.at("/git/ref").equals(later.get(i).at("/git/ref"))) {
        repin(earlier.get(i), from, to);
      }
    }
  }

  /** Returns a source that names the repository itself where a Flux GitRepository does. */
  static KclSource withoutFlux(KclSource source, Setting setting, Repository repository) {
    if (sources(source.getSpec()).noneMatch(each -> each.flux() != null)) {
      return source;
    }
    return changing(
        source,
        each -> {
          if (each.at("/flux/kind").asText().equals("GitRepository")) {
            setting
                .flux(source, new Source.Flux("GitRepository", each.at("/flux/name").asText()))
                .map(flux -> flux.path("spec"))
                .filter(flux -> repository.is(flux.path("url").asText()))
                .ifPresent(flux -> {
                  ObjectNode git =
                      flux.<ObjectNode>deepCopy().retain("url", "ref", "recurseSubmodules");
                  git.withObjectProperty("ref").retain("branch", "tag", "semver", "commit");
                  each.removeAll().set("git", git);
                });
          }
        });
  }

  /** Returns the commit of a revision of git. */
  static @Nullable String commit(@Nullable String revision) {
    String content = Remotes.content(revision);
    return content.startsWith("sha1:") ? content.substring("sha1:".length()) : null;
  }
}
