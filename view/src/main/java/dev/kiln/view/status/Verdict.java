package dev.kiln.view.status;

import io.fabric8.kubernetes.api.model.Condition;

/**
 * One condition of a source. The operator has masked its message.
 *
 * @param status {@code True}, {@code False} or {@code Unknown}
 */
public record Verdict(String type, String status, String reason, String message) {
  static Verdict of(Condition condition) {
    return new Verdict(
        condition.getType(), condition.getStatus(), condition.getReason(), condition.getMessage());
  }

  static Verdict unknown(String reason, String message) {
    return new Verdict("Ready", "Unknown", reason, message);
  }

  public boolean holds() {
    return status.equals("True");
  }
}
