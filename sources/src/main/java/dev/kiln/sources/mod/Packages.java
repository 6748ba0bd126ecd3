package dev.kiln.sources.mod;

import dev.kiln.engine.diagnostic.Place;
import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.Tree;
import dev.kiln.engine.tree.TreePaths;
import dev.kiln.sources.fetch.Fetched;
import dev.kiln.sources.fetch.Remote;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.fetch.SourceLimits;
import dev.kiln.sources.mod.DependencyRequest.Option;
import dev.kiln.sources.remote.Remotes;
import dev.kiln.sources.store.Archives;
import dev.kiln.sources.store.Cache;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Meets one requirement at a time: from a mount, a path, {@code vendor/}, a cache or the remote.
 */
public final class Packages {
  private final DependencyRequest request;
  private final Remotes remotes;
  private final SumCheck check;
  private final @Nullable Mount downloads;

  public Packages(
      DependencyRequest request, Remotes remotes, Cache cache, @Nullable Mount downloads) {
    this.request = request;
    this.remotes = remotes;
    check = new SumCheck(request, remotes, cache);
    this.downloads = downloads;
  }

  SumCheck check() {
    return check;
  }

  /** Returns a package, if that takes no request. */
  Optional<Resolved> nearby(Requirement wanted, Mount root, Lock lock) {
    Mount given =
        request.mounts().getOrDefault(wanted.importName(), request.mounts().get(wanted.name()));
    if (given != null) {
      return Optional.of(new Resolved(wanted, given, given, modFile(wanted, given), "", ""));
    }
    return switch (wanted.origin()) {
      case Requirement.Local local -> Optional.of(select(wanted, locate(local), "", ""));
      case Requirement.Download download ->
          vendored(wanted, root).or(() -> cached(wanted, download.remote(), lock));
    };
  }

  /** Returns a package from its remote. */
  Resolved download(Requirement wanted, Lock lock) {
    Remote remote = ((Requirement.Download) wanted.origin()).remote();
    if (request.options().contains(Option.OFFLINE)) {
      remotes
          .cached(remote, request.keychain())
          .ifPresent(stale -> verify(select(wanted, stale), lock));
      throw offline(wanted, remote);
    }
    return verify(
        select(wanted, remotes.fetch(remote, request.keychain(), request.maxAge())), lock);
  }

  /** Returns the package that some fields of a dependency name. No lock has a say in it. */
  public Found find(String name, Map<String, String> fields, DefaultRegistry registry) {
    Requirement wanted =
        ModFile.requirement(request.program(), name, fields, registry, new Place("", 1, 1, 1, ""));
    return switch (wanted.origin()) {
      case Requirement.Local local -> new Found(select(wanted, locate(local), "", ""), "");
      case Requirement.Download(Remote remote, _) -> {
        Fetched fetched =
            request.options().contains(Option.OFFLINE)
                ? remotes
                    .cached(remote, request.keychain())
                    .orElseThrow(() -> offline(wanted, remote))
                : remotes.fetch(remote, request.keychain(), request.maxAge());
        yield new Found(select(wanted, fetched), fetched.revision());
      }
    };
  }

  private static SourceException offline(Requirement wanted, Remote remote) {
    return SourceException.unavailable(
        (remote.address() + " " + wanted.ref()).strip()
            + " is neither vendored nor cached, and --offline forbids a download");
  }

  private Optional<Resolved> vendored(Requirement wanted, Mount root) {
    return request.options().contains(Option.NO_VENDOR)
        ? Optional.empty()
        : unpacked(wanted, new Mount(root.tree(), TreePaths.join(root.path(), "vendor")));
  }

  private Optional<Resolved> cached(Requirement wanted, Remote remote, Lock lock) {
    // What floats, or is locked anew, is asked for again, unless the lock pins its content.
    boolean renew =
        request.options().contains(Option.FRESH)
            || request.options().containsAll(List.of(Option.NO_VENDOR, Option.NO_SUM_CHECK));
    if ((wanted.floating() || renew)
        && check.expected(wanted, lock).isEmpty()
        && !request.options().contains(Option.OFFLINE)) {
      return Optional.empty();
    }
    // Kiln's sum is of what the remote gives, and kcl keeps more than that in its folders.
    boolean exact =
        request.options().contains(Option.EXTEND_LOCK)
            && !request.options().contains(Option.OFFLINE)
            && lock.has(wanted);
    return remotes
        .cached(remote, request.keychain())
        .flatMap(fetched -> accepted(select(wanted, fetched), lock))
        .or(() ->
            downloads == null || exact
                ? Optional.empty()
                : unpacked(wanted, downloads).flatMap(found -> accepted(found, lock)));
  }

  private Optional<Resolved> unpacked(Requirement wanted, Mount store) {
    return TreePaths.resolve(store.path(), Resolved.folderName(wanted, wanted.ref()))
        .filter(path -> TreePaths.within(store.path(), path))
        .filter(path -> !store.tree().folder(path).orElse(List.of()).isEmpty())
        .map(path -> select(wanted, new Mount(store.tree(), path), wanted.ref(), ""));
  }

  private static Mount locate(Requirement.Local local) {
    Tree tree = local.from().tree();
    String path =
        TreePaths.resolve(local.from().path(), local.path().replace('\\', '/'))
            .orElseThrow(
                () -> SourceException.invalid("the path `" + local.path() + "` leaves its source"));
    if (tree.folder(path).isPresent()) {
      return new Mount(tree, path);
    }
    Blob archive =
        tree.file(path)
            .orElseThrow(
                () -> SourceException.invalid("there is no folder `" + tree.label(path) + "`"));
    return new Mount(Archives.unpack(archive.bytes(), SourceLimits.DEFAULT), "");
  }

  private Resolved select(Requirement wanted, Fetched fetched) {
    boolean newest = wanted.floating() && fetched.revision().contains("@sha256:");
    String ref = newest ? fetched.revision().split("@", 2)[0] : wanted.ref();
    return select(wanted, new Mount(fetched.tree(), ""), ref, fetched.digest());
  }

  private Resolved select(Requirement wanted, Mount whole, String ref, String digest) {
    Mount folder = new PackageSearch(each -> modFile(wanted, each)).find(wanted, whole);
    return new Resolved(wanted, folder, whole, modFile(wanted, folder), ref, digest);
  }

  private Optional<ModFile> modFile(Requirement wanted, Mount folder) {
    Tree own = request.program().tree();
    UnaryOperator<String> labeller =
        folder.tree().equals(own)
            ? own::label
            : _ -> "@" + wanted.importName() + "/" + ModFile.NAME;
    return ModFile.read(folder, labeller);
  }

  private Resolved verify(Resolved found, Lock lock) {
    return admit(found, check.judge(found, lock));
  }

  private Optional<Resolved> accepted(Resolved found, Lock lock) {
    SumCheck.Verdict verdict = check.judge(found, lock);
    return verdict instanceof SumCheck.Refused
        ? Optional.empty()
        : Optional.of(admit(found, verdict));
  }

  private Resolved admit(Resolved found, SumCheck.Verdict verdict) {
    return switch (verdict) {
      case SumCheck.Accepted _ -> found;
      case SumCheck.Refused(String why) -> throw SourceException.invalid(why);
      case SumCheck.Partly(CoveredTree tree) -> {
        // Its kcl.mod is read again, so that its path dependencies are in this tree too.
        Requirement wanted = found.requirement();
        var mount = new Mount(tree, found.mount().path());
        yield new Resolved(
            wanted, mount, found.whole(), modFile(wanted, mount), found.ref(), found.digest());
      }
    };
  }
}
