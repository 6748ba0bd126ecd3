package dev.kiln.operator.report;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.Reason;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.manifest.Redactor;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns whatever a stage throws into a failure. */
public final class Faults {
  /** The key by which a log line names its source. */
  public static final String SOURCE = "source";

  private static final Logger LOG = LoggerFactory.getLogger(Faults.class);

  private Faults() {}

  /** Returns what the innermost cause of a failure says. */
  public static String rootMessage(Throwable failure) {
    Throwable cause = failure;
    while (cause.getCause() != null) {
      cause = cause.getCause();
    }
    return Objects.requireNonNullElse(cause.getMessage(), cause.getClass().getSimpleName());
  }

  public static Failure describe(
      Throwable thrown, Reason reason, KclSource source, Redactor redactor) {
    if (thrown instanceof FailureException e) {
      return e.failure();
    } else if (thrown instanceof ApiException e) {
      return Failure.temporary(reason, e.getMessage());
    } else if (thrown instanceof OutOfMemoryError) {
      return Failure.temporary(Reason.LIMIT_EXCEEDED, "the operator ran out of memory");
    }
    // The message of an exception that no one expected may quote anything.
    String trace =
        Arrays.stream(thrown.getStackTrace())
            .limit(20)
            .map(frame -> "\n\tat " + frame)
            .collect(Collectors.joining());
    LOG.error(
        "internal error for {}: {}{}", source.key(), redactor.redact(thrown.toString()), trace);
    return Failure.temporary(
        reason, "an internal error of Kiln; the operator's log has the details");
  }
}
