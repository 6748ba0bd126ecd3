package dev.kiln.e2e.sim;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.Names;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.plan.Seal;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;

/** What people do: to the repository, to the KclSources, and by hand to the objects. */
final class Story {
  static final String HOME = "shop";
  static final String ROOT = "root";
  static final String POWERLESS = "powerless";
  static final String HAND_MADE = "by-hand";
  static final String ENABLED = "enabled";
  static final String FAILING = "failing";
  private static final String ANNEX = "annex";

  /** A folder of the repository, with the spec of its KclSource. */
  private static final class Folder {
    final ObjectNode spec = Json.object();
    final Map<ObjectId, ObjectNode> objects = new TreeMap<>();
    String shard = "";
    boolean broken;
  }

  private final Random random;
  private final ModelCluster cluster;
  private final ApiServer admin;
  private final Repository repository;
  private final Oracle oracle;
  private final Steering steering;
  private final Consumer<String> log;
  private final Map<String, Folder> folders = new TreeMap<>();

  /** Whether a root source renders the KclSources, or people apply them. */
  private final boolean underRoot;

  private final Map<ObjectId, Manifest> everything = new TreeMap<>();
  private int serial;

  Story(
      Random random,
      ModelCluster cluster,
      Repository repository,
      Oracle oracle,
      Consumer<String> log) {
    this.random = random;
    this.cluster = cluster;
    this.repository = repository;
    this.oracle = oracle;
    this.log = log;
    admin = new ApiServer(cluster);
    steering = new Steering(random, cluster, log);
    underRoot = random.nextBoolean();
    apply(object(ModelCluster.NAMESPACES, "", HOME));
    apply(object(Resource.CRDS, "", "kclsources.kiln.dev"));
    apply(object(Resource.SERVICE_ACCOUNTS, HOME, "mighty"));
    apply(object(Resource.SERVICE_ACCOUNTS, HOME, POWERLESS));
    IntStream.range(0, 2).forEach(_ -> newFolder());
    IntStream.range(0, 6).forEach(_ -> add());
    commit();
    if (underRoot) {
      apply(source(ROOT, new Folder()));
    }
    if (random.nextInt(8) == 0) {
      ObjectNode squatter = source(POWERLESS, new Folder());
      squatter.withObjectProperty("spec").put("serviceAccountName", POWERLESS);
      apply(squatter);
    }
  }

  /**
   * A source's name says for good whether it corrects drift, so a late informer cannot confuse
   * that.
   */
  static boolean leavesDrift(String key) {
    return key.endsWith("report") || key.endsWith("ignore");
  }

  /** Does one thing that a person might. */
  void act() {
    switch (random.nextInt(22)) {
      case 20, 21 -> steering.act();
      case 0, 1, 2, 3, 4, 5, 6 -> edit();
      case 7, 8 -> changeSpec();
      case 9 -> split();
      case 10 -> removeFolder();
      case 11, 12, 13 -> approve();
      case 14 -> makeByHand();
      default -> drift();
    }
  }

  /** Does one of the things that may also happen in the middle of a pass. */
  void interfere() {
    if (random.nextBoolean()) {
      edit();
    } else {
      drift();
    }
  }

  private void edit() {
    Folder folder = pick(folders.values());
    ObjectId id = folder.objects.isEmpty() ? null : pick(folder.objects.keySet());
    int choice = id == null ? 0 : random.nextInt(16);
    log.accept("edit " + choice + " of " + id);
    switch (choice) {
      case 0, 1, 2, 3 -> add();
      case 4, 5, 6 -> folder.objects.remove(id);
      case 7, 8 -> setValue(folder.objects.get(id));
      case 9, 10, 11, 12 -> {
        ObjectNode moved = folder.objects.remove(id);
        pick(folders.values()).objects.put(id, moved);
      }
      case 13 -> folder.objects.clear();
      case 14 -> folder.broken = !folder.broken;
      default -> {
        if (id.kind().equals("ConfigMap")
            && folder.objects.get(id).withObjectProperty("data").remove("not valid") == null) {
          folder.objects.get(id).withObjectProperty("data").put("not valid", "");
        }
      }
    }
    commit();
  }

  private void add() {
    String name = "o" + serial++;
    int choice = random.nextInt(16);
    ObjectNode object =
        switch (choice) {
          case 0 -> object(ModelCluster.CLAIMS, HOME, name);
          case 1 -> annotate(object(ModelCluster.CLAIMS, HOME, name), Names.PRUNE, ENABLED);
          case 2 ->
              annotate(object(Resource.CONFIG_MAPS, HOME, name), "helm.sh/resource-policy", "keep");
          case 3 ->
              annotate(
                  object(Resource.CONFIG_MAPS, HOME, name).put("immutable", true),
                  Names.RECREATE,
                  ENABLED);
          case 4, 5 -> object(ModelCluster.WIDGETS, HOME, name);
          case 6 -> annotate(object(ModelCluster.JOBS, HOME, name), Names.RECREATE, ENABLED);
          case 14, 15 ->
              annotate(object(ModelCluster.JOBS, HOME, name), Names.APPLY, "each-release");
          case 7 -> annotate(object(ModelCluster.NAMESPACES, "", ANNEX), Names.PRUNE, ENABLED);
          case 8 -> object(Resource.CONFIG_MAPS, ANNEX, name);
          default -> object(Resource.CONFIG_MAPS, HOME, name);
        };
    ObjectId id = Manifest.idOf(object);
    if (choice == 8
        && folders.values().stream()
            .noneMatch(
                folder -> folder.objects.containsKey(ModelCluster.NAMESPACES.id("", ANNEX)))) {
      return;
    }
    if (random.nextInt(3) == 0) {
      annotate(object, Names.WAVE, random.nextBoolean() ? "-1" : "1");
    }
    folders.values().forEach(folder -> folder.objects.remove(id));
    pick(folders.values()).objects.put(id, setValue(object));
  }

  private ObjectNode setValue(ObjectNode object) {
    String value = "v" + serial++;
    switch (object.path("kind").asText()) {
      case "ConfigMap" -> object.withObjectProperty("data").put("value", value);
      case "Job" -> {
        boolean once = Json.annotation(object, Names.APPLY) != null;
        ObjectNode spec =
            object
                .putObject("spec")
                .put("template", once && random.nextInt(3) == 0 ? FAILING + value : value);
        if (!once || random.nextBoolean()) {
          spec.put("ttlSecondsAfterFinished", 0);
        }
      }
      default -> object.withObjectProperty("spec").put("value", value);
    }
    return object;
  }

  private String newFolder() {
    String drift = pick(List.of("Correct", "Correct", "Correct", "Report", "Ignore"));
    String name = "s%03d-%s".formatted(serial++, drift.toLowerCase(Locale.ROOT));
    var folder = new Folder();
    folder.spec.put("drift", drift);
    if (random.nextInt(3) == 0) {
      folder.spec.put("onFailure", "Rollback");
    }
    folder.shard = pick(Simulation.SHARDS);
    folders.put(name, folder);
    if (!underRoot) {
      apply(source(name, folder));
    }
    return name;
  }

  /**
   * One commit moves objects to a new folder. Without a root, its KclSource has to be there first.
   */
  private void split() {
    if (folders.size() < 4 && underRoot) {
      Folder from = pick(folders.values());
      String name = newFolder();
      log.accept("split off " + name);
      List.copyOf(from.objects.keySet()).stream()
          .filter(_ -> random.nextBoolean())
          .forEach(id -> folders.get(name).objects.put(id, from.objects.remove(id)));
      commit();
    }
  }

  private void removeFolder() {
    if (folders.size() > 1) {
      String name = pick(folders.keySet());
      Folder removed = folders.remove(name);
      log.accept("remove " + name);
      if (random.nextBoolean()) {
        pick(folders.values()).objects.putAll(removed.objects);
      }
      folders.forEach((other, folder) -> {
        if (folder.spec.remove("dependsOn") != null && !underRoot) {
          apply(source(other, folder));
        }
      });
      commit();
      if (!underRoot) {
        deleteSource(Resource.KCL_SOURCES.id(HOME, name));
      }
    }
  }

  /** Of a deletion with {@code --cascade=orphan}, an operator sees only what the collector left. */
  private void deleteSource(ObjectId id) {
    ObjectId anchor =
        Resource.SECRETS.id(HOME, Seal.secretName(KclSource.of(cluster.store.get(id))));
    if (random.nextInt(3) == 0 && cluster.store.get(anchor) != null) {
      log.accept("orphan " + id);
      patch(anchor, Json.object().set("metadata", Json.object().putNull("ownerReferences")));
      oracle.orphan(id.key());
    }
    cluster.store.delete(id);
  }

  private void changeSpec() {
    String name = pick(folders.keySet());
    Folder folder = folders.get(name);
    String field =
        pick(
            List.of(
                "approval",
                "maxPrune",
                "prune",
                "deletionPolicy",
                "suspend",
                "wait",
                "dependsOn",
                "shard",
                "onFailure"));
    String first = folders.keySet().iterator().next();
    if (folder.spec.remove(field) == null) {
      switch (field) {
        case "approval" -> folder.spec.put(field, "Manual");
        case "onFailure" -> folder.spec.put(field, "Rollback");
        case "maxPrune" -> folder.spec.put(field, 0);
        case "prune" -> folder.spec.put(field, false);
        case "deletionPolicy" -> folder.spec.put(field, "Orphan");
        case "shard" -> folder.shard = pick(Simulation.SHARDS);
        case "dependsOn" -> {
          if (!first.equals(name)) {
            folder.spec.putArray(field).addObject().put("name", first);
          }
        }
        default -> folder.spec.put(field, true);
      }
    }
    log.accept("spec of " + name + " is " + folder.spec + " in shard " + folder.shard);
    publish(name);
  }

  private void publish(String name) {
    if (underRoot) {
      commit();
    } else {
      apply(source(name, folders.get(name)));
    }
  }

  /** Approves every plan that waits, and tells whether one was not approved yet. */
  private boolean approve() {
    boolean any = false;
    for (ObjectNode source : List.copyOf(cluster.store.ofKind(Resource.KCL_SOURCES))) {
      JsonNode plan = source.at("/status/plan");
      if (plan.has("id")
          && !plan.get("id").asText().equals(Json.annotation(source, Names.APPROVED))) {
        log.accept("approve " + plan);
        oracle.approve(Manifest.idOf(source).key(), plan);
        patch(
            Manifest.idOf(source),
            annotate(Json.object(), Names.APPROVED, plan.get("id").asText()));
        any = true;
      }
    }
    return any;
  }

  /** Does what a source waits for a person to do, and tells whether there was anything. */
  boolean help() {
    return approve() || steering.mend();
  }

  /**
   * Makes an object that a program is about to render, or a claim that depends on a rendered one.
   */
  private void makeByHand() {
    List<ObjectId> owners = managed().stream().filter(id -> id.namespace().equals(HOME)).toList();
    String name = "o" + serial++;
    log.accept("make " + name + " by hand");
    if (random.nextBoolean() && !owners.isEmpty()) {
      ObjectNode claim = object(ModelCluster.CLAIMS, HOME, name);
      claim
          .withArray("/metadata/ownerReferences")
          .addObject()
          .put("uid", Json.metadata(cluster.store.get(pick(owners)), "uid"));
      apply(claim);
    } else {
      ObjectNode rendered = setValue(object(Resource.CONFIG_MAPS, HOME, name));
      ObjectNode made = rendered.deepCopy();
      made.withObjectProperty("data").put(HAND_MADE, "precious");
      apply(made);
      pick(folders.values()).objects.put(Manifest.idOf(rendered), rendered);
      commit();
    }
  }

  void drift() {
    List<ObjectId> ids = managed();
    if (ids.isEmpty()) {
      return;
    }
    ObjectId id = pick(ids);
    boolean frozen = id.isJob() || cluster.store.get(id).has("immutable");
    int choice = random.nextInt(9);
    log.accept("drift " + choice + " of " + id);
    switch (choice) {
      case 0, 1 -> cluster.store.delete(id);
      case 2 -> patch(id, annotate(Json.object(), Names.DIGEST, "rolled-back"));
      case 3 -> patch(id, annotate(Json.object(), Names.APPLY, "paused"));
      case 4 -> patch(id, annotate(Json.object(), Names.APPLY, null));
      case 5 -> patch(id, annotate(Json.object(), Names.PRUNE, "disabled"));
      case 6 ->
          patch(
              id,
              Json.object()
                  .set(
                      "metadata",
                      Json.object().set("labels", Json.object().putNull(Names.MANAGED))));
      default ->
          patch(
              id,
              frozen
                  ? annotate(Json.object(), "note", "added")
                  : setValue(Json.object().put("kind", id.kind())));
    }
  }

  private List<ObjectId> managed() {
    return cluster.store.all().entrySet().stream()
        .filter(entry ->
            !entry.getKey().isSource() && Json.annotation(entry.getValue(), Names.SOURCE) != null)
        .map(Map.Entry::getKey)
        .toList();
  }

  /** Takes back all that would keep the cluster from converging, however well Kiln works. */
  void mend() {
    log.accept("mend");
    folders.forEach((name, folder) -> {
      int fields = folder.spec.size();
      folder.broken = false;
      folder
          .objects
          .values()
          .forEach(object ->
              Optional.ofNullable((ObjectNode) object.get("data"))
                  .ifPresent(data -> data.remove("not valid")));
      folder.objects.keySet().removeIf(id -> id.namespace().equals(ANNEX));
      for (ObjectNode object : folder.objects.values()) {
        if (object.at("/spec/template").asText().startsWith(FAILING)) {
          object.withObjectProperty("spec").put("template", "mended");
        }
        if (leavesDrift(name) && Json.annotation(object, Names.WAVE) != null) {
          object.withObject("/metadata/annotations").put(Names.WAVE, "0");
        }
      }
      // An object that was deleted by hand, and is left so, never gets healthy.
      if (folder
              .spec
              .remove(
                  leavesDrift(name) ? List.of("suspend", "wait", "onFailure") : List.of("suspend"))
              .size()
          != fields) {
        publish(name);
      }
    });
    commit();
    for (ObjectId id : List.copyOf(cluster.store.all().keySet())) {
      ObjectNode object = cluster.store.get(id);
      boolean frozen =
          Json.annotation(object, Names.RECREATE) != null
              && Json.annotation(object, Names.PRUNE) != null;
      boolean once = id.isJob() && Json.annotation(object, Names.RECREATE) == null;
      if (once) {
        patch(id, annotate(annotate(Json.object(), Names.APPLY, null), Names.PRUNE, null));
      } else if (frozen || Json.annotation(object, Names.APPLY) != null) {
        patch(
            id,
            annotate(
                annotate(Json.object(), Names.APPLY, null),
                frozen ? Names.PRUNE : Names.APPLY,
                null));
      }
    }
  }

  /** Returns what each source should have, by its name. */
  Map<String, Collection<ObjectNode>> expected() {
    Map<String, Collection<ObjectNode>> expected = new TreeMap<>();
    folders.forEach((name, folder) -> expected.put(name, folder.objects.values()));
    return expected;
  }

  private void commit() {
    Map<String, List<Manifest>> commit = new HashMap<>();
    Function<ObjectNode, Manifest> manifest = object -> new Manifest(object, List.of(), null);
    folders.forEach((name, folder) -> {
      if (!folder.broken) {
        commit.put(name, folder.objects.values().stream().map(manifest).toList());
      }
    });
    if (underRoot) {
      commit.put(
          ROOT,
          folders.entrySet().stream()
              .map(folder -> source(folder.getKey(), folder.getValue()))
              .map(manifest)
              .toList());
    }
    // A source with no rights renders every object that there has ever been.
    commit
        .values()
        .forEach(manifests ->
            manifests.stream()
                .filter(one -> !one.id().isSource())
                .forEach(one -> everything.put(one.id(), one)));
    commit.put(POWERLESS, List.copyOf(everything.values()));
    repository.commit(commit);
    log.accept(
        "commit "
            + repository.head()
            + " "
            + folders.entrySet().stream()
                .map(folder ->
                    folder.getKey()
                        + (folder.getValue().broken ? "!" : "")
                        + folder.getValue().objects.keySet().stream().map(ObjectId::name).toList())
                .toList());
  }

  private static ObjectNode source(String name, Folder folder) {
    ObjectNode source = object(Resource.KCL_SOURCES, HOME, name);
    ObjectNode spec = folder.spec.deepCopy().put("path", name).put("serviceAccountName", "mighty");
    spec.withObject("/source/git").put("url", Repository.URL);
    if (!folder.shard.isEmpty()) {
      source.withObject("/metadata/labels").put(Names.SHARD, folder.shard);
    }
    return source.set("spec", spec);
  }

  private static ObjectNode object(Resource resource, String namespace, String name) {
    ObjectNode object =
        Json.object().put("apiVersion", resource.apiVersion()).put("kind", resource.kind());
    ObjectNode metadata = object.putObject("metadata").put("name", name);
    if (resource.namespaced()) {
      metadata.put("namespace", namespace);
    }
    return object;
  }

  static ObjectNode annotate(ObjectNode object, String name, String value) {
    object.withObject("/metadata/annotations").put(name, value);
    return object;
  }

  private void apply(ObjectNode object) {
    admin.send(
        "PATCH",
        path(Manifest.idOf(object)) + "?fieldManager=kubectl",
        "application/apply-patch+yaml",
        object.toString());
  }

  private void patch(ObjectId id, ObjectNode patch) {
    admin.send(
        "PATCH",
        path(id) + "?fieldManager=kubectl-patch",
        "application/merge-patch+json",
        patch.toString());
  }

  static String path(ObjectId id) {
    return ModelCluster.KINDS.stream()
        .filter(kind -> id.is(kind.group(), kind.kind()))
        .findFirst()
        .orElseThrow()
        .path(id);
  }

  private <T> T pick(Collection<T> choices) {
    return List.copyOf(choices).get(random.nextInt(choices.size()));
  }
}
