package dev.kiln.cli.plan;

import dev.kiln.operator.manifest.ObjectId;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What is found out about one source, step by step, with nothing masked yet. */
final class Draft {
  /** Null for a new source. */
  final @Nullable Node base;

  /** Null for a deleted one. */
  final @Nullable Node head;

  final Map<ObjectId, Edit> edits = new LinkedHashMap<>();
  final List<String> errors = new ArrayList<>();
  final List<String> held = new ArrayList<>();
  final List<String> notes = new ArrayList<>();
  final List<String> encryptedFiles = new ArrayList<>();

  Draft(@Nullable Node base, @Nullable Node head) {
    this.base = base;
    this.head = head;
  }

  /** Returns the checkout's side, or the base's for a deleted source. */
  Node node() {
    return Objects.requireNonNull(head == null ? base : head);
  }

  Stream<Node> sides() {
    return Stream.concat(Stream.ofNullable(base), Stream.ofNullable(head));
  }

  boolean changesCluster() {
    return base != null && head != null && !base.cluster().equals(head.cluster());
  }

  void add(Edit edit) {
    edits.put(edit.id(), edit);
  }

  boolean isEmpty() {
    return edits.isEmpty() && errors.isEmpty() && held.isEmpty() && encryptedFiles.isEmpty();
  }
}
