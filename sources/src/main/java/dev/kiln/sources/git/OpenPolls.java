package dev.kiln.sources.git;

import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The polls whose connections are still open. Many fetches share one listing, and any of them may
 * be the one that goes on to download, so a poll is left here by the key of its repository.
 */
final class OpenPolls {
  private final Map<String, Poll> polls = new ConcurrentHashMap<>();

  /** Returns a poll that has listed a target, which is then the caller's to close. */
  Optional<Poll> take(String repository, Target target) {
    return Optional.ofNullable(polls.get(repository))
        .filter(poll -> poll.canDownload(target) && polls.remove(repository, poll));
  }

  Loan loan(String repository) {
    return new Loan(repository);
  }

  /** Leaves a poll open until the fetch that made it ends, and closes it if no one has taken it. */
  final class Loan implements AutoCloseable {
    private final String repository;
    private @Nullable Poll lent;
    private boolean ended;

    private Loan(String repository) {
      this.repository = repository;
    }

    /** The poll may arrive after its fetch has been given up. */
    synchronized RefListing lend(Poll poll) {
      Poll unwanted = ended ? poll : polls.put(repository, poll);
      lent = poll;
      if (unwanted != null) {
        unwanted.close();
      }
      return poll.listing();
    }

    @Override
    public synchronized void close() {
      ended = true;
      if (lent != null && polls.remove(repository, lent)) {
        lent.close();
      }
    }
  }
}
