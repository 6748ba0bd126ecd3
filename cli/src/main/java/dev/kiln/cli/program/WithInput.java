package dev.kiln.cli.program;

import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.KilnCommand;
import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.ForwardingTree;
import dev.kiln.engine.tree.Tree;
import dev.kiln.engine.tree.TreePaths;
import dev.kiln.view.render.SecretFiles;
import java.io.IOException;
import java.util.Optional;

/** A tree in which one more file, at {@code path}, holds what came on standard input. */
record WithInput(Tree base, String path, Blob input) implements ForwardingTree {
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
  public Optional<Blob> content(String wanted, Optional<Blob> found) {
    return wanted.equals(path) ? Optional.of(input) : found;
  }

  @Override
  public String label(String wanted) {
    return wanted.equals(path) ? LABEL : base.label(wanted);
  }
}
