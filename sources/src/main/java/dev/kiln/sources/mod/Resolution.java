package dev.kiln.sources.mod;

import dev.kiln.engine.tree.Mount;
import dev.kiln.sources.fetch.Digests;
import dev.kiln.sources.fetch.SourceException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The packages that were chosen for a program. */
public final class Resolution {
  private final @Nullable Mount root;
  private final List<Resolved> packages;
  private final List<SourceException> failures;
  private final Collection<Mount> mounted;
  private final SumCheck check;

  Resolution(
      @Nullable Mount root,
      List<Resolved> packages,
      List<SourceException> failures,
      Collection<Mount> mounted,
      SumCheck check) {
    this.failures = List.copyOf(failures);
    this.check = check;
    this.mounted = mounted;
    this.root = root;
    this.packages = packages;
  }

  /** Returns the folder of the program's {@code kcl.mod}, if it has one. */
  public Optional<Mount> root() {
    return Optional.ofNullable(root);
  }

  /** Returns why packages are missing, which only a {@code PARTIAL} request allows. */
  public List<SourceException> failures() {
    return failures;
  }

  public Dependencies dependencies() {
    Map<String, Mount> mounts = new LinkedHashMap<>();
    List<String> digests = new ArrayList<>();
    boolean floating = false;
    for (Resolved each : packages) {
      mounts.put(each.requirement().importName(), each.mount());
      if (!each.digest().isEmpty()) {
        digests.add(each.requirement().name() + " " + each.digest() + " " + each.mount().path());
        floating |= each.requirement().floating();
      }
    }
    String digest = digests.isEmpty() ? "" : Digests.key(digests.toArray(String[]::new));
    return new Dependencies(Collections.unmodifiableMap(mounts), digest, floating);
  }

  /**
   * Writes the downloaded packages to {@code vendor/}, and the lock. If a mount stands in for a
   * package, these are not the packages that {@code kcl.mod} asks for, so the lock stays as it is.
   *
   * @param folder where {@link #root} is on disk
   * @return the folders that were written, relative to it
   * @throws SourceException if that would lose an edit in {@code vendor/}
   */
  public List<String> vendor(Path folder) throws IOException {
    if (root == null) {
      return List.of();
    }
    var vendor = new Vendor(root, folder, check.has(DependencyRequest.Option.OVERWRITE));
    List<Resolved> own = packages.stream().filter(each -> !mounted.contains(each.mount())).toList();
    if (own.size() < packages.size()) {
      return vendor.write(own, null);
    }
    return vendor.write(own, this::lock);
  }

  /** Returns the text of the lock for these packages. */
  public String lock() {
    var old = new Lock(root().orElseThrow());
    return Lock.text(packages, each -> check.recorded(each, old));
  }
}
