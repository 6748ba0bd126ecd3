package dev.kiln.operator.render;

import dev.kiln.crds.KclSourceSpec;
import dev.kiln.crds.Source;
import dev.kiln.sources.fetch.Ref;
import dev.kiln.sources.fetch.Remote;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The remote that a {@link Source} names by itself: git, OCI or a chart. */
public final class Remotes {
  private Remotes() {}

  /** Returns the remote of a source, if it names one. */
  public static Optional<Remote> of(Source source) {
    Source.Git git = source.git();
    Source.Oci oci = source.oci();
    Source.Helm helm = source.helm();
    if (helm != null) {
      String version = Objects.requireNonNullElse(helm.version(), "*");
      return Optional.of(new Remote.Chart(helm.url(), helm.chart(), version, helm.insecure()));
    } else if (git != null) {
      return Optional.of(new Remote.Git(git.url(), ref(git.ref()), git.recurseSubmodules()));
    }
    return oci == null
        ? Optional.empty()
        : Optional.of(new Remote.Oci(oci.url(), ref(oci.ref()), oci.insecure()));
  }

  private static Ref ref(Source.@Nullable GitRef ref) {
    return ref == null
        ? Ref.DEFAULT
        : ref.commit() != null
            ? Ref.commit(ref.commit())
            : ref.semver() != null
                ? Ref.semver(ref.semver(), Objects.requireNonNullElse(ref.tagPrefix(), ""))
                : ref.tag() != null
                    ? Ref.tag(ref.tag())
                    : ref.branch() != null ? Ref.branch(ref.branch()) : Ref.DEFAULT;
  }

  private static Ref ref(Source.@Nullable OciRef ref) {
    return ref == null
        ? Ref.DEFAULT
        : ref.digest() != null
            ? Ref.digest(ref.digest())
            : ref.semver() != null
                ? Ref.semver(ref.semver())
                : ref.tag() != null ? Ref.tag(ref.tag()) : Ref.DEFAULT;
  }

  /** Returns the part of a revision that names its content, without the branch or tag. */
  public static String content(@Nullable String revision) {
    return revision == null ? "" : revision.substring(revision.lastIndexOf('@') + 1);
  }

  /** Returns a remote that stays at a revision, if the revision is of its kind. */
  static Remote pin(Remote remote, String revision) {
    String id = content(revision);
    return switch (remote) {
      case Remote.Git git when id.startsWith("sha1:") ->
          new Remote.Git(
              git.url(), Ref.commit(id.substring("sha1:".length())), git.recurseSubmodules());
      case Remote.Oci oci when id.startsWith("sha256:") ->
          new Remote.Oci(oci.url(), Ref.digest(id), oci.insecure());
      default -> remote;
    };
  }

  /** Tells whether two sources of one repository ask for the same branch, tag or range. */
  public static boolean followTheSameRef(Source one, Source other) {
    return of(one).map(Remote::ref).equals(of(other).map(Remote::ref));
  }

  /** Returns the name of a source's repository, as {@link #repository(String)} gives it. */
  public static Optional<String> repository(Source source) {
    return of(source).map(remote -> repository(remote.url()));
  }

  /**
   * Returns a test of whether a spec has one of some repositories, as its source or as a mount. It
   * serves one thread.
   */
  public static Predicate<KclSourceSpec> usesAnyOf(Set<String> repositories) {
    Map<String, Boolean> urls = new HashMap<>();
    return spec ->
        Stream.concat(
                Stream.of(spec.source()), spec.mounts().stream().map(KclSourceSpec.Mount::source))
            .flatMap(source -> of(source).stream())
            .anyMatch(remote ->
                urls.computeIfAbsent(remote.url(), url -> repositories.contains(repository(url))));
  }

  /** Returns {@code host/path}, which is the same over every protocol, user and port. */
  public static String repository(String url) {
    String name =
        url.contains("://") ? url.substring(url.indexOf("://") + 3) : url.replaceFirst(":/?", "/");
    return name.replaceFirst("^[^/]*@", "")
        .replaceFirst("^([^/]*):[0-9]+/", "$1/")
        .replaceFirst("(\\.git)?/*$", "")
        .toLowerCase(Locale.ROOT);
  }
}
