package dev.kiln.operator.render;

import dev.kiln.crds.KclSource;
import dev.kiln.engine.Limits;
import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.Tree;
import dev.kiln.engine.tree.Tree.Entry;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.sources.fetch.Digests;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Renders a program once, and finds out what it read and what it made of the cluster's values. */
public final class Tracer {
  /** A program can ask for any number of paths, and these notes are outside its memory limit. */
  private static final int MAX_PATHS = 50_000;

  private final Map<String, String> files = new ConcurrentHashMap<>();
  private final Map<String, String> folders = new ConcurrentHashMap<>();

  /** The engine tells a program's own packages from others by whether they have the same tree. */
  private final Map<Tree, Tree> watched = new HashMap<>();

  private Tracer() {}

  /** Returns what {@link Renderer#render} does, with its {@link Inputs}. */
  public static Render render(
      Renderer renderer, KclSource source, Program program, @Nullable Tree library, Limits limits) {
    var tracer = new Tracer();
    Program traced =
        program.withTrees(
            tracer.watch("", program.tree()),
            tracer.watch(program.mounts()),
            tracer.watch(program.dependencies()));
    Render render = renderer.render(source, traced, library, limits);
    List<Manifest> secrets =
        program.arguments().isEmpty() || source.getSpec().releaseLimit() == 0
            ? List.of()
            : render.manifests().stream().filter(manifest -> manifest.id().isSecret()).toList();
    Taint taint =
        secrets.isEmpty() ? Taint.NONE : renderer.taint(source, program, render, library, limits);
    Redactor plain =
        Redactor.NONE.with(
            program.arguments().entrySet().stream()
                .filter(argument -> !program.secretArguments().containsKey(argument.getKey()))
                .map(Map.Entry::getValue)
                .toList());
    return render.with(
        new Inputs(
            Reads.of(tracer.files, new TreeMap<>(tracer.folders).toString()),
            program.arguments(),
            secrets.stream()
                .filter(secret -> isDerived(secret, taint, plain))
                .map(Manifest::id)
                .collect(Collectors.toUnmodifiableSet())));
  }

  /** A Secret's value is followed through any computation, and a ConfigMap's is searched for. */
  private static boolean isDerived(Manifest secret, Taint taint, Redactor fromConfigMaps) {
    return taint.of(secret.id()).pointers().stream()
            .anyMatch(pointer -> pointer.startsWith("/data/"))
        || Redactor.valuesOf(secret.object()).stream().anyMatch(fromConfigMaps::findsIn);
  }

  private Map<String, Mount> watch(Map<String, Mount> mounts) {
    Map<String, Mount> all = new LinkedHashMap<>();
    mounts.forEach(
        (name, mount) -> all.put(name, new Mount(watch(name, mount.tree()), mount.path())));
    return all;
  }

  private Tree watch(String name, Tree tree) {
    return watched.computeIfAbsent(tree, _ -> new Watched(name + ":", tree));
  }

  private final class Watched implements Tree {
    private final String prefix;
    private final Tree tree;

    Watched(String prefix, Tree tree) {
      this.prefix = prefix;
      this.tree = tree;
    }

    @Override
    public Optional<Blob> file(String path) {
      Optional<Blob> found = tree.file(path);
      note(files, path, () -> found.map(Blob::digest).orElse(""));
      return found;
    }

    @Override
    public Optional<List<Entry>> folder(String path) {
      Optional<List<Entry>> found = tree.folder(path);
      if (found.isPresent()) {
        note(
            folders,
            path,
            () -> Digests.key(found.get().stream().map(Entry::name).toArray(String[]::new)));
      }
      return found;
    }

    private void note(Map<String, String> notes, String path, Supplier<String> digest) {
      if (notes.size() < MAX_PATHS) {
        notes.computeIfAbsent(Digests.key(prefix, path), _ -> digest.get());
      }
    }

    @Override
    public Optional<String> brokenLink(String path) {
      return tree.brokenLink(path);
    }

    @Override
    public String label(String path) {
      return tree.label(path);
    }
  }
}
