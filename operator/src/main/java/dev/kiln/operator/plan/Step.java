package dev.kiln.operator.plan;

import dev.kiln.operator.manifest.Failure;
import java.util.List;

/**
 * Where one part of a decision has led: the ledger so far, what to do next, and what to wake for.
 */
record Step(Ledger ledger, ChangeSet.Next next, Waits waits) {
  static Step stop(Ledger ledger, Outcome outcome) {
    return new Step(ledger, new ChangeSet.Stop(outcome), Waits.NONE);
  }

  static Step notReady(Ledger ledger, Failure failure) {
    return stop(ledger, new Outcome.NotReady(failure));
  }

  static Step act(Ledger ledger, List<List<Change>> stages) {
    return new Step(ledger, new ChangeSet.Act(stages), Waits.NONE);
  }

  Step waiting(Waits more) {
    return new Step(ledger, next, waits.and(more));
  }
}
