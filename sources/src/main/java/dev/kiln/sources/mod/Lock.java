package dev.kiln.sources.mod;

import dev.kiln.engine.diagnostic.Place;
import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.TreePaths;
import dev.kiln.sources.fetch.Address;
import dev.kiln.sources.fetch.Ref;
import dev.kiln.sources.fetch.Remote;
import dev.kiln.sources.mod.Requirement.Download;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A {@code kcl.mod.lock}. An entry counts only for the version that {@code kcl.mod} asks for. */
final class Lock {
  static final String NAME = "kcl.mod.lock";

  private final @Nullable TomlFile toml;

  Lock(Mount root) {
    String path = TreePaths.join(root.path(), NAME);
    toml =
        root.tree()
            .file(path)
            .map(blob -> new TomlFile(root.tree().label(path), blob))
            .orElse(null);
  }

  /** Gives a registry package that names no version the one that is locked. */
  Requirement pin(Requirement wanted) {
    String tag = field(wanted, "oci_tag");
    if (!tag.isEmpty()
        && wanted.floating()
        && wanted.origin() instanceof Download(Remote.Oci oci, boolean hostless)) {
      var origin = new Download(new Remote.Oci(oci.url(), Ref.tag(tag), oci.insecure()), hostless);
      return new Requirement(
          wanted.name(), origin, wanted.packageName(), wanted.version(), wanted.place());
    }
    return wanted;
  }

  /** Returns the sums that a download must have. */
  Sums sums(Requirement wanted) {
    return has(wanted) ? new Sums(field(wanted, "sum"), field(wanted, "kiln_sum")) : Sums.NONE;
  }

  /** Tells whether there is an entry for this very version. */
  boolean has(Requirement wanted) {
    boolean fromGit = !field(wanted, "url").isEmpty();
    String ref =
        field(wanted, "oci_tag")
            + field(wanted, "git_tag")
            + field(wanted, "commit")
            + field(wanted, "branch");
    return wanted.origin() instanceof Download(Remote remote, _)
        && fromGit == remote instanceof Remote.Git
        && wanted.ref().equals(ref.isEmpty() && !fromGit ? field(wanted, "version") : ref);
  }

  private String field(Requirement wanted, String key) {
    if (toml == null
        || !(toml.table("dependencies").get(wanted.name()) instanceof Map<?, ?> entry)) {
      return "";
    }
    if (entry.get(key) instanceof String text) {
      return text;
    }
    if (!entry.containsKey(key)) {
      return "";
    }
    Place place = toml.place("dependencies", wanted.name());
    return TomlFile.text(entry, key, place);
  }

  /** Returns the text of a lock for some packages: what {@code kcl} writes, and Kiln's sums. */
  static String text(Collection<Resolved> packages, Function<Resolved, Sums> sums) {
    var text = new StringBuilder(packages.isEmpty() ? "" : "[dependencies]\n");
    for (Resolved each :
        packages.stream().sorted(Comparator.comparing(p -> p.requirement().name())).toList()) {
      String name = each.requirement().name();
      text.append("  [dependencies.").append(TomlText.key(name)).append("]\n");
      fields(each, sums.apply(each))
          .forEach((key, value) -> {
            if (!value.isEmpty()) {
              text.append("    ")
                  .append(key)
                  .append(" = ")
                  .append(TomlText.quote(value))
                  .append('\n');
            }
          });
    }
    return text.toString();
  }

  private static Map<String, String> fields(Resolved resolved, Sums sums) {
    Requirement wanted = resolved.requirement();
    String version = resolved.modFile().map(mod -> mod.about("version")).orElse("");
    version = version.isEmpty() ? resolved.ref() : version;
    Map<String, String> fields = new LinkedHashMap<>();
    fields.put("name", wanted.name());
    fields.put("full_name", wanted.name() + "_" + version);
    fields.put("version", version);
    if (!(wanted.origin() instanceof Download(Remote remote, boolean hostless))) {
      return fields;
    }
    fields.put("sum", sums.kcl());
    fields.put("kiln_sum", sums.kiln());
    Address address = remote.address();
    if (remote instanceof Remote.Oci) {
      fields.put("reg", hostless ? "" : address.authority());
      fields.put("repo", address.path().substring(1));
      fields.put("oci_tag", resolved.ref());
    } else {
      fields.put("url", remote.url());
      Ref.Kind kind = remote.ref().kind();
      fields.put(
          kind == Ref.Kind.TAG ? "git_tag" : kind == Ref.Kind.COMMIT ? "commit" : "branch",
          wanted.ref());
      fields.put("package", wanted.packageName());
    }
    return fields;
  }
}
