package dev.kiln.operator.prepare;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.ReleaseLog;
import dev.kiln.operator.release.ReleaseSecrets;
import dev.kiln.operator.render.Draw;
import dev.kiln.operator.render.Evaluation;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The draws of a source's last render and of its newest release. They outlive a change of the spec,
 * and the second a restart.
 */
final class EarlierDraws implements Evaluation.Draws {
  private final ReleaseSecrets secrets;
  private volatile @Nullable Draw last;
  private volatile ReleaseLog.@Nullable Release newest;

  EarlierDraws(ReleaseSecrets secrets) {
    this.secrets = secrets;
  }

  /** Takes note of a source's present status. */
  void follow(KclSource source) {
    newest = source.statusOrEmpty().releaseLog().kept().stream().findFirst().orElse(null);
  }

  void remember(@Nullable Draw draw) {
    last = draw;
  }

  /** Takes over from the same source's earlier generation. */
  void succeed(EarlierDraws earlier) {
    last = earlier.last;
  }

  @Override
  public Optional<Draw> find(String basis) {
    Predicate<Draw> fits = draw -> draw.basis().equals(basis);
    return Optional.ofNullable(last)
        .filter(fits)
        .or(() -> Optional.ofNullable(newest).flatMap(secrets::draw).filter(fits));
  }
}
