package dev.kiln.cli.plan;

import dev.kiln.crds.KclSourceSpec;
import dev.kiln.crds.Source;
import dev.kiln.engine.tree.Tree;
import dev.kiln.operator.render.Remotes;
import dev.kiln.operator.render.Route;
import dev.kiln.sources.Sources;
import dev.kiln.sources.fetch.Address;
import dev.kiln.sources.fetch.Fetched;
import dev.kiln.sources.fetch.Keychain;
import dev.kiln.sources.fetch.Ref;
import dev.kiln.sources.fetch.Remote;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.git.WorkingCopy;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** The repository under review, whose files come from the checkout wherever that has them. */
public final class Repository {
  /** Sources of one remote share its answer, for as long as a plan may take. */
  static final Duration MAX_AGE = Duration.ofMinutes(10);

  private final WorkingCopy checkout;
  private final String url;
  private final String present;
  private final Logins logins = new Logins();
  private final Map<List<String>, Supplier<Tree>> trees = new ConcurrentHashMap<>();
  private final Map<String, Optional<String>> commits = new ConcurrentHashMap<>();

  /** Takes a checkout, and the URL by which KclSources name it. */
  public Repository(WorkingCopy checkout, String url) {
    this.checkout = checkout;
    this.url = url;
    present = checkout.presentCommit();
  }

  /** Returns the id that stands for the checkout's files as they are. */
  String present() {
    return present;
  }

  /** Returns the URL without any login. */
  public String name() {
    return Remotes.repository(url);
  }

  /** Tells whether a spec takes its program, or a mount, from this repository. */
  public boolean isUsedBy(KclSourceSpec spec) {
    return Specs.sources(spec).anyMatch(this::is);
  }

  /** Returns the branches of this repository that a spec follows. */
  Set<Ref> branches(KclSourceSpec spec) {
    return Specs.sources(spec)
        .filter(this::is)
        .flatMap(source -> Remotes.of(source).stream())
        .map(Remote::ref)
        .filter(ref -> ref.kind() == Ref.Kind.DEFAULT || ref.kind() == Ref.Kind.BRANCH)
        .collect(Collectors.toSet());
  }

  boolean is(Source source) {
    return source.git() != null && is(source.git().url());
  }

  /** SSH and HTTPS lead to one repository, but two ports of one protocol are two servers. */
  boolean is(String other) {
    if (!Remotes.repository(other).equals(name())) {
      return false;
    }
    try {
      Address ours = Address.parse(url);
      Address theirs = Address.parse(other);
      return !ours.scheme().equals(theirs.scheme()) || ours.port() == theirs.port();
    } catch (SourceException _) {
      return false;
    }
  }

  /** Lets logins go to the remotes that a spec names, if it is the base's. */
  void note(Placement placement) {
    if (placement.trusted()) {
      for (Source source : Specs.sources(placement.source().getSpec()).toList()) {
        try {
          Remotes.of(source).ifPresent(logins::name);
        } catch (SourceException _) {
          // The fetch reports a URL that is not valid.
        }
      }
    }
  }

  /** Returns the way by which a source reaches this repository and all other remotes. */
  Route route(Placement placement) {
    note(placement);
    return new Route() {
      @Override
      public Fetched fetch(Remote remote, Keychain keychain, Sources sources, Duration maxAge) {
        Function<Remote, Fetched> fetch =
            each ->
                sources.fetch(each, logins.forRemote(each, keychain, placement.trusted()), maxAge);
        return remote instanceof Remote.Git git && is(git.url())
            ? own(git, placement, fetch)
            : fetch.apply(remote);
      }

      @Override
      public Keychain forDependencies(Keychain keychain) {
        return logins.limit(keychain, placement.trusted());
      }
    };
  }

  /** A branch is at the side's commit. A tag, a range and any other commit stay where they are. */
  private Fetched own(Remote.Git git, Placement placement, Function<Remote, Fetched> fetch) {
    Ref ref = git.ref();
    String commit =
        switch (ref.kind()) {
          case DEFAULT, BRANCH -> placement.commit();
          case COMMIT ->
              ref.value().length() >= Specs.SHORT_COMMIT && present.startsWith(ref.value())
                  ? present
                  : ref.value();
          case TAG -> local("refs/tags/" + ref.value()).orElse(null);
          case SEMVER, DIGEST -> null;
        };
    if (commit == null) {
      return fetch.apply(git);
    }
    String name =
        ref.kind() == Ref.Kind.COMMIT || ref.kind() == Ref.Kind.DEFAULT ? "" : ref.value() + "@";
    Optional<String> here =
        commit.equals(present)
            ? Optional.of(present)
            : commit.matches("[0-9a-fA-F]{4,40}") ? local(commit) : Optional.empty();
    Fetched found =
        here.map(id -> new Fetched(tree(id, git, placement.trusted(), fetch), "sha1:" + id, id))
            .orElseGet(() ->
                fetch.apply(
                    new Remote.Git(git.url(), Ref.commit(commit), git.recurseSubmodules())));
    return new Fetched(found.tree(), name + Remotes.content(found.revision()), found.digest());
  }

  private Optional<String> local(String name) {
    return commits.computeIfAbsent(name, checkout::commit);
  }

  private Tree tree(
      String commit, Remote.Git git, boolean trusted, Function<Remote, Fetched> fetch) {
    var submodules =
        git.recurseSubmodules()
            ? new WorkingCopy.Submodules(git.url(), remote -> fetch.apply(remote).tree())
            : null;
    List<String> key =
        submodules == null ? List.of(commit) : List.of(commit, git.url(), String.valueOf(trusted));
    return trees
        .computeIfAbsent(
            key,
            _ -> {
              try {
                Tree tree = checkout.tree(commit.equals(present) ? null : commit, submodules);
                return () -> tree;
              } catch (SourceException e) {
                // Every source of the repository would else try again.
                return () -> {
                  throw e;
                };
              }
            })
        .get();
  }
}
