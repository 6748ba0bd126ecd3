package dev.kiln.operator.prepare;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.Reason;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.wake.Interests;
import dev.kiln.operator.wake.Scheduler;
import dev.kiln.sources.fetch.AddressPolicy;
import dev.kiln.sources.schema.ClusterTypes;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CancellationException;

/** Keeps a {@link Link} for as long as any source uses it. */
public final class LiveLinks implements Links, AutoCloseable {
  private final Link.Context context;
  private final Map<String, Link> links = new HashMap<>();

  /** The key of each source's link. */
  private final Map<String, String> users = new HashMap<>();

  private boolean closed;

  public LiveLinks(
      ReferenceWatch references, AddressPolicy policy, Interests interests, Scheduler scheduler) {
    context = new Link.Context(references, policy, interests, scheduler);
  }

  @Override
  public synchronized State state(KclSource source) {
    if (closed) {
      throw new CancellationException("the controller has stopped");
    }
    String key = Links.key(source);
    if (!key.equals(users.get(source.key()))) {
      drop(source.key());
      users.put(source.key(), key);
    }
    return links.computeIfAbsent(key, _ -> Link.start(context, source)).state();
  }

  /** Returns the types of a source's cluster. */
  synchronized ClusterTypes types(KclSource source) {
    Link link = links.get(Links.key(source));
    if (link == null) {
      throw Failure.temporary(
              Reason.CLUSTER_UNAVAILABLE,
              "there is no connection to the cluster of spec.kubeConfig")
          .exception();
    }
    return link.types();
  }

  @Override
  public synchronized void drop(String source) {
    String key = users.remove(source);
    if (key != null && !users.containsValue(key)) {
      Objects.requireNonNull(links.remove(key)).close();
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    List.copyOf(users.keySet()).forEach(this::drop);
  }
}
