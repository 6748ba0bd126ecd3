package dev.kiln.e2e.sim;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.operator.cluster.Watch;
import dev.kiln.operator.cluster.WatchState;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Observed;
import dev.kiln.operator.manifest.Resource;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/** A watch that is as far behind as the simulation likes, and can break. */
final class ModelWatch implements Watch {
  private record Event(ObjectId id, ObjectNode object, boolean deleted) {}

  private final ModelStore store;
  private final Resource resource;
  private final String namespace;
  private final String label;
  private final Listener listener;
  private final Runnable unsubscribe;
  private final Deque<Event> pending = new ArrayDeque<>();
  private final Map<ObjectId, Observed> objects = new TreeMap<>();
  private WatchState state;
  private boolean ended;

  ModelWatch(
      ModelStore store, Resource resource, String namespace, String label, Listener listener) {
    this.store = store;
    this.resource = resource;
    this.namespace = namespace;
    this.label = label;
    this.listener = listener;
    unsubscribe =
        store.subscribe((id, before, after) -> {
          if (state instanceof WatchState.Current && (selects(id, before) || selects(id, after))) {
            pending.add(
                selects(id, after) ? new Event(id, after, false) : new Event(id, before, true));
          }
        });
    list();
  }

  private boolean selects(ObjectId id, ObjectNode object) {
    return object != null
        && id.is(resource.group(), resource.kind())
        && (namespace.isEmpty() || !resource.namespaced() || namespace.equals(id.namespace()))
        && (label.isEmpty() || object.path("metadata").path("labels").has(label));
  }

  private void list() {
    Map<ObjectId, Observed> listed = new TreeMap<>();
    store.ofKind(resource).stream()
        .filter(object -> selects(Manifest.idOf(object), object))
        .forEach(object -> listed.put(Manifest.idOf(object), Observed.of(object)));
    List.copyOf(objects.keySet()).stream()
        .filter(id -> !listed.containsKey(id))
        .forEach(id -> update(id, null));
    listed.forEach(this::update);
    state = new WatchState.Current(objects);
  }

  /** Loses the events that are on their way. The next delivery lists again. */
  void breakOff() {
    pending.clear();
    state = new WatchState.Stale(Instant.EPOCH, "it broke");
  }

  boolean isBehind() {
    return !ended && (!pending.isEmpty() || !(state instanceof WatchState.Current));
  }

  void deliver(int most) {
    if (!ended && !(state instanceof WatchState.Current)) {
      list();
      listener.stateChanged();
    }
    for (int i = 0; i < most && !pending.isEmpty(); i++) {
      Event event = pending.remove();
      if (event.deleted()) {
        listener.deleted(event.id(), Observed.of(event.object()));
      }
      update(event.id(), event.deleted() ? null : Observed.of(event.object()));
    }
  }

  private void update(ObjectId id, Observed after) {
    Observed before = after == null ? objects.remove(id) : objects.put(id, after);
    if (!Objects.equals(before, after)) {
      listener.changed(id, before, after);
    }
  }

  @Override
  public WatchState state() {
    return state;
  }

  @Override
  public WatchState awaitState() {
    return state;
  }

  @Override
  public boolean hasEnded() {
    return ended;
  }

  @Override
  public void close() {
    ended = true;
    pending.clear();
    unsubscribe.run();
  }
}
