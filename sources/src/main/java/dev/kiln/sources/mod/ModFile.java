package dev.kiln.sources.mod;

import dev.kiln.engine.diagnostic.Place;
import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.TreePaths;
import dev.kiln.sources.fetch.Ref;
import dev.kiln.sources.fetch.Remote;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.mod.Requirement.Download;
import dev.kiln.sources.mod.Requirement.Origin;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** A package's {@code kcl.mod}. */
final class ModFile {
  static final String NAME = "kcl.mod";

  private final Mount folder;
  private final TomlFile toml;

  private ModFile(Mount folder, TomlFile toml) {
    this.folder = folder;
    this.toml = toml;
  }

  /** Reads the file of a folder, if it has one. The labeller names paths in messages. */
  static Optional<ModFile> read(Mount folder, UnaryOperator<String> labeller) {
    String path = TreePaths.join(folder.path(), NAME);
    Optional<Blob> blob = folder.tree().file(path);
    return blob.map(content -> new ModFile(folder, new TomlFile(labeller.apply(path), content)));
  }

  /** Returns a string of {@code [package]}, or nothing. */
  String about(String key) {
    return toml.table("package").get(key) instanceof String text ? text : "";
  }

  /** Tells whether {@code kcl} publishes only some of the files in the package's folder. */
  boolean selectsFiles() {
    Map<?, ?> about = toml.table("package");
    return about.containsKey("include") || about.containsKey("exclude");
  }

  /** Returns the patterns of {@code include} or {@code exclude}. */
  List<String> patterns(String key) {
    return switch (toml.table("package").get(key)) {
      case null -> List.of();
      case List<?> all when all.stream().allMatch(String.class::isInstance) ->
          all.stream().map(Object::toString).toList();
      default -> throw TomlFile.error(place(key), "`" + key + "` must be a list of strings");
    };
  }

  /** Returns the line of a key of {@code [package]}. */
  Place place(String key) {
    return toml.place("package", key);
  }

  /** Returns the {@code path} of each dependency that has one, by its line. */
  Map<Place, String> paths() {
    Map<Place, String> paths = new LinkedHashMap<>();
    toml.table("dependencies")
        .forEach((key, value) -> {
          if (value instanceof Map<?, ?> fields && fields.get("path") instanceof String path) {
            paths.put(toml.place("dependencies", key.toString()), path.replace('\\', '/'));
          }
        });
    return paths;
  }

  List<Requirement> requirements(DefaultRegistry registry) {
    List<Requirement> all = new ArrayList<>();
    toml.table("dependencies")
        .forEach((key, value) -> {
          String name = key.toString();
          Place place = toml.place("dependencies", name);
          try {
            Requirement requirement = requirement(folder, name, value, registry, place);
            if (all.stream()
                .anyMatch(other -> other.importName().equals(requirement.importName()))) {
              throw SourceException.invalid(
                  "another is also imported as `" + requirement.importName() + "`");
            }
            all.add(requirement);
          } catch (SourceException e) {
            throw TomlFile.error(place, "dependency `" + name + "`: " + e.getMessage());
          }
        });
    return all;
  }

  /** Reads one dependency of the package in a folder. */
  static Requirement requirement(
      Mount folder, String name, Object value, DefaultRegistry registry, Place place) {
    if (!name.matches("\\w[\\w.-]*")) {
      throw SourceException.invalid("a name has only letters, digits, `_`, `-` and `.`");
    }
    Map<?, ?> table =
        switch (value) {
          case String version -> Map.of("version", version);
          case Map<?, ?> fields -> fields;
          default -> throw SourceException.invalid("give a version in quotes, or a table");
        };
    UnaryOperator<String> field = key -> TomlFile.text(table, key, place);
    List<String> origins =
        Stream.of("path", "git", "oci", "repo").filter(table::containsKey).toList();
    if (origins.size() > 1
        || (origins.isEmpty() && !table.containsKey("version") && !table.containsKey("package"))) {
      throw SourceException.invalid("give a version, or exactly one of `path`, `git` and `oci`");
    }
    String packageName = field.apply("package");
    String version = field.apply("version");
    if (origins.isEmpty()) {
      Remote remote =
          oci(registry.urlOf(packageName.isEmpty() ? name : packageName), version, registry);
      // The version is the tag here, and selects nothing within the artifact.
      return new Requirement(name, new Download(remote, false), "", "", place);
    }
    String tag =
        field.apply("tag").isEmpty() && packageName.isEmpty() ? version : field.apply("tag");
    Origin origin =
        switch (origins.getFirst()) {
          case "path" -> new Requirement.Local(folder, field.apply("path"));
          case "git" ->
              new Download(new Remote.Git(field.apply("git"), gitRef(field), true), false);
          case "oci" -> new Download(oci(field.apply("oci"), tag, registry), false);
          default -> {
            String host = field.apply("reg").isEmpty() ? registry.host() : field.apply("reg");
            yield new Download(
                oci("oci://" + host + "/" + field.apply("repo"), tag, registry),
                field.apply("reg").isEmpty());
          }
        };
    return new Requirement(name, origin, packageName, version, place);
  }

  private static Remote oci(String url, String tag, DefaultRegistry registry) {
    String[] parts = url.split("\\?tag=", 2);
    String wanted = tag.isEmpty() && parts.length > 1 ? parts[1] : tag;
    return registry.remote(parts[0], wanted.isEmpty() ? Ref.semver("*") : Ref.tag(wanted));
  }

  private static Ref gitRef(UnaryOperator<String> field) {
    List<Ref> refs =
        Stream.of(
                Ref.tag(field.apply("tag")),
                Ref.commit(field.apply("commit")),
                Ref.branch(field.apply("branch")))
            .filter(ref -> !ref.value().isEmpty())
            .toList();
    if (refs.size() > 1) {
      throw SourceException.invalid("give only one of `tag`, `commit` and `branch`");
    }
    return refs.isEmpty() ? Ref.DEFAULT : refs.getFirst();
  }
}
