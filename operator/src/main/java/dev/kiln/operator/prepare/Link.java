package dev.kiln.operator.prepare;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceSpec;
import dev.kiln.crds.KclSourceSpec.ArgumentsFrom.Kind;
import dev.kiln.crds.Reason;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.cluster.Cluster;
import dev.kiln.operator.cluster.Destination;
import dev.kiln.operator.cluster.Kubeconfig;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.cluster.Schemas;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.operator.report.Faults;
import dev.kiln.operator.wake.Backoff;
import dev.kiln.operator.wake.Interests;
import dev.kiln.operator.wake.KindWatch;
import dev.kiln.operator.wake.Scheduler;
import dev.kiln.operator.wake.Topic;
import dev.kiln.sources.fetch.AddressPolicy;
import dev.kiln.sources.schema.ClusterTypes;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.MDC;

/**
 * The connection for one kubeconfig. A thread of its own follows the Secret, and finds out whether
 * the cluster answers and which it is, so that no worker waits for that.
 */
final class Link implements AutoCloseable {
  /** What the links of one controller share. */
  record Context(
      ReferenceWatch references, AddressPolicy policy, Interests interests, Scheduler scheduler) {}

  private static final Duration MAX_PAUSE = Duration.ofSeconds(10);

  private final Context context;
  private final KclSource source;
  private final String key;
  private final ReferenceWatch.Reader references;
  private final ClusterTypes types = Schemas.of(ApiServer.of(this::present));
  private final Semaphore news = new Semaphore(0);
  private final Runnable wake = news::release;
  private final Thread thread = Thread.ofVirtual().unstarted(this::run);
  private volatile Links.State state = new Links.Connecting();
  private @Nullable Kubeconfig kubeconfig;
  private @Nullable Destination destination;
  private @Nullable KindWatch kinds;

  private Link(Context context, KclSource source) {
    this.context = context;
    this.source = source;
    key = Links.key(source);
    references =
        context.references()
        .new Reader(
            source.getMetadata().getNamespace(), topic -> context.interests().add(topic, wake));
  }

  /** Takes any of the sources that share the link. */
  static Link start(Context context, KclSource source) {
    var link = new Link(context, source);
    link.thread.start();
    return link;
  }

  Links.State state() {
    return state;
  }

  ClusterTypes types() {
    return types;
  }

  private Cluster present() {
    if (state instanceof Links.Up up) {
      return up.cluster();
    }
    throw new ApiException(new Refusal.NoAnswer(), "the cluster of spec.kubeConfig is unavailable");
  }

  private void run() {
    MDC.clear();
    var backoff = new Backoff();
    try {
      while (true) {
        publish(look());
        if (state instanceof Links.Up) {
          backoff.reset();
          news.acquire();
        } else {
          var _ =
              news.tryAcquire(
                  Math.min(backoff.next(Instant.now()).toMillis(), MAX_PAUSE.toMillis()),
                  TimeUnit.MILLISECONDS);
        }
        news.drainPermits();
      }
    } catch (InterruptedException | CancellationException _) {
      context.interests().forget(wake);
      disconnect();
    }
  }

  private Links.State look() {
    try {
      KclSourceSpec.SecretKey secret =
          Objects.requireNonNull(source.getSpec().kubeConfig()).secretRef();
      Kubeconfig now;
      try {
        now = Kubeconfig.of(secret, references.find(Kind.SECRET, secret.name()));
      } catch (FailureException e) {
        publish(new Links.Down(e.failure()));
        disconnect();
        throw e;
      }
      Destination open = destination;
      if (open == null || !now.equals(kubeconfig)) {
        if (open != null) {
          publish(new Links.Connecting());
          disconnect();
        }
        open = Destination.remote(source, now, context.policy(), wake);
        destination = open;
        kubeconfig = now;
      }
      var up = new Links.Up(open, open.discovery(), now.server(), open.identify(), now.digest());
      if (!up.equals(state)) {
        open.refresh();
        kinds =
            kinds != null ? kinds : new KindWatch(open, this::kindsChanged, context.scheduler());
      }
      return up;
    } catch (CancellationException e) {
      throw e;
    } catch (RuntimeException e) {
      return new Links.Down(Faults.describe(e, Reason.CLUSTER_UNAVAILABLE, source, Redactor.NONE));
    }
  }

  private void publish(Links.State next) {
    if (!next.equals(state)) {
      state = next;
      context.interests().fire(new Topic.Linked(key));
      if (next instanceof Links.Up) {
        kindsChanged();
      }
    }
  }

  private void kindsChanged() {
    context.interests().fire(Topic.at(key, new Topic.Kinds()));
  }

  private void disconnect() {
    if (destination != null) {
      destination.close();
    }
    destination = null;
    kinds = null;
  }

  @Override
  public void close() {
    thread.interrupt();
  }
}
