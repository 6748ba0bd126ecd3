package dev.kiln.sources.git;

import dev.kiln.sources.fetch.AddressPolicy;
import dev.kiln.sources.fetch.Digests;
import dev.kiln.sources.fetch.Fetched;
import dev.kiln.sources.fetch.Keychain;
import dev.kiln.sources.fetch.Ref;
import dev.kiln.sources.fetch.Remote;
import dev.kiln.sources.fetch.Signers;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.fetch.SourceLimits;
import dev.kiln.sources.net.Answers;
import dev.kiln.sources.net.Flights;
import dev.kiln.sources.store.Cache;
import java.time.Duration;
import java.util.Locale;

/**
 * Trees from git. A poll only lists the remote's refs. Of a commit that the cache lacks, only the
 * objects are fetched that it lacks too. The cache has no say in where a ref points.
 */
public final class GitFetcher {
  private final Cache cache;
  private final SourceLimits limits;
  private final AddressPolicy policy;
  private final Answers<RefListing> listings;
  private final Flights<Fetched> downloads;
  private final OpenPolls polls = new OpenPolls();
  private final AppTokens tokens = new AppTokens();

  public GitFetcher(Cache cache, SourceLimits limits, AddressPolicy policy) {
    IsolatedConfig.install();
    this.cache = cache;
    this.limits = limits;
    this.policy = policy;
    listings = new Answers<>(limits.timeout(), RefListing::weight);
    downloads = new Flights<>(limits.timeout());
  }

  /** Returns the tree of a remote. The identity keeps tenants' trees apart in the cache. */
  public Fetched fetch(Remote.Git remote, Keychain keychain, String identity, Duration maxAge) {
    var server = new GitServer(remote.url(), keychain, policy, cache, limits, tokens);
    var kept = new KeptCommits(cache, remote, identity);
    try (OpenPolls.Loan loan = polls.loan(kept.repository())) {
      Target target =
          remote.ref().kind() == Ref.Kind.COMMIT
              ? commit(remote.ref().value())
              : listings
                  .get(kept.repository(), maxAge, () -> loan.lend(new Poll(server, kept.base(""))))
                  .choose(remote.ref());
      Signers signers = remote.signers();
      Fetched found =
          signers == null ? unchecked(server, kept, target) : signed(server, kept, target, signers);
      return new Fetched(found.tree(), target.revision(found.revision()), found.digest());
    }
  }

  private Fetched unchecked(GitServer server, KeptCommits kept, Target target) {
    return downloads.keptOrJoin(
        kept.key(target.commit()),
        () -> kept.commit(target.commit()),
        () -> Checkout.of(server, target, kept, polls.take(kept.repository(), target), _ -> {}));
  }

  /** No file is unpacked, and no submodule fetched, before the signature has passed. */
  private Fetched signed(GitServer server, KeptCommits kept, Target target, Signers signers) {
    var signatures = new Signatures(signers);
    // A ref has one note, which its next revision replaces.
    String note = Digests.key("signed", kept.repository(), kept.ref());
    return downloads.keptOrJoin(
        Digests.key(note, target.commit(), target.tag(), target.ref(), signers.fingerprint()),
        () ->
            cache
                .note(note)
                .flatMap(text -> RawRevision.fromNote(text, target))
                .flatMap(raw -> {
                  signatures.require(raw, target);
                  return kept.commit(raw.commitId());
                }),
        () ->
            Checkout.of(
                server,
                target,
                kept,
                polls.take(kept.repository(), target),
                local -> {
                  RawRevision raw = RawRevision.read(local, target);
                  cache.keepNote(note, raw.toNote());
                  signatures.require(raw, target);
                }));
  }

  private static Target commit(String id) {
    if (!id.matches("[0-9a-fA-F]{4,40}")) {
      throw SourceException.invalid("`" + id + "` is not a commit id");
    }
    return new Target(id.toLowerCase(Locale.ROOT));
  }
}
