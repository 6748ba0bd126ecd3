package dev.kiln.sources.mod;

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
import dev.kiln.sources.store.Walk;
import java.util.ArrayList;
import java.util.List;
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
      throw SourceException.unavailable(
          (remote.address() + " " + wanted.ref()).strip()
              + " is neither vendored nor cached, and --offline forbids a download");
    }
    return verify(
        select(wanted, remotes.fetch(remote, request.keychain(), request.maxAge())), lock);
  }

  private Optional<Resolved> vendored(Requirement wanted, Mount root) {
    return request.options().contains(Option.NO_VENDOR)
        ? Optional.empty()
        : unpacked(wanted, new Mount(root.tree(), TreePaths.join(root.path(), "vendor")));
  }

  private Optional<Resolved> cached(Requirement wanted, Remote remote, Lock lock) {
    // What floats, or is vendored anew, is asked for again, unless the lock pins its content.
    boolean renew = request.options().containsAll(List.of(Option.NO_VENDOR, Option.NO_SUM_CHECK));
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

  /** Finds the package that is asked for in a repository or artifact, which may hold many. */
  private Resolved select(Requirement wanted, Mount whole, String ref, String digest) {
    Optional<ModFile> own = modFile(wanted, whole);
    String name = wanted.packageName();
    if (name.isEmpty() || (own.isPresent() && own.get().about("name").equals(name))) {
      return new Resolved(wanted, whole, whole, own, ref, digest);
    }
    List<String> versions = new ArrayList<>();
    for (Mount folder : packageFolders(whole)) {
      Optional<ModFile> mod = readable(wanted, folder).filter(m -> m.about("name").equals(name));
      if (mod.isPresent()) {
        if (wanted.version().isEmpty() || wanted.version().equals(mod.get().about("version"))) {
          return new Resolved(wanted, folder, whole, mod, ref, digest);
        }
        versions.add(mod.get().about("version"));
      }
    }
    throw SourceException.invalid(
        versions.isEmpty()
            ? "no kcl.mod there names the package `" + name + "`"
            : "`"
                + name
                + "` is there in "
                + String.join(", ", versions)
                + ", not "
                + wanted.version());
  }

  private static List<Mount> packageFolders(Mount whole) {
    List<Mount> folders = new ArrayList<>();
    Tree tree = whole.tree();
    Walk.files(
        whole,
        path ->
            TreePaths.name(path).equals(ModFile.NAME)
                || tree.folder(TreePaths.join(whole.path(), path)).isPresent(),
        (path, _) ->
            folders.add(new Mount(tree, TreePaths.join(whole.path(), TreePaths.parent(path)))));
    return folders;
  }

  /** A broken package elsewhere in a repository does not hide the one that is wanted. */
  private Optional<ModFile> readable(Requirement wanted, Mount folder) {
    try {
      return modFile(wanted, folder);
    } catch (SourceException e) {
      return Optional.empty();
    }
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
