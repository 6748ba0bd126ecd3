package dev.kiln.sources.schema;

import com.fasterxml.jackson.databind.JsonNode;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Scheduler;
import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.Snapshot;
import dev.kiln.engine.tree.Tree;
import dev.kiln.engine.tree.TreePaths;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * KCL schemas for all that a cluster serves, made from its OpenAPI v3 documents: the module {@code
 * k8s} for the built-in kinds, and {@code crds} for the rest. Keep one for each cluster.
 *
 * <p>The server's index names each document by a hash of its content. Files are cached under those
 * names, and each view reads the index anew, so a changed CRD needs no notice.
 */
public final class ClusterTypes {
  private static final long CACHE_BYTES = 32 << 20;

  /** What a file takes in the heap, apart from its content. */
  private static final int FILE_BYTES = 1024;

  /** Reads from an API server. */
  @FunctionalInterface
  public interface Server {
    /** Returns the JSON body of a GET of a path with its query, such as {@code /openapi/v3}. */
    String get(String path) throws IOException;
  }

  private final Server server;
  private final Supplier<Capabilities> served;
  private final Cache<List<Object>, Snapshot> modules =
      Caffeine.newBuilder()
          .maximumWeight(CACHE_BYTES)
          .<List<Object>, Snapshot>weigher(
              (_, files) -> (int) files.size() + FILE_BYTES * (files.files().size() + 1))
          .expireAfterAccess(Duration.ofHours(1))
          .scheduler(Scheduler.systemScheduler())
          .build();

  private volatile @Nullable OpenApiIndex lastIndex;

  public ClusterTypes(Server server) {
    this(server, () -> Capabilities.UNKNOWN);
  }

  /**
   * Also takes what reads the cluster's version and APIs, or throws {@link UncheckedIOException}.
   */
  public ClusterTypes(Server server, Supplier<Capabilities> served) {
    this.server = server;
    this.served = served;
  }

  /**
   * Returns the tree for one run, to be given as {@code library(new Mount(view, ""))}. It makes no
   * request unless the run imports from it.
   */
  public View view() {
    return new View();
  }

  /** Returns the files of {@code crds} that a cluster with these CRDs would give. */
  public static Snapshot ofCrds(List<JsonNode> crds) {
    return CrdModule.ofCrds(crds);
  }

  /** Returns the part of {@code k8s} that {@code crds} imports, for use without a cluster. */
  public static Snapshot objectMeta() {
    return BuiltinModule.objectMeta();
  }

  /** Returns generated files as one text, which for one package of CRDs needs no other file. */
  public static String asOneText(Map<String, Blob> files) {
    return CrdModule.asOneText(files);
  }

  /** Tells whether a file is one of these schemas, and so may be replaced. */
  public static boolean isGenerated(Blob file) {
    return file.text().startsWith(Names.MARK);
  }

  /** Each source keeps the view of its last run, so views share an index that has not changed. */
  private OpenApiIndex index() {
    var read = new OpenApiIndex(get("/openapi/v3"));
    OpenApiIndex last = lastIndex;
    if (last != null && last.listsTheSameAs(read)) {
      return last;
    }
    lastIndex = read;
    return read;
  }

  private Snapshot build(String module, List<OpenApiIndex.Document> documents) {
    return modules.get(
        List.of(module, documents),
        _ -> {
          Map<String, JsonNode> definitions = new HashMap<>();
          documents.forEach(
              document -> definitions.putAll(OpenApiIndex.definitions(get(document.url()))));
          return module.equals("k8s")
              ? BuiltinModule.of(definitions)
              : CrdModule.of(module, definitions);
        });
  }

  private String get(String path) {
    try {
      return server.get(path);
    } catch (IOException e) {
      throw new UncheckedIOException("cannot read the cluster's schemas: " + e.getMessage(), e);
    }
  }

  /** The schemas as they were when the view was first read. */
  public final class View implements Tree {
    private final Set<String> read = ConcurrentHashMap.newKeySet();
    private volatile @Nullable OpenApiIndex index;

    private volatile @Nullable Capabilities capabilities;

    private View() {}

    /** Returns the cluster's version and APIs, as they were when they were first asked for. */
    public synchronized Capabilities capabilities() {
      Capabilities known = capabilities;
      if (known == null) {
        known = served.get();
        capabilities = known;
      }
      return known;
    }

    @Override
    public Optional<Blob> file(String path) {
      return module(TreePaths.parent(path)).flatMap(files -> files.file(path));
    }

    @Override
    public Optional<List<Entry>> folder(String path) {
      if (path.isEmpty()) {
        return Optional.of(List.of(new Entry("crds", true), new Entry("k8s", true)));
      }
      if (!path.matches("crds(/[^/]+)?")) {
        return module(path).flatMap(files -> files.folder(path));
      }
      List<Entry> members = new ArrayList<>();
      pinnedIndex().crdPackages().stream()
          .filter(folder -> TreePaths.within(path, folder))
          .map(folder -> folder.substring(path.length() + 1).split("/", 2)[0])
          .distinct()
          .sorted()
          .forEach(name -> members.add(new Entry(name, true)));
      if (members.isEmpty()) {
        read.add(path);
      }
      return Optional.of(List.copyOf(members)).filter(all -> !all.isEmpty());
    }

    /** Returns the OpenAPI schema of a custom kind, if the cluster publishes one. */
    public Optional<JsonNode> schema(String group, String version, String kind) {
      String module = CrdModule.folder(group, version);
      read.add(module);
      return pinnedIndex().documents(module).stream()
          .flatMap(document -> OpenApiIndex.definitions(get(document.url())).values().stream())
          .filter(schema -> {
            JsonNode type = schema.path("x-kubernetes-group-version-kind").path(0);
            return type.path("group").asText().equals(group)
                && type.path("kind").asText().equals(kind);
          })
          .findFirst();
    }

    /** Tells whether a run looked here, so that a change to a CRD may change its result. */
    public boolean used() {
      return index != null || capabilities != null;
    }

    /** Asks the server whether what was read here, or looked for in vain, has changed since. */
    public boolean changed() {
      Capabilities told = capabilities;
      if (told != null && !told.equals(served.get())) {
        return true;
      }
      OpenApiIndex before = index;
      if (before == null) {
        return false;
      }
      OpenApiIndex now = index();
      return read.stream()
          .anyMatch(module -> !before.documents(module).equals(now.documents(module)));
    }

    /**
     * Returns the files that are built together with a folder's: all of k8s, or one CRD version.
     */
    private Optional<Snapshot> module(String folder) {
      String module = TreePaths.within("k8s", folder) ? "k8s" : folder;
      if (!module.equals("k8s") && !module.matches("crds/[^/]+/[^/]+")) {
        return Optional.empty();
      }
      read.add(module);
      return Optional.of(build(module, pinnedIndex().documents(module)));
    }

    private synchronized OpenApiIndex pinnedIndex() {
      OpenApiIndex known = index;
      if (known == null) {
        known = index();
        index = known;
      }
      return known;
    }
  }
}
