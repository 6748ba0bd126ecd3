package dev.kiln.sources.mod;

import dev.kiln.engine.tree.Mount;
import dev.kiln.sources.fetch.Digests;
import dev.kiln.sources.fetch.Remote;
import dev.kiln.sources.mod.DependencyRequest.Option;
import dev.kiln.sources.remote.Remotes;
import dev.kiln.sources.store.Cache;
import java.util.Optional;
import java.util.stream.Stream;

/** Holds downloads to the sums of a lock, and works out those of a new one. */
record SumCheck(DependencyRequest request, Remotes remotes, Cache cache) {
  /** What the sums of a lock say of a download. */
  sealed interface Verdict {}

  record Accepted() implements Verdict {}

  /** Only the files that {@code kcl}'s sum covers are known to be those that were locked. */
  record Partly(CoveredTree tree) implements Verdict {}

  record Refused(String why) implements Verdict {}

  /** Returns the sums that a download must have. */
  Sums expected(Requirement wanted, Lock lock) {
    return has(Option.NO_SUM_CHECK) ? Sums.NONE : lock.sums(wanted);
  }

  Verdict judge(Resolved found, Lock lock) {
    Sums sums = expected(found.requirement(), lock);
    if (!sums.kiln().isEmpty()) {
      if (!sums.kiln().startsWith(Checksum.V1)) {
        return new Refused(
            "the kiln_sum in kcl.mod.lock is not of version v1, which this Kiln reads. Upgrade Kiln, or run `kiln mod update --no_sum_check` to replace it");
      }
      String actual = sum(Checksum.KILN_V1, found, found.whole());
      if (!actual.equals(sums.kiln())) {
        return mismatch("kiln_sum", sums.kiln(), actual);
      }
    }
    if (sums.kcl().isEmpty() || (!sums.kiln().isEmpty() && mayLackFiles(found))) {
      return new Accepted();
    }
    // Releases of kcl differ on whether a package's sum covers its whole repository.
    Optional<Mount> summed =
        Stream.of(found.mount(), found.whole())
            .filter(folder -> sums.kcl().equals(sum(Checksum.KCL, found, folder)))
            .findFirst();
    if (summed.isEmpty()) {
      return withoutKclsSum(found, sums.kcl());
    }
    return !sums.kiln().isEmpty() || has(Option.EXTEND_LOCK)
        ? new Accepted()
        : new Partly(new CoveredTree(found.whole(), summed.get().path(), origin(found)));
  }

  /** Returns the sums to write for a package. Those that nothing has tested stay as they are. */
  Sums recorded(Resolved found, Lock lock) {
    Requirement wanted = found.requirement();
    if (!(wanted.origin() instanceof Requirement.Download) || found.followsBranch()) {
      return Sums.NONE;
    }
    Sums old = found.isVendored() ? lock.sums(wanted) : expected(wanted, lock);
    String kcl =
        old.kcl().isEmpty()
            ? declared(found).orElseGet(() -> sum(Checksum.KCL, found, found.mount()))
            : old.kcl();
    // A folder on disk may hold more or less than the remote gives.
    boolean exact = !found.digest().isEmpty() && !found.hasGaps();
    return new Sums(kcl, exact ? sum(Checksum.KILN_V1, found, found.whole()) : old.kiln());
  }

  private Verdict withoutKclsSum(Resolved found, String expected) {
    if (!declared(found).equals(Optional.of(expected))) {
      return mismatch("sum", expected, sum(Checksum.KCL, found, found.mount()));
    }
    // Whoever can move the tag can also declare any sum, so it takes the user's word.
    return has(Option.EXTEND_LOCK)
        ? new Accepted()
        : new Refused(
            "the sum in kcl.mod.lock cannot be checked: it is the one that the package declares, but with `include` or `exclude` kcl sums the author's whole folder, and not what was published. Check the package, and run `kiln mod update` or `kiln mod vendor` to add Kiln's sum of its files");
  }

  /** Returns the sum that {@code kcl} locks for a package that may not add up to it. */
  private Optional<String> declared(Resolved found) {
    return mayLackFiles(found) ? remotes.declaredSum(found.digest()) : Optional.empty();
  }

  /** An {@code include} can leave out {@code kcl.mod} itself. */
  private static boolean mayLackFiles(Resolved found) {
    return found.requirement().origin() instanceof Requirement.Download(Remote.Oci _, _)
        && found.modFile().map(ModFile::selectsFiles).orElse(true);
  }

  private static Refused mismatch(String key, String expected, String actual) {
    return new Refused(
        "checksum mismatch: kcl.mod.lock has the %s %s, and the download has %s. If the change is expected, run `kiln mod update --no_sum_check` or `kiln mod vendor --no_sum_check`"
            .formatted(key, expected, actual));
  }

  private static String origin(Resolved found) {
    Remote remote = ((Requirement.Download) found.requirement().origin()).remote();
    return (remote.address() + " " + found.ref()).strip();
  }

  boolean has(Option option) {
    return request.options().contains(option);
  }

  private String sum(Checksum kind, Resolved found, Mount folder) {
    if (found.digest().isEmpty()) {
      return kind.of(folder);
    }
    String key = Digests.key("sum", kind.name(), found.digest(), folder.path());
    return cache
        .note(key)
        .orElseGet(() -> {
          String sum = kind.of(folder);
          cache.keepNote(key, sum);
          return sum;
        });
  }
}
