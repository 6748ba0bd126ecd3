package dev.kiln.tools.mod;

import dev.kiln.sources.fetch.Address;
import dev.kiln.sources.mod.DefaultRegistry;
import dev.kiln.sources.mod.Found;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A package as {@code kcl mod}'s arguments name it. What is not given is empty.
 *
 * @param location its URL or path; none on the default registry
 * @param name its name on the default registry, or among the packages at its location
 * @param version the version that goes with that name
 * @param refKey {@code tag}, {@code commit} or {@code branch}
 */
public record PackageReference(
    Origin origin, String location, String name, String version, String refKey, String ref) {
  /** Where a package is. */
  public enum Origin {
    REGISTRY,
    OCI,
    GIT,
    PATH;

    private String key() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** Tells whether a text can be the name of a dependency. */
  public static boolean isName(String text) {
    return text.matches("\\w[\\w.-]*");
  }

  /** Returns this with another URL or path. */
  public PackageReference at(String newLocation) {
    return new PackageReference(origin, newLocation, name, version, refKey, ref);
  }

  /** Returns this with the tag or commit that was found, if it left that open. */
  public PackageReference pinned(Found found, DefaultRegistry registry) {
    if (origin == Origin.REGISTRY
        && !(states(found, "name", name) && states(found, "version", found.ref()))) {
      // kcl takes a bare version only if the package has that name and version, and a URL always.
      return new PackageReference(Origin.OCI, registry.urlOf(name), "", "", "tag", found.ref());
    }
    if (!ref.isEmpty() || origin == Origin.PATH) {
      return this;
    }
    return origin == Origin.GIT
        ? new PackageReference(origin, location, name, version, "commit", found.commit())
        : new PackageReference(origin, location, name, version, "tag", found.ref());
  }

  private static boolean states(Found found, String key, String expected) {
    return found.about(key).isEmpty() || found.about(key).equals(expected);
  }

  /** Returns the name that a package gets as a dependency, unless the user chooses one. */
  public String nameOf(Found found) {
    String own = name.isEmpty() ? found.about("name") : name;
    return own.isEmpty()
        ? location
            .replaceFirst("(\\.git|\\.tar|\\.tgz|\\.tar\\.gz)?/*$", "")
            .replaceFirst("^.*[/:]", "")
        : own;
  }

  /** Returns the fields of a dependency in {@code kcl.mod} that has this key. */
  public Map<String, String> fields(String key) {
    Map<String, String> fields = new LinkedHashMap<>();
    if (origin == Origin.REGISTRY) {
      fields.put("package", key.equals(name) ? "" : name);
      fields.put("version", ref);
    } else {
      fields.put(origin.key(), location);
      fields.put(refKey, ref);
      fields.put("package", name);
      fields.put("version", version);
    }
    // An empty version asks the default registry for the highest one.
    fields
        .entrySet()
        .removeIf(field ->
            field.getValue().isEmpty()
                && !(origin == Origin.REGISTRY && field.getKey().equals("version")));
    return fields;
  }

  /** Returns the folder that {@code kcl mod pull} puts this package in. */
  public String pulledFolder(DefaultRegistry registry) {
    Address address = Address.parse(origin == Origin.REGISTRY ? registry.urlOf(name) : location);
    return Stream.of(
            origin == Origin.GIT ? "git" : "oci",
            address.authority(),
            address.path(),
            ref,
            name,
            version)
        .flatMap(part -> Stream.of(part.split("/", -1)))
        .filter(part -> !part.matches("\\.{0,2}"))
        .collect(Collectors.joining("/"));
  }
}
