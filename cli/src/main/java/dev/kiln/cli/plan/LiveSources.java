package dev.kiln.cli.plan;

import dev.kiln.crds.KclSource;
import dev.kiln.operator.cluster.Destination;
import dev.kiln.operator.observe.Preview;
import dev.kiln.operator.render.Render;
import java.util.List;
import java.util.Optional;

/** The cluster that holds the KclSources. */
public interface LiveSources {
  /** Returns those of the namespace that is planned, or of all. */
  List<KclSource> listed();

  /** Returns one of any namespace, unless it is missing or may not be read. */
  Optional<KclSource> find(String namespace, String name);

  /** Returns the cluster that a source's objects go to, if it may be reached. */
  Optional<Destination> destination(KclSource source);

  /** Makes the dry runs of a render in the source's {@link #destination}. */
  Preview preview(KclSource source, Render render, Preview.Others others);
}
