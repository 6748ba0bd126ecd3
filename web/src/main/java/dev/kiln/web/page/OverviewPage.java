package dev.kiln.web.page;

import dev.kiln.view.View;
import dev.kiln.view.fleet.Filter;
import dev.kiln.view.fleet.Freshness;
import dev.kiln.view.fleet.Overview;
import dev.kiln.view.status.SourceState;
import java.util.Objects;
import java.util.stream.Stream;

/** Every source that the user can see. */
public record OverviewPage(Overview overview) implements Page {
  public static OverviewPage of(View view, Query query) {
    String slug = query.text("state");
    SourceState state =
        slug.isEmpty()
            ? null
            : Stream.of(SourceState.values())
                .filter(each -> each.slug().equalsIgnoreCase(slug))
                .findFirst()
                .orElseThrow(() -> new BadRequest(400, "There is no state `" + slug + "`."));
    return new OverviewPage(
        view.overview(
            new Filter(
                query.text("q"),
                query.text("namespace").strip(),
                state,
                query.text("cluster"),
                Objects.requireNonNullElse(query.number("page"), 1))));
  }

  /** Returns how many sources pass the filter in any state. */
  public int inAnyState() {
    return overview.states().values().stream().mapToInt(count -> count).sum();
  }

  public int firstRow() {
    return (overview.filter().page() - 1) * Overview.PAGE_SIZE + 1;
  }

  @Override
  public String template() {
    return "overview.jte";
  }

  @Override
  public String title() {
    return "Sources";
  }

  @Override
  public Follow follow() {
    return overview.all().freshness() instanceof Freshness.Loading ? Follow.LOADING : Follow.LIVE;
  }
}
