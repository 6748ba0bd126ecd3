package dev.kiln.view.status;

import dev.kiln.crds.Reason;
import java.util.stream.Stream;

/**
 * The state of a source in one sentence, and what to do about it. Names of fields and commands are
 * between backticks.
 *
 * @param remedy empty if there is nothing to do
 */
public record Advice(String sentence, String remedy) {
  public static Advice of(SourceSummary source) {
    String reason = source.ready().reason();
    if (source.suspended()) {
      return new Advice(
          "This source is suspended, so Kiln applies nothing and corrects no drift.",
          "Resume it when it should follow its program again.");
    } else if (source.state() == SourceState.DRIFTED) {
      return new Advice(
          "The program is applied, but some objects have been changed since.",
          "Undo the change, put it in the program, or give way with `ignoreFields`.");
    } else if (reason.equals(Conditions.PENDING)) {
      return new Advice(
          "The operator has not yet reconciled the latest spec.",
          "If this lasts, check that the operator is running.");
    } else if (reason.equals(Operators.NO_OPERATOR)) {
      return new Advice(
          "No operator serves this source, so its status may be out of date.",
          "Start the operator, or mend the label `kiln.dev/shard`.");
    }
    return Stream.of(Reason.values())
        .filter(known -> known.text().equals(reason))
        .findFirst()
        .map(Advice::of)
        .orElseGet(() ->
            new Advice(
                "The operator reports a state that this version of `kiln` does not know.",
                "Read its message, and upgrade `kiln`."));
  }

  private static Advice of(Reason reason) {
    return switch (reason) {
      case SUCCEEDED -> new Advice("Everything that the program renders is applied.", "");
      case PROGRESSING ->
          new Advice(
              "Kiln is at work on this source.",
              "Nothing, unless it lasts. The message below says what Kiln waits for.");
      case SOURCE_UNAVAILABLE ->
          new Advice(
              "Kiln cannot fetch the program or one of its inputs.",
              "Check the URL, `ref`, `path` and the credentials, and the operator's `--allowed-sources`.");
      case VERIFICATION_FAILED ->
          new Advice(
              "The revision is not signed by a known key, or does not match its digest.",
              "Push a signed commit or tag, or add the key to the Secret of `verify.secretRef`.");
      case DECRYPTION_FAILED ->
          new Advice(
              "A SOPS file cannot be decrypted.",
              "Set `spec.decryption`, put the file's key in its Secret, or encrypt the file again.");
      case LOOKUP_FAILED ->
          new Advice(
              "A lookup in the cluster has failed.",
              "Let the service account read the kind, create the object or set `optional`, or narrow the lookup.");
      case MODULE_NOT_FOUND ->
          new Advice(
              "The program imports something that does not exist.",
              "Mend the import, or add a dependency, a mount, a module path or the CRD.");
      case COMPILE_ERROR ->
          new Advice(
              "The program does not compile, so this revision has changed nothing.",
              "Mend the line that the error names.");
      case EVALUATION_ERROR ->
          new Advice(
              "The program failed as it ran, so this revision has changed nothing.",
              "Mend the line that the error names, or the arguments.");
      case LIMIT_EXCEEDED ->
          new Advice(
              "The program or its source has passed a limit.",
              "Mend a runaway loop, split the source, or give the operator more.");
      case INVALID_MANIFEST ->
          new Advice(
              "The program's result is not a set of whole, distinct objects.",
              "Give each object an `apiVersion`, a `kind` and a name of its own.");
      case FORBIDDEN ->
          new Advice(
              "The source's service account lacks a right.",
              "Grant the right, or name another account in `spec.serviceAccountName`.");
      case APPLY_FAILED ->
          new Advice(
              "The API server has refused an object.",
              "Mend the line that built it. For an immutable field, annotate the object with `kiln.dev/recreate: enabled`.");
      case OWNERSHIP_CONFLICT ->
          new Advice(
              "Another source owns one of the objects.",
              "Remove the object from one of the two programs.");
      case PRUNE_HELD ->
          new Advice(
              "Deletions wait for approval.",
              "Review the plan and approve it, or mend the program.");
      case PRUNE_FAILED ->
          new Advice(
              "A deletion was refused.",
              "Let the service account delete the object, or lift what forbids it.");
      case AWAITING_APPROVAL ->
          new Advice(
              "A plan waits for approval.", "Review the plan, and approve it if it is right.");
      case DEPENDENCY_NOT_READY ->
          new Advice(
              "This source waits for one that it depends on.",
              "Look at that source, or break the cycle if the message shows one.");
      case UNHEALTHY ->
          new Advice(
              "An object has failed, or did not become healthy in time.",
              "Look at the object: the source recovers when it does. A failed `each-release` Job needs a retry.");
      case ROLLED_BACK ->
          new Advice(
              "An earlier release is in force.",
              "Commit a fix, or end the rollback to try the latest revision again.");
      case OUTSIDE_WINDOW ->
          new Advice(
              "A new release waits for its window.",
              "Wait for the next opening, or approve the plan to go ahead now.");
      case CLUSTER_UNAVAILABLE ->
          new Advice(
              "The destination cluster cannot be reached.",
              "Mend the cluster, or the Secret of `spec.kubeConfig`.");
      case CLUSTER_CHANGED ->
          new Advice(
              "The spec leads to another cluster than the one that has the objects.",
              "Undo the change, or approve the plan to leave the objects where they are.");
    };
  }
}
