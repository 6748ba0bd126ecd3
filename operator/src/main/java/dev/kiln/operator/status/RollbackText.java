package dev.kiln.operator.status;

import dev.kiln.crds.Names;
import dev.kiln.crds.ReleaseLog.Rollback;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.ObjectId;
import io.fabric8.kubernetes.api.model.Condition;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * What the status says of a rollback.
 *
 * @param applied whether all of the release's objects are written
 * @param keptSecrets those that keep their live data
 * @param stillValid whether such a Secret is created if it is missing
 */
public record RollbackText(
    Rollback rollback, boolean applied, Set<ObjectId> keptSecrets, boolean stillValid) {

  /** Returns how far applying the release has come, with the story of the rollback around it. */
  public Failure explain(Failure state) {
    List<String> sentences = new ArrayList<>();
    sentences.add(
        (applied ? "Rolled" : "Rolling")
            + " back"
            + (rollback.from() == rollback.to() ? "" : " from release " + rollback.from())
            + " to release "
            + rollback.to()
            + ".");
    if (!keptSecrets.isEmpty()) {
      sentences.add(
          "The live data of %s is kept, as its values came from the cluster.%s"
              .formatted(
                  ObjectId.list(keptSecrets.stream().sorted().toList()),
                  stillValid
                      ? ""
                      : " Those have changed since, so it is not created if it is missing."));
    }
    sentences.add(sentence(state.message()));
    if (rollback.cause() != null) {
      sentences.add(sentence("Release " + rollback.from() + " failed with " + rollback.cause()));
    }
    sentences.add(
        "A change of the program or the spec ends the rollback, and so does `kiln rollback --end`.");
    return state.saying(String.join(" ", sentences));
  }

  /** Returns the message of a rollback, with why the latest revision does not render. */
  static String withLatest(String message, Condition rendered) {
    return sentence(message)
        + sentence(
            " The latest revision fails with "
                + rendered.getReason()
                + ": "
                + rendered.getMessage());
  }

  /** Returns the failure of a rollback whose release cannot be had. */
  public static Failure impossible(Rollback rollback, Failure why) {
    return why.saying(
        "Cannot roll back: %s. No release is applied meanwhile. Choose another of `kiln history`, or run `kiln rollback --end`."
            .formatted(
                rollback.to() == 0
                    ? "the annotation " + Names.ROLLBACK_TO + " must be the number of a release"
                    : why.message()));
  }

  /** Returns a release's failure, with why no rollback follows. */
  public static Failure holding(Failure failure, String why) {
    return failure.saying(sentence(failure.message()) + " Kiln holds, as " + why + ".");
  }

  private static String sentence(String text) {
    return text.endsWith(".") ? text : text + ".";
  }
}
