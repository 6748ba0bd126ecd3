package dev.kiln.operator.prepare;

import dev.kiln.operator.render.Lanes;
import dev.kiln.operator.render.Renderer;
import dev.kiln.sources.Sources;
import dev.kiln.sources.schema.ClusterTypes;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** What makes renders. It outlives a term as leader, with its caches. */
public final class RenderTools {
  private final Sources sources;
  private final Renderer renderer;
  private final Lanes lanes;
  private final ClusterTypes types;
  private final IdleRelease idleRelease;
  private final SharedRenders shared = new SharedRenders();

  public RenderTools(Sources sources, Renderer renderer, Lanes lanes, ClusterTypes types) {
    this.sources = sources;
    this.renderer = renderer;
    this.lanes = lanes;
    this.types = types;
    idleRelease =
        new IdleRelease(
            idle -> {
              sources.releaseIdle(idle);
              renderer.releaseIdle(idle);
            },
            CompletableFuture.delayedExecutor(IdleRelease.PERIOD.toSeconds(), TimeUnit.SECONDS));
  }

  public Sources sources() {
    return sources;
  }

  public Renderer renderer() {
    return renderer;
  }

  SharedRenders shared() {
    return shared;
  }

  public Lanes lanes() {
    return lanes;
  }

  public ClusterTypes types() {
    return types;
  }

  /**
   * Notes that the caches may have gained something, which they are to give back once it is idle.
   */
  void used() {
    idleRelease.used();
  }
}
