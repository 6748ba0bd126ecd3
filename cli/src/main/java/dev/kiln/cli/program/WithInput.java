package dev.kiln.cli.program;

import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.KilnCommand;
import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.Tree;
import dev.kiln.engine.tree.Tree.Entry;
import dev.kiln.engine.tree.TreePaths;
import dev.kiln.view.render.SecretFiles;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** A tree in which one more file, at {@code path}, holds what came on standard input. */
record WithInput(Tree tree, String path, Blob input) implements Tree {
  /** How a command line names standard input. */
  static final String LABEL = SecretFiles.STANDARD_INPUT;

  static final String NAME = "-";

  static Tree read(KilnCommand kiln, Tree tree, String folder) {
    try {
      Blob input = Blob.of(System.in.readAllBytes());
      kiln.input = input;
      return new WithInput(tree, TreePaths.join(folder, NAME), input);
    } catch (IOException e) {
      throw new CommandException("cannot read standard input: " + e.getMessage());
    }
  }

  @Override
  public Optional<Blob> file(String wanted) {
    return wanted.equals(path) ? Optional.of(input) : tree.file(wanted);
  }

  @Override
  public Optional<Blob> stored(String wanted) {
    return wanted.equals(path) ? Optional.of(input) : tree.stored(wanted);
  }

  @Override
  public Optional<List<Entry>> folder(String wanted) {
    return tree.folder(wanted);
  }

  @Override
  public Optional<String> brokenLink(String wanted) {
    return tree.brokenLink(wanted);
  }

  @Override
  public String label(String wanted) {
    return wanted.equals(path) ? LABEL : tree.label(wanted);
  }
}
