package dev.kiln.operator.notify;

import dev.kiln.crds.Receiver;
import java.util.Set;

/** Something to tell. All its text comes from the status, and so has no secret. */
sealed interface Notice {
  /** Returns the events that it counts as. A receiver that lists none takes every notice. */
  Set<Receiver.Event> events();

  /** A change of state, for people to read. */
  record Message(Set<Receiver.Event> events, String reason, String message, String revision)
      implements Notice {}

  /**
   * How a commit has fared.
   *
   * @param description the reason and the place. It has no message, as anyone who can read the
   *     repository sees it.
   */
  record CommitStatus(Set<Receiver.Event> events, String commit, State state, String description)
      implements Notice {}

  /** The states that every forge has. */
  enum State {
    PENDING,
    SUCCESS,
    FAILURE
  }
}
