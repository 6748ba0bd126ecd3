package dev.kiln.operator.notify;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Receiver;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.sources.net.Poster;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Remembers what each source's receivers know, and queues what is new for them. */
public final class Notifier implements Notifications, AutoCloseable {
  /** Only the passes of its source use one, and they never overlap. */
  private static final class Audience {
    final Map<Receiver, Outbox> outboxes = new ConcurrentHashMap<>();
    Told told;

    Audience(Told told) {
      this.told = told;
    }
  }

  private final ApiServer operator;
  private final Poster poster;
  private final Map<String, Audience> audiences = new ConcurrentHashMap<>();

  public Notifier(ApiServer operator, Poster poster) {
    this.operator = operator;
    this.poster = poster;
  }

  @Override
  public void statusStored(KclSource source, KclSourceStatus status, boolean contested) {
    Set<Receiver> receivers = new LinkedHashSet<>(source.getSpec().receivers());
    if (receivers.isEmpty() || source.isMarkedForDeletion()) {
      forget(source.key());
      return;
    }
    KclSourceStatus before = source.statusOrEmpty();
    Audience audience =
        audiences.computeIfAbsent(source.key(), _ -> new Audience(Told.before(before)));
    boolean edited =
        !Objects.equals(before.observedGeneration(), source.getMetadata().getGeneration());
    if (edited && !audience.outboxes.keySet().containsAll(receivers)) {
      audience.told = audience.told.withoutCommit();
    }
    audience.outboxes.keySet().retainAll(receivers);
    Told.Next next = audience.told.after(status, contested);
    audience.told = next.told();
    for (Receiver receiver : receivers) {
      Outbox outbox = audience.outboxes.computeIfAbsent(receiver, _ -> new Outbox());
      for (Notice notice : next.notices()) {
        boolean hasCommit =
            notice instanceof Notice.Message || source.getSpec().source().git() != null;
        if (hasCommit && Posts.takes(receiver, notice)) {
          outbox.add(new Delivery(operator, poster, source, receiver, notice));
        }
      }
    }
  }

  @Override
  public void forget(String key) {
    Audience audience = audiences.remove(key);
    if (audience != null) {
      audience.outboxes.values().forEach(Outbox::abandon);
    }
  }

  @Override
  public void close() {
    List.copyOf(audiences.keySet()).forEach(this::forget);
  }
}
