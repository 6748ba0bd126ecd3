package dev.kiln.web.page;

import dev.kiln.view.action.Operation;
import dev.kiln.view.diff.Diff;
import dev.kiln.view.render.SourceErrors;
import dev.kiln.view.rollout.Chain;
import dev.kiln.view.rollout.Rollout;
import dev.kiln.view.status.EventRow;
import dev.kiln.view.status.SourceFacts;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One source: its state, its errors, its objects and its Events.
 *
 * @param quoting whether the lines of the errors are still being fetched
 * @param rollout null while the objects are being read
 * @param events null if the user may not list them
 */
public record SourcePage(
    Heading heading,
    SourceFacts facts,
    SourceErrors errors,
    boolean quoting,
    @Nullable Diff plan,
    Chain chain,
    @Nullable Rollout rollout,
    @Nullable List<EventRow> events,
    @Nullable Operation asked)
    implements Page {

  @Override
  public String template() {
    return "source.jte";
  }

  @Override
  public String title() {
    return heading.source().key();
  }

  @Override
  public Follow follow() {
    return quoting || rollout == null ? Follow.LOADING : Follow.LIVE;
  }

  @Override
  public String notice() {
    return asked == null ? "" : asked.text() + ": the request has been sent.";
  }
}
