package dev.kiln.web.page;

import dev.kiln.view.SourceView;
import dev.kiln.view.diff.Diff;
import dev.kiln.view.status.ReleaseRow;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The history of a source, and the difference between two of its releases.
 *
 * @param restorable the releases that the source can go back to
 * @param comparison null unless two releases are stored, or were asked for
 */
public record ReleasesPage(
    Heading heading,
    List<ReleaseRow> releases,
    Set<Integer> restorable,
    @Nullable Comparison comparison)
    implements Page {

  /** What changes from one release to another. */
  public record Comparison(int from, int to, Diff diff) {}

  static ReleasesPage of(SourceView view, Query query) {
    List<ReleaseRow> releases = view.releases();
    Integer to =
        Optional.ofNullable(query.number("to"))
            .or(() -> storedBefore(releases, Integer.MAX_VALUE))
            .orElse(null);
    Integer from =
        to == null
            ? null
            : Optional.ofNullable(query.number("from"))
                .or(() -> storedBefore(releases, to))
                .orElse(null);
    return new ReleasesPage(
        Heading.of(view),
        releases,
        releases.stream()
            .filter(row -> !row.inForce() && view.canGoBackTo(row.release()))
            .map(ReleaseRow::release)
            .collect(Collectors.toSet()),
        from == null || to == null ? null : new Comparison(from, to, view.between(from, to)));
  }

  public static Optional<Integer> storedBefore(List<ReleaseRow> releases, int number) {
    return releases.stream()
        .filter(row -> row.stored() && row.release() < number)
        .map(ReleaseRow::release)
        .findFirst();
  }

  @Override
  public String template() {
    return "releases.jte";
  }

  @Override
  public String title() {
    return "Releases of " + heading.source().key();
  }

  @Override
  public Follow follow() {
    return Follow.NEVER;
  }
}
