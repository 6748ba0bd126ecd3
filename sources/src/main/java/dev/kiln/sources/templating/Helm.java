package dev.kiln.sources.templating;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Scheduler;
import dev.kiln.engine.Limits;
import dev.kiln.engine.host.Charts;
import dev.kiln.sources.fetch.Digests;
import dev.kiln.sources.schema.Capabilities;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Runs charts with the real helm, and keeps their output in memory. Many runs may share one. */
public final class Helm {
  private static final long CACHE_BYTES = 48 << 20;

  /** What an entry takes in the heap, apart from its text. */
  private static final int ENTRY_BYTES = 1024;

  /**
   * What a chart gave for one input.
   *
   * @param second the text of another run, once there has been one
   * @param apis the digest of those that it was told, or null if it does not look at them
   */
  private record Output(Charts.Rendered first, @Nullable String second, @Nullable String apis) {
    boolean isStable() {
      return first.text().equals(second);
    }

    Output with(String text) {
      return new Output(first, text.equals(first.text()) ? first.text() : text, apis);
    }

    int weight() {
      return ENTRY_BYTES
          + first.text().length()
          + (second == null || isStable() ? 0 : second.length());
    }
  }

  private final UnaryOperator<@Nullable String> environment;
  private final Cache<String, Output> outputs =
      Caffeine.newBuilder()
          .maximumWeight(CACHE_BYTES)
          .<String, Output>weigher((_, output) -> output.weight())
          .expireAfterAccess(Duration.ofDays(1))
          .scheduler(Scheduler.systemScheduler())
          .build();

  /** Takes the variables that say where helm is. It gets none of them. */
  public Helm(UnaryOperator<@Nullable String> environment) {
    this.environment = environment;
  }

  /**
   * Returns what runs the charts of one run of a program.
   *
   * @param owner whose run it is; no output is shared between owners, as it may hold a password
   * @param target the namespace of objects that name none, if they are to be applied
   * @param cluster asked only if the program runs a chart
   */
  public Session session(
      String owner, @Nullable String target, Supplier<Capabilities> cluster, Limits limits) {
    return new Session(owner, target, cluster, limits, new HashMap<>(), false);
  }

  /** The charts of one run of a program, which share its limits. */
  public final class Session implements Charts {
    private final String owner;
    private final @Nullable String target;
    private final Supplier<Capabilities> cluster;
    private final Limits limits;
    private final Allowance allowance;
    private final boolean repeated;

    /** Equal calls must agree, also if the cache drops an entry between them. */
    private final Map<String, Output> used;

    private Session(
        String owner,
        @Nullable String target,
        Supplier<Capabilities> cluster,
        Limits limits,
        Map<String, Output> used,
        boolean repeated) {
      this.owner = owner;
      this.target = target;
      this.cluster = cluster;
      this.limits = limits;
      this.used = used;
      this.repeated = repeated;
      allowance = new Allowance(limits);
    }

    /** Tells whether each chart so far is known to give the same output every time. */
    public boolean isStable() {
      return used.values().stream().allMatch(Output::isStable);
    }

    /** Returns a session in which each chart gives the output of a second run. */
    public Session repeat() {
      return new Session(owner, target, cluster, limits, used, true);
    }

    @Override
    public Optional<String> targetNamespace() {
      return Optional.ofNullable(target);
    }

    @Override
    public Rendered template(Release release) {
      Capabilities capabilities = cluster.get();
      String values = ValuesFile.of(release.values());
      String apis = Digests.key(capabilities.apis().toArray(String[]::new));
      String key =
          Digests.key(
              owner,
              release.files().digest(),
              release.name(),
              release.namespace(),
              values,
              capabilities.version());
      Output output = used.containsKey(key) ? used.get(key) : outputs.getIfPresent(key);
      if (output == null || (output.apis() != null && !output.apis().equals(apis))) {
        var copy = new ChartCopy(release);
        output =
            new Output(
                new Rendered(run(copy, release, values, capabilities), copy.warning()),
                null,
                copy.readsApis() || values.contains(ChartCopy.CAPABILITIES) ? apis : null);
      } else if (repeated && output.second() == null) {
        var copy = new ChartCopy(release);
        if (copy.readsClock()) {
          awaitNextSecond();
        }
        output = output.with(run(copy, release, values, capabilities));
      }
      outputs.put(key, output);
      used.put(key, output);
      return repeated && output.second() != null
          ? new Rendered(output.second(), output.first().warning())
          : output.first();
    }

    private String run(ChartCopy copy, Release release, String values, Capabilities capabilities) {
      return new HelmCommand(HelmProgram.find(environment), release, capabilities)
          .run(copy, values, allowance);
    }
  }

  /** Two runs within one second would make a timestamp look like a constant. */
  private static void awaitNextSecond() {
    try {
      Thread.sleep(1000 - System.currentTimeMillis() % 1000);
    } catch (InterruptedException _) {
      throw Sandbox.cancelled();
    }
  }
}
