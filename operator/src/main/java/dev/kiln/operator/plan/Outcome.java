package dev.kiln.operator.plan;

import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Reason;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.ObjectId;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** How a pass ended. */
public sealed interface Outcome {
  /** All of this generation is applied and pruned. */
  record Succeeded(String message) implements Outcome {}

  /** The source is not Ready. A wait that ends by itself has the reason {@code Progressing}. */
  record NotReady(Failure why) implements Outcome {}

  /** The source is not Ready, and an approval of this plan would move it on. */
  record Held(Failure why, KclSourceStatus.Plan plan) implements Outcome {}

  /** The program is being fetched and rendered, and the status has nothing new to say yet. */
  record Unchanged() implements Outcome {}

  /** The source is suspended. */
  record Suspended() implements Outcome {}

  /**
   * The source is being deleted, and may go once it has reported what it leaves.
   *
   * @param why is empty if it leaves nothing
   */
  record Finished(List<ObjectId> left, String why) implements Outcome {}

  /** Returns why the source is not Ready, if this outcome says so. */
  default Optional<Failure> failure() {
    return switch (this) {
      case NotReady(Failure why) -> Optional.of(why);
      case Held held -> Optional.of(held.why());
      default -> Optional.empty();
    };
  }

  /** Returns this outcome with a change to why the source is not Ready, if it says that. */
  default Outcome reworded(UnaryOperator<Failure> change) {
    return switch (this) {
      case NotReady(Failure why) -> new NotReady(change.apply(why));
      case Held held -> new Held(change.apply(held.why()), held.plan());
      default -> this;
    };
  }

  static Outcome progressing(String message) {
    return new NotReady(Failure.temporary(Reason.PROGRESSING, message));
  }
}
