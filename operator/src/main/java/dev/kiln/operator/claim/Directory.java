package dev.kiln.operator.claim;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Names;
import dev.kiln.crds.Source;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.render.Remotes;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The KclSources that an operator or a command can see, whichever shard they are in. */
public interface Directory {
  /** The ways to find sources. */
  enum Index {
    /** By each object that a source renders and has yet to get. */
    WANTING,
    REPOSITORY,

    /** By its repository, while it has a question. */
    ASKING,

    /** By the source that rendered it. */
    PARENT;

    public List<String> valuesOf(KclSource source) {
      KclSourceStatus.Claim claim = source.statusOrEmpty().claim();
      return switch (this) {
        case WANTING -> {
          // A source records what it waited for as added, just before it takes it over.
          Inventory inventory = inventory(source);
          yield Stream.of(Inventory.State.WANTED, Inventory.State.ADDED)
              .flatMap(state -> inventory.inState(state).stream())
              .map(Directory::wanted)
              .toList();
        }
        case REPOSITORY -> repository(source).stream().toList();
        case ASKING ->
            claim == null || claim.question() == null ? List.of() : REPOSITORY.valuesOf(source);
        case PARENT -> Stream.ofNullable(source.annotation(Names.SOURCE)).toList();
      };
    }
  }

  /** Returns a source by its {@code namespace/name}. */
  Optional<KclSource> find(String key);

  /** Returns the sources that have a value in an index, in any order. */
  List<KclSource> by(Index index, String value);

  /** Returns an object's value in {@link Index#WANTING}. */
  static String wanted(ObjectId id) {
    return id.group() + "/" + id;
  }

  /**
   * Returns what one edit can change for several sources at once: a repository, a ConfigMap or a
   * Flux source.
   */
  static Optional<String> repository(KclSource source) {
    Source from = source.getSpec().source();
    Source.ConfigMap configMap = from.configMap();
    Source.Flux flux = from.flux();
    if (flux != null) {
      return Optional.of(
          flux.kind() + " " + source.getMetadata().getNamespace() + "/" + flux.name());
    }
    return configMap == null
        ? Remotes.repository(from)
        : Optional.of("ConfigMap " + source.getMetadata().getNamespace() + "/" + configMap.name());
  }

  /** Returns another source's inventory. One that cannot be read is that source's problem. */
  static Inventory inventory(KclSource source) {
    try {
      return Inventory.decode(source.statusOrEmpty().inventory());
    } catch (FailureException e) {
      return Inventory.EMPTY;
    }
  }
}
