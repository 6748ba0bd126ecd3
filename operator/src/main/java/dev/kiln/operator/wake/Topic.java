package dev.kiln.operator.wake;

import dev.kiln.operator.cluster.Watches;
import dev.kiln.operator.manifest.ObjectId;

/** Something that can be waited for. */
public sealed interface Topic {
  /** A KclSource changed, in its status too. */
  record SourceChanged(String key) implements Topic {}

  /** A KclSource's program gave another result. */
  record Rendered(String key) implements Topic {}

  /** A source of a repository has a new question for the others, or no longer has one. */
  record Asked(String repository) implements Topic {}

  /** An applied object's fingerprint changed. */
  record Drifted(ObjectId id) implements Topic {}

  /** An applied object changed in any way. */
  record Touched(ObjectId id) implements Topic {}

  /** A ConfigMap, Secret or Flux source that a KclSource refers to changed. */
  record Referenced(ObjectId id) implements Topic {}

  /** A watch of applied objects is not current, or is current again. */
  record AppliedWatch(Watches.Scope scope) implements Topic {}

  /** The same for a watch of the objects that KclSources refer to. */
  record ReferenceWatch(Watches.Scope scope) implements Topic {}

  /** The cluster's CRDs changed. */
  record Kinds() implements Topic {}

  /** A link to another cluster has a new state. */
  record Linked(String link) implements Topic {}

  /** Something about the objects, the watches or the kinds of the cluster at the end of a link. */
  record At(String link, Topic topic) implements Topic {}

  /** Returns a topic about the cluster of a link, which is empty for the operator's own. */
  static Topic at(String link, Topic topic) {
    return link.isEmpty() ? topic : new At(link, topic);
  }
}
