package dev.kiln.web.page;

import dev.kiln.view.action.Intent;
import dev.kiln.view.diff.Diff;
import dev.kiln.view.diff.ObjectChange;
import org.jspecify.annotations.Nullable;

/**
 * What an operation will do, with the button that asks for it. The page does not follow the
 * cluster, so that what is confirmed is what was read.
 *
 * @param diff null if the operation applies no render, or its changes are not known yet
 * @param loading whether they are still being worked out
 */
public record ActionPage(Heading heading, Intent intent, @Nullable Diff diff, boolean loading)
    implements Page {
  public long deletions() {
    return diff == null ? 0 : diff.changes().stream().filter(ObjectChange::deletes).count();
  }

  @Override
  public String template() {
    return "action.jte";
  }

  @Override
  public String title() {
    return intent.operation().text() + ": " + heading.source().key();
  }

  @Override
  public Follow follow() {
    return loading ? Follow.LOADING : Follow.NEVER;
  }
}
