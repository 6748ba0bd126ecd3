package dev.kiln.cli.cluster;

import java.util.Collections;
import java.util.Iterator;

/**
 * Marks an argument as the name of a KclSource, as its {@code completionCandidates}. There are none
 * to build into the script, as the shell asks the cluster each time.
 */
public final class SourceName implements Iterable<String> {
  @Override
  public Iterator<String> iterator() {
    return Collections.emptyIterator();
  }
}
