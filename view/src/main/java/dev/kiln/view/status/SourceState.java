package dev.kiln.view.status;

import dev.kiln.crds.Reason;
import java.util.Locale;
import java.util.Set;

/** How a source is doing, in one word. The states that need a person come first. */
public enum SourceState {
  FAILED("Failed"),
  ROLLED_BACK("Rolled back"),
  WAITING("Waiting"),
  UNKNOWN("Unknown"),
  DRIFTED("Drifted"),
  PROGRESSING("Progressing"),
  SUSPENDED("Suspended"),
  READY("Ready");

  /** The reasons that an approval ends. */
  private static final Set<String> HELD =
      Set.of(
          Reason.AWAITING_APPROVAL.text(), Reason.PRUNE_HELD.text(), Reason.OUTSIDE_WINDOW.text());

  private final String text;

  SourceState(String text) {
    this.text = text;
  }

  public String text() {
    return text;
  }

  /** Returns the name that the state has in an address. */
  public String slug() {
    return text.toLowerCase(Locale.ROOT).replace(' ', '-');
  }

  static SourceState of(SourceSummary source) {
    Verdict ready = source.ready();
    if (source.suspended()) {
      return SUSPENDED;
    } else if (ready.holds()) {
      return source.remarks().stream()
              .anyMatch(each -> each.type().equals("Drifted") && each.holds())
          ? DRIFTED
          : READY;
    } else if (Conditions.isUnderWay(ready)) {
      return PROGRESSING;
    } else if (HELD.contains(ready.reason())) {
      return WAITING;
    } else if (ready.reason().equals(Reason.ROLLED_BACK.text())) {
      return ROLLED_BACK;
    }
    return ready.status().equals("False") ? FAILED : UNKNOWN;
  }
}
