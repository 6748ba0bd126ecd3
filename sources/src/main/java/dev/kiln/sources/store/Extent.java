package dev.kiln.sources.store;

/** Where a file's content lies among all the content of a {@link PackedTree}. */
record Extent(int offset, int size) implements Node.File {
  /** Stands for a submodule that was not fetched. */
  static final Extent OMITTED = new Extent(0, -1);

  /** Stands for a link whose target does not exist. */
  static final Extent BROKEN = new Extent(0, -2);
}
