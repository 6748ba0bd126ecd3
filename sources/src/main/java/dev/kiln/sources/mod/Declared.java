package dev.kiln.sources.mod;

import dev.kiln.engine.tree.Mount;
import dev.kiln.sources.fetch.Remote;
import dev.kiln.sources.fetch.SourceException;
import java.util.List;
import java.util.Optional;

/** The dependencies that a package's own {@code kcl.mod} names. */
public final class Declared {
  private final List<Requirement> requirements;

  /**
   * Reads the package in a folder that has a {@code kcl.mod}.
   *
   * @throws SourceException if that file or the lock is not valid
   */
  public Declared(Mount folder, DefaultRegistry registry) {
    requirements = ModFile.read(folder, folder.tree()::label).orElseThrow().requirements(registry);
    var _ = new Lock(folder);
  }

  /** Returns the key of the dependency that is imported by the same name as this key would be. */
  public Optional<String> key(String name) {
    return named(name).map(Requirement::name);
  }

  /** Returns the URL that a dependency is downloaded from. */
  public Optional<String> url(String name) {
    return named(name)
        .flatMap(each ->
            each.origin() instanceof Requirement.Download(Remote remote, _)
                ? Optional.of(remote.address().toString())
                : Optional.empty());
  }

  /** Tells whether a dependency is the same package of the same repository in both. */
  public boolean agreesWith(Declared other, String name) {
    return url(name).equals(other.url(name))
        && named(name)
            .map(Requirement::packageName)
            .equals(other.named(name).map(Requirement::packageName));
  }

  private Optional<Requirement> named(String name) {
    return requirements.stream()
        .filter(each -> each.importName().equals(name.replace('-', '_')))
        .findFirst();
  }
}
