package dev.kiln.tools.mod;

import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.Tree;
import java.util.List;
import java.util.Optional;

/** A tree as it would be with a new text in one of its files. */
public record Draft(Tree tree, String changed, String text) implements Tree {
  @Override
  public Optional<Blob> file(String path) {
    return path.equals(changed) ? Optional.of(Blob.of(text)) : tree.file(path);
  }

  @Override
  public Optional<List<Entry>> folder(String path) {
    return tree.folder(path);
  }

  @Override
  public String label(String path) {
    return tree.label(path);
  }
}
