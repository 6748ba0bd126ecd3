package dev.kiln.operator.render;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceSpec;
import dev.kiln.crds.KclSourceSpec.ArgumentsFrom;
import dev.kiln.crds.Reason;
import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.Tree;
import dev.kiln.engine.tree.TreePaths;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.sources.Sources;
import dev.kiln.sources.fetch.Digests;
import dev.kiln.sources.fetch.Fetched;
import dev.kiln.sources.fetch.Keychain;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.mod.Dependencies;
import dev.kiln.sources.mod.DependencyRequest;
import dev.kiln.sources.sops.Decryption;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Gathers the {@link Program} of one spec, once. */
public final class Loader {
  /** The revision of a tree that takes the place of the source. */
  private static final String LOCAL = "local";

  private final Sources sources;
  private final KclSourceSpec spec;
  private final References references;
  private final Lookups.Reader lookups;
  private final String home;
  private final List<String> digests = new ArrayList<>();
  private Keychain fallback = Keychain.NONE;
  private Route route = Route.DIRECT;
  private Redactor redactor = Redactor.NONE;
  private Duration maxAge = Duration.ZERO;
  private @Nullable Tree replacement;
  private @Nullable String pinned;
  private @Nullable Decryption ownKeys;
  private @Nullable String revision;

  public Loader(Sources sources, KclSource source, References references, Lookups.Reader lookups) {
    this.sources = sources;
    spec = source.getSpec();
    home = source.getMetadata().getNamespace();
    this.lookups = lookups;
    this.references = references;
  }

  /** Accepts a remote's answer of this age. By default each remote is asked. */
  public Loader maxAge(Duration age) {
    maxAge = age;
    return this;
  }

  /** Uses a tree, such as a working folder, in the place of {@code spec.source}. */
  public Loader replaceSource(Tree tree) {
    replacement = tree;
    return this;
  }

  /** Fetches an earlier revision of a git or OCI {@code spec.source}. */
  public Loader pin(String earlier) {
    pinned = earlier;
    return this;
  }

  /** Reaches remotes in another way than directly. */
  public Loader route(Route other) {
    route = other;
    return this;
  }

  /** Uses these credentials where the spec names none: a user's own, in a command. */
  public Loader keychain(Keychain own) {
    fallback = own;
    return this;
  }

  /**
   * Decrypts with a user's own keys, in a command, in the place of the Secret that the spec names.
   */
  public Loader keys(Decryption own) {
    ownKeys = own;
    return this;
  }

  /** Returns the source's revision, if loading has come that far. */
  public @Nullable String revision() {
    return revision;
  }

  /** Returns the secrets that have been read so far. */
  public Redactor redactor() {
    return redactor;
  }

  /**
   * Fetches the source, its mounts, its dependencies, its arguments and its lookups.
   *
   * @throws FailureException if one of them cannot be had
   */
  public Program load() {
    try {
      return gather();
    } catch (SourceException e) {
      revision = revision == null ? e.revision() : revision;
      throw failure(e).exception();
    } catch (UncheckedIOException e) {
      throw Failure.temporary(
              Reason.SOURCE_UNAVAILABLE, "cannot read the source: " + e.getMessage())
          .exception();
    }
  }

  static Failure failure(SourceException e) {
    String message = String.valueOf(e.getMessage());
    Failure failure =
        switch (e.kind()) {
          case UNAVAILABLE -> Failure.temporary(Reason.SOURCE_UNAVAILABLE, message);
          case REFUSED, INVALID -> Failure.permanent(Reason.SOURCE_UNAVAILABLE, message);
          case UNVERIFIED -> Failure.permanent(Reason.VERIFICATION_FAILED, message);
          case TOO_LARGE -> Failure.permanent(Reason.LIMIT_EXCEEDED, message);
        };
    return e.place() == null ? failure : failure.at(e.place());
  }

  /** Fetches the tree of {@code spec.source} and nothing else, or throws what stops that. */
  public Tree sourceAlone() {
    return fetcher().fetch(spec.source(), pinned).tree();
  }

  private Fetcher fetcher() {
    return new Fetcher(
        sources, references, fallback, route, maxAge, secrets -> redactor = redactor.with(secrets));
  }

  private Program gather() {
    Fetcher fetcher = fetcher();
    Fetched main =
        replacement != null
            ? new Fetched(replacement, LOCAL, "")
            : fetcher.fetch(spec.source(), pinned);
    revision = main.revision();
    Mount folder = folder(main, spec.path(), "spec.path");
    Map<String, Mount> mounts = new LinkedHashMap<>();
    for (KclSourceSpec.Mount mount : spec.mounts()) {
      String subject = "the mount `" + mount.name() + "`";
      try {
        mounts.put(
            mount.name(),
            folder(fetcher.fetch(mount.source(), null), mount.path(), "the path of " + subject));
      } catch (SourceException e) {
        throw e.within(subject);
      }
    }
    Dependencies dependencies =
        sources.dependencies(
            new DependencyRequest(folder, mounts, fetcher.keychain(), maxAge, Set.of()));
    digests.add(dependencies.digest());

    var arguments = new Arguments(references);
    for (ArgumentsFrom from : spec.argumentsFrom()) {
      redactor = redactor.with(arguments.add(from));
    }
    Keys keys = keys();
    JsonNode own = spec.arguments();
    Values values =
        arguments.with(
            new Lookups(lookups, home)
                .read(
                    spec.lookups(), name -> arguments.has(name) || (own != null && own.has(name))),
            keys.digest());
    redactor = redactor.with(values.lookedUpSecrets());
    return new Program(
            main.tree(),
            main.revision(),
            mounts,
            dependencies.mounts(),
            values,
            redactor,
            Digests.key(digests.toArray(String[]::new)),
            fetcher.polled() || dependencies.floating() || !spec.lookups().isEmpty())
        .with(keys.decryption());
  }

  private Keys keys() {
    var asked = spec.decryption();
    if (asked == null) {
      return Keys.NONE;
    }
    return ownKeys != null ? new Keys(ownKeys, "") : Keys.of(references, asked.secretRef().name());
  }

  private Mount folder(Fetched fetched, String path, String subject) {
    String normal =
        TreePaths.normalize(path)
            .filter(inside -> fetched.tree().isFolder(inside))
            .orElseThrow(() ->
                SourceException.invalid(
                    "%s `%s` is not a folder of %s".formatted(subject, path, describe(fetched))));
    digests.add(fetched.digest());
    return new Mount(fetched.tree(), normal);
  }

  private static String describe(Fetched fetched) {
    return fetched.revision().equals(LOCAL)
        ? "--source, which must be the root of the source, and not the program's folder in it"
        : "the source at " + fetched.revision();
  }
}
