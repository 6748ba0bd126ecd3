package dev.kiln.e2e.sim;

import dev.kiln.crds.KclSource;
import dev.kiln.operator.prepare.RenderResult;
import dev.kiln.operator.prepare.Renders;
import dev.kiln.operator.wake.Interests;
import dev.kiln.operator.wake.Topic;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** Renders that finish when the simulation says so. */
final class ModelRenders implements Renders {
  private final class Loop {
    final KclSource source;
    final Instant started = clock.instant();
    RenderResult last;

    /** A fetch that has seen the repository, and whose result has not arrived. */
    RenderResult coming;

    boolean again;

    Loop(KclSource source) {
      this.source = source;
    }

    void fetch() {
      again = coming != null;
      coming =
          again
              ? coming
              : repository.render(repository.head(), source.getSpec().path(), clock.instant());
    }
  }

  private final Repository repository;
  private final InstantSource clock;
  private final Interests interests;
  private final Map<String, Loop> loops = new TreeMap<>();

  ModelRenders(Repository repository, InstantSource clock, Interests interests) {
    this.repository = repository;
    this.clock = clock;
    this.interests = interests;
  }

  private Loop loop(KclSource source) {
    Loop loop = loops.get(source.key());
    if (loop == null
        || !loop.source
            .getMetadata()
            .getGeneration()
            .equals(source.getMetadata().getGeneration())) {
      loop = new Loop(source);
      loops.put(source.key(), loop);
      loop.fetch();
    }
    return loop;
  }

  @Override
  public Latest latest(KclSource source) {
    Loop loop = loop(source);
    return new Latest(loop.last, null, loop.started, null);
  }

  @Override
  public void refresh(KclSource source, String revision, Instant time) {
    Loop loop = loop(source);
    boolean fresh =
        loop.last != null
            && (!loop.last.asOf().isBefore(time) || loop.last.revision().equals(revision));
    if (!fresh && (loop.coming == null || loop.coming.asOf().isBefore(time))) {
      loop.fetch();
    }
  }

  @Override
  public Optional<RenderResult> pinned(KclSource source, String revision) {
    return Optional.of(repository.render(revision, source.getSpec().path(), clock.instant()));
  }

  @Override
  public void unpin(String key) {}

  @Override
  public void drop(String key) {
    loops.remove(key);
  }

  /** Returns the result that a source is acting on, if it has one. */
  RenderResult last(String key) {
    return loops.containsKey(key) ? loops.get(key).last : null;
  }

  /** Returns what can happen next: a poll that finds a new commit, or the end of a fetch. */
  List<Runnable> steps(boolean polling) {
    List<Runnable> steps = new ArrayList<>();
    loops.forEach((key, loop) -> {
      if (loop.coming != null) {
        steps.add(() -> {
          loop.last = loop.coming;
          loop.coming = null;
          if (loop.again) {
            loop.fetch();
          }
          interests.fire(new Topic.Rendered(key));
        });
      } else if (polling
          && !loop.source.getSpec().suspend()
          && !loop.last.revision().equals(repository.head())) {
        steps.add(loop::fetch);
      }
    });
    return steps;
  }
}
