package dev.kiln.sources.mod;

import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.Tree;
import dev.kiln.engine.tree.TreePaths;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.store.DamagedCopyException;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Chooses one package for each name in a program's graph of dependencies.
 *
 * <p>Each round walks the graph of the packages that are chosen and at hand, and chooses again from
 * all that they ask for. A package is downloaded only once the choices stand, so a version that
 * loses to another is not needed offline.
 */
public final class Resolver {
  private static final int MAX_PACKAGES = 1_000;
  private static final int MAX_ROUNDS = 2 * MAX_PACKAGES;

  private final DependencyRequest request;
  private final DefaultRegistry registry;
  private final Packages packages;
  private final Map<Requirement, Optional<Resolved>> met = new HashMap<>();
  private final Map<Requirement, List<Requirement>> needs = new HashMap<>();
  private final Map<Requirement, SourceException> failures = new HashMap<>();
  private final List<SourceException> leftOut = new ArrayList<>();

  public Resolver(DependencyRequest request, DefaultRegistry registry, Packages packages) {
    this.request = request;
    this.registry = registry;
    this.packages = packages;
  }

  public Resolution resolve() {
    try {
      Tree tree = request.program().tree();
      for (String path = request.program().path(); ; path = TreePaths.parent(path)) {
        Optional<Blob> mod = tree.file(TreePaths.join(path, ModFile.NAME));
        if (mod.isPresent()) {
          var root = new Mount(tree, path);
          // Most programs have no dependency, and need not wait for the TOML reader to load.
          boolean any = mod.get().text().contains("dependencies");
          List<Resolved> found = any ? resolve(root) : List.of();
          return new Resolution(root, found, leftOut, request.mounts().values(), packages.check());
        }
        if (path.isEmpty()) {
          return new Resolution(null, List.of(), List.of(), List.of(), packages.check());
        }
      }
    } catch (DamagedCopyException e) {
      throw SourceException.unavailable(String.valueOf(e.getMessage()));
    } catch (UncheckedIOException e) {
      throw SourceException.invalid(String.valueOf(e.getMessage()));
    }
  }

  private List<Resolved> resolve(Mount root) {
    List<Requirement> direct =
        ModFile.read(root, root.tree()::label).orElseThrow().requirements(registry);
    if (direct.isEmpty()) {
      return List.of();
    }
    var lock = new Lock(root);
    Map<String, Requirement> chosen = Map.of();
    for (int round = 0; round < MAX_ROUNDS; round++) {
      Map<String, Choice> choices = walk(direct, chosen, root, lock);
      Map<String, Requirement> next = new LinkedHashMap<>();
      choices.forEach((name, choice) -> next.put(name, choice.best()));
      if (next.equals(chosen) && !downloadOne(next, lock)) {
        choices.values().forEach(Choice::requireNoRival);
        return next.values().stream().flatMap(wanted -> outcome(wanted).stream()).toList();
      }
      chosen = next;
    }
    throw TomlFile.error(
        direct.getFirst().place(), "the versions of the dependencies never settle");
  }

  private Map<String, Choice> walk(
      List<Requirement> direct, Map<String, Requirement> chosen, Mount root, Lock lock) {
    record Step(Requirement wanted, int depth) {}
    Map<String, Choice> choices = new LinkedHashMap<>();
    Deque<Step> queue = new ArrayDeque<>();
    direct.forEach(wanted -> queue.add(new Step(wanted, 0)));
    while (!queue.isEmpty()) {
      Step step = queue.remove();
      Requirement wanted = lock.pin(step.wanted());
      Choice choice = choices.get(wanted.importName());
      if (choice != null) {
        choice.consider(wanted, step.depth());
        continue;
      }
      if (choices.size() == MAX_PACKAGES) {
        throw TomlFile.error(
            wanted.place(), "there are more than " + MAX_PACKAGES + " dependencies");
      }
      choices.put(wanted.importName(), new Choice(wanted, step.depth()));
      Requirement current = chosen.getOrDefault(wanted.importName(), wanted);
      if (!met.containsKey(current)) {
        meet(current, () -> packages.nearby(current, root, lock));
      }
      needs
          .getOrDefault(current, List.of())
          .forEach(need -> queue.add(new Step(need, step.depth() + 1)));
    }
    return choices;
  }

  private boolean downloadOne(Map<String, Requirement> chosen, Lock lock) {
    for (Requirement wanted : chosen.values()) {
      if (met.getOrDefault(wanted, Optional.empty()).isEmpty() && !failures.containsKey(wanted)) {
        meet(wanted, () -> Optional.of(packages.download(wanted, lock)));
        return true;
      }
    }
    return false;
  }

  /** Records an attempt. A failure counts only if its requirement is chosen in the end. */
  private void meet(Requirement wanted, Supplier<Optional<Resolved>> attempt) {
    met.put(wanted, Optional.empty());
    try {
      Optional<Resolved> found = attempt.get();
      found
          .flatMap(Resolved::modFile)
          .ifPresent(mod -> needs.put(wanted, mod.requirements(registry)));
      met.put(wanted, found);
    } catch (SourceException e) {
      failures.put(wanted, wanted.blame(e));
    }
  }

  private Optional<Resolved> outcome(Requirement wanted) {
    SourceException failure = failures.get(wanted);
    if (failure != null) {
      if (!request.options().contains(DependencyRequest.Option.PARTIAL)) {
        throw failure;
      }
      leftOut.add(failure);
    }
    return met.getOrDefault(wanted, Optional.empty());
  }
}
