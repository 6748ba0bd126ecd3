package dev.kiln.operator.render;

import com.github.benmanes.caffeine.cache.Interner;
import dev.kiln.crds.KclSource;
import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.Tree;
import dev.kiln.operator.manifest.FailureException;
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
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * All that a run asked of its spec, its trees and its options. A program that gives the same
 * answers to those questions renders the same objects, so it need not run. The cluster's types keep
 * their own record, in {@code ClusterTypes.View}.
 */
public final class Trace {
  /** What can be asked about a path. */
  enum Ask {
    FILE,
    FOLDER,
    IS_FOLDER,
    LINK;

    String answer(Tree tree, String path) {
      return switch (this) {
        case FILE -> tree.digest(path).orElse("");
        case FOLDER -> listing(tree.folder(path));
        case IS_FOLDER -> presence(tree.isFolder(path));
        case LINK -> tree.brokenLink(path).orElse("");
      };
    }

    static String answer(Optional<Blob> file) {
      return file.map(Blob::digest).orElse("");
    }

    static String presence(boolean found) {
      return found ? "folder" : "";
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
  private final boolean personal;
  private final boolean placed;

  /** Of the answers of the source's own tree. */
  private final String ownFiles;

  /** Of all else. */
  private final String rest;

  /**
   * Keeps the record of a run.
   *
   * @param personal whether it made values that no other source may have, such as a random id
   * @param placed whether it would differ in another target namespace in more than that name
   */
  Trace(
      KclSource source,
      Program program,
      Map<Question, String> answers,
      Set<String> options,
      boolean personal,
      boolean placed) {
    questions = answers.keySet().stream().sorted(Question.ORDER).map(QUESTIONS::intern).toList();
    this.options = Set.copyOf(options);
    this.personal = personal;
    this.placed = placed;
    Function<Question, String> given = question -> Objects.requireNonNull(answers.get(question));
    ownFiles = digest(true, given);
    rest = rest(source, program, given);
  }

  /**
   * Tells whether a program would render what the traced one did, apart from the target namespace.
   */
  public boolean holdsFor(KclSource source, Program program) {
    Map<String, Tree> trees = trees(program);
    Function<Question, String> answers =
        question -> {
          Tree tree = trees.get(question.tree());
          return tree == null ? "no tree" : question.ask().answer(tree, question.path());
        };
    return unlessUnreadable(() ->
        ownFiles.equals(digest(true, answers)) && rest.equals(rest(source, program, answers)));
  }

  /**
   * Returns a test of whether a tree, as the source of a traced program, differs in what was read.
   * It asks the tree each question once.
   */
  public static Predicate<Trace> changedIn(Tree tree) {
    Map<Question, String> known = new HashMap<>();
    Function<Question, String> answers =
        question ->
            known.computeIfAbsent(question, _ -> question.ask().answer(tree, question.path()));
    return trace -> !unlessUnreadable(() -> trace.ownFiles.equals(trace.digest(true, answers)));
  }

  private static boolean unlessUnreadable(BooleanSupplier test) {
    try {
      return test.getAsBoolean();
    } catch (SourceException | UncheckedIOException | FailureException _) {
      // A run reports this at the line that reads the file, if it still does.
      return false;
    }
  }

  /** Returns the names of the options that were asked for. */
  Set<String> options() {
    return options;
  }

  private String digest(boolean ofOwnTree, Function<Question, String> answers) {
    return Digests.key(
        questions.stream()
            .filter(question -> question.tree().isEmpty() == ofOwnTree)
            .map(answers)
            .toArray(String[]::new));
  }

  private String rest(KclSource source, Program program, Function<Question, String> answers) {
    return Digests.key(
        RunSettings.digest(source),
        personal ? source.key() + " " + source.getMetadata().getUid() : "",
        placed ? RunSettings.targetNamespace(source) : "",
        layout(program),
        Options.digest(source, program, options),
        program.values().secrecyOf(options),
        String.valueOf(Options.haveHugeNumber(source, program)),
        digest(false, answers));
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
    List<String> parts = new ArrayList<>(List.of(program.tree().label("")));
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
