package dev.kiln.operator.render;

import com.github.benmanes.caffeine.cache.Interner;
import dev.kiln.crds.KclSource;
import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.Tree;
import dev.kiln.sources.fetch.Digests;
import dev.kiln.sources.fetch.SourceException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * All that a run asked of its trees and its options. A program that gives the same answers to those
 * questions renders the same objects, so it need not run.
 */
public final class Trace {
  /** What can be asked about a path. */
  enum Ask {
    FILE,
    FOLDER,
    LINK;

    String answer(Tree tree, String path) {
      return switch (this) {
        case FILE -> answer(tree.file(path));
        case FOLDER -> listing(tree.folder(path));
        case LINK -> tree.brokenLink(path).orElse("");
      };
    }

    static String answer(Optional<Blob> file) {
      return file.map(Blob::digest).orElse("");
    }

    static String listing(Optional<List<Tree.Entry>> folder) {
      return folder
          .map(entries ->
              Digests.key(entries.stream().map(Tree.Entry::toString).toArray(String[]::new)))
          .orElse("");
    }
  }

  /**
   * One question to a tree.
   *
   * @param tree the name that {@link Program#through} has for it
   */
  record Question(Ask ask, String tree, String path) {
    static final Comparator<Question> ORDER =
        Comparator.comparing(Question::tree)
            .thenComparing(Question::path)
            .thenComparing(Question::ask);
  }

  /** Sources that use one library ask mostly the same, and each keeps its questions. */
  private static final Interner<Question> QUESTIONS = Interner.newWeakInterner();

  private final List<Question> questions;
  private final Set<String> options;
  private final String digest;

  Trace(KclSource source, Program program, Map<Question, String> answers, Set<String> options) {
    questions = answers.keySet().stream().sorted(Question.ORDER).map(QUESTIONS::intern).toList();
    this.options = Set.copyOf(options);
    digest = digest(source, program, question -> Objects.requireNonNull(answers.get(question)));
  }

  /** Tells whether a later program of the same spec would render what the traced one did. */
  public boolean holdsFor(KclSource source, Program program) {
    Map<String, Tree> trees = trees(program);
    try {
      return digest.equals(
          digest(
              source,
              program,
              question -> {
                Tree tree = trees.get(question.tree());
                return tree == null ? "no tree" : question.ask().answer(tree, question.path());
              }));
    } catch (SourceException | UncheckedIOException _) {
      // A run reports this at the line that reads the file, if it still does.
      return false;
    }
  }

  private String digest(KclSource source, Program program, Function<Question, String> answers) {
    return Digests.key(
        Stream.concat(
                Stream.of(
                    layout(program),
                    program.values().digest(),
                    Options.digest(source, program, options)),
                questions.stream().map(answers))
            .toArray(String[]::new));
  }

  private static Map<String, Tree> trees(Program program) {
    Map<String, Tree> trees = new HashMap<>();
    var _ =
        program.through((name, tree) -> {
          trees.putIfAbsent(name, tree);
          return tree;
        });
    return trees;
  }

  /** Returns which packages there are, and where in which tree each is. */
  private static String layout(Program program) {
    List<Tree> trees = new ArrayList<>(List.of(program.tree()));
    List<String> parts = new ArrayList<>();
    for (Map<String, Mount> packages : List.of(program.mounts(), program.dependencies())) {
      parts.add("");
      packages.forEach((name, mount) -> {
        trees.add(mount.tree());
        parts.addAll(List.of(name, mount.path(), Integer.toString(trees.indexOf(mount.tree()))));
      });
    }
    return Digests.key(parts.toArray(String[]::new));
  }
}
