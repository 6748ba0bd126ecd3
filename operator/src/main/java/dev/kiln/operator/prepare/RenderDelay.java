package dev.kiln.operator.prepare;

import dev.kiln.operator.render.Lanes;
import java.time.Instant;

/**
 * Why a revision that has been fetched is not rendered yet.
 *
 * @param since when this render was first delayed, for whatever cause
 */
public record RenderDelay(String revision, Lanes.Delay cause, Instant since) {
  /** Returns the delay in words for the Ready condition. They name no other tenant. */
  public String message() {
    return switch (cause) {
      case WAITING_FOR_LARGE_LANE ->
          "Waiting for the large lane, where heavy programs take turns, to render "
              + revision
              + ".";
      case IN_LARGE_LANE -> "Rendering " + revision + " in the large lane.";
      case SHORT_OF_CPU ->
          "Rendering " + revision + " again, because the operator was short of CPU.";
    };
  }
}
