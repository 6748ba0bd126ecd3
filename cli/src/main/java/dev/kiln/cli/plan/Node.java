package dev.kiln.cli.plan;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceSpec;
import dev.kiln.crds.Source;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.render.Render;
import dev.kiln.operator.render.Taint;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A KclSource on one side, with what it renders or why it does not. */
final class Node {
  /**
   * A run that worked.
   *
   * @param taint takes more runs
   * @param encrypted a digest of each SOPS file that was read and not decrypted, by its name
   * @param secretKeys the keys that the stand-ins of looked-up Secrets had
   * @param lists what its lookups of lists of Secrets got
   */
  record Run(
      Render render,
      Supplier<Taint> taint,
      Map<String, String> encrypted,
      Set<String> secretKeys,
      Lists lists) {}

  /** What a run got for the lists of Secrets that it looks up. */
  enum Lists {
    /** Their Secrets, or it has no such lookup. */
    KNOWN,
    /** Secrets that are made up. */
    MADE_UP,
    /** Nothing, as it fails with those. */
    EMPTY
  }

  private final Placement placement;
  private final @Nullable Run run;
  private final String error;
  private final String cluster;
  private final Map<ObjectId, Manifest> manifests = new LinkedHashMap<>();
  private @Nullable Taint taint;
  private @Nullable Boolean secretSpec;

  Node(Placement placement, Run run) {
    this(placement, run, "");
    run.render().manifests().forEach(manifest -> manifests.put(manifest.id(), manifest));
  }

  Node(Placement placement, String error) {
    this(placement, null, error);
  }

  private Node(Placement placement, @Nullable Run run, String error) {
    this.placement = placement;
    this.run = run;
    this.error = error;
    cluster = placement.home() + Specs.remoteCluster(placement.source()).orElse("");
  }

  Placement placement() {
    return placement;
  }

  KclSource source() {
    return placement.source();
  }

  KclSourceSpec spec() {
    return source().getSpec();
  }

  String key() {
    return placement.key();
  }

  /** Returns a name for the cluster that the objects go to, which is empty for the plan's own. */
  String cluster() {
    return cluster;
  }

  @Nullable Run run() {
    return run;
  }

  Set<String> secretKeys() {
    return run == null ? Set.of() : run.secretKeys();
  }

  Lists lists() {
    return run == null ? Lists.KNOWN : run.lists();
  }

  boolean failed() {
    return run == null;
  }

  String error() {
    return error;
  }

  Map<ObjectId, Manifest> manifests() {
    return manifests;
  }

  /** Returns the commit that {@code option("kiln")} gave, or else that of the branches. */
  @Nullable String commit() {
    return run == null ? placement.commit() : Specs.commit(run.render().revision());
  }

  Redactor redactor() {
    return run == null ? Redactor.NONE : run.render().redactor();
  }

  synchronized Taint taint() {
    if (taint == null) {
      taint = run == null ? Taint.NONE : run.taint().get();
    }
    return taint;
  }

  /** Tells whether an object is made from a secret, or from a stand-in for one. */
  boolean isMadeFromSecrets(ObjectId id) {
    return hasSecretSpec() || !taint().of(id).pointers().isEmpty();
  }

  /** Tells whether a source above this one may have put a secret, or a stand-in, in its inputs. */
  synchronized boolean hasSecretSpec() {
    if (secretSpec == null) {
      secretSpec = findsSecretInSpec();
    }
    return secretSpec;
  }

  private boolean findsSecretInSpec() {
    Node parent = placement.parent();
    // A Secret is masked as any other is, and a ConfigMap is not.
    if (placement
        .ancestors()
        .anyMatch(above ->
            configMaps()
                .anyMatch(id -> above.manifests.containsKey(id) && above.isMadeFromSecrets(id)))) {
      return true;
    } else if (parent == null || !Specs.getsSecretValues(parent.spec())) {
      return parent != null && parent.hasSecretSpec();
    } else if (!placement.carried()) {
      return parent.isMadeFromSecrets(id());
    }
    // What the parent does for this source is only known from what it does for others.
    List<Manifest> siblings =
        parent.manifests().values().stream().filter(each -> each.id().isSource()).toList();
    JsonNode arguments = Specs.json(source()).path("arguments");
    return siblings.stream().anyMatch(each -> parent.isMadeFromSecrets(each.id()))
        || siblings.stream()
            .noneMatch(each -> covers(each.object().at("/spec/arguments"), arguments));
  }

  private Stream<ObjectId> configMaps() {
    return Stream.concat(
            spec().argumentsFrom().stream()
                .filter(from -> from.kind() == KclSourceSpec.ArgumentsFrom.Kind.CONFIG_MAP)
                .map(KclSourceSpec.ArgumentsFrom::name),
            Specs.sources(spec())
                .flatMap(source -> Stream.ofNullable(source.configMap()))
                .map(Source.ConfigMap::name))
        .map(name -> Resource.CONFIG_MAPS.id(source().getMetadata().getNamespace(), name));
  }

  /** Tells whether one value has every field that another has. */
  private static boolean covers(JsonNode one, JsonNode other) {
    return other
        .propertyStream()
        .allMatch(field ->
            one.hasNonNull(field.getKey()) && covers(one.get(field.getKey()), field.getValue()));
  }

  /** Tells whether secrets, or stand-ins for them, can reach the program. */
  boolean hasSecrets() {
    return Stream.concat(Stream.of(this), placement.ancestors())
        .anyMatch(node -> Specs.hasSecretInputs(node.spec()));
  }

  /** Returns the KclSource as an object of its parent. */
  ObjectId id() {
    return Resource.KCL_SOURCES.id(
        source().getMetadata().getNamespace(), source().getMetadata().getName());
  }
}
