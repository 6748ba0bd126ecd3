package dev.kiln.operator.render;

import dev.kiln.crds.KclSource;
import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.ForwardingTree;
import dev.kiln.engine.tree.Tree;
import dev.kiln.sources.fetch.Digests;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** Notes what one run of a program reads. */
final class Tracer implements Witness {
  /** A program can ask for any number of paths, and these notes are outside its memory limit. */
  private static final int MAX_QUESTIONS = 50_000;

  private static final int MAX_PATH = 512;

  /** A source keeps its trace for as long as its render. */
  private static final int MAX_KEPT = 10_000;

  private final KclSource source;

  private final Set<String> given;
  private final Program program;
  private final Map<Trace.Question, String> answers = new ConcurrentHashMap<>();
  private final Set<String> options = ConcurrentHashMap.newKeySet();
  private final Set<String> names = new HashSet<>();
  private volatile boolean drew;
  private volatile boolean ranChart;
  private volatile boolean usedNamespace;
  private volatile boolean complete = true;

  Tracer(KclSource source, Program program) {
    this.source = source;
    this.program = program;
    given = Options.of(source, program).keySet();
  }

  /** Returns the program to run. */
  Program watched() {
    return program
        .with(this)
        .through((name, tree) -> {
          // A mount hides the dependency of its name, but not from the packages that share its
          // tree.
          complete &= names.add(name);
          return new Watched(name, tree);
        });
  }

  @Override
  public void drew() {
    drew = true;
  }

  @Override
  public void ranChart() {
    ranChart = true;
  }

  @Override
  public void usedNamespace() {
    usedNamespace = true;
  }

  @Override
  public void optionRead(String name) {
    program.witness().optionRead(name);
    // A name that is not given counts too, as a later program may have it.
    if (given.contains(name) || (options.size() < MAX_KEPT && name.length() <= MAX_PATH)) {
      options.add(name);
    } else {
      complete = false;
    }
  }

  /** Returns nothing if the run read more than could be noted. */
  Optional<Trace> trace() {
    return complete && answers.size() <= MAX_KEPT
        ? Optional.of(
            new Trace(
                source, program, answers, options, drew || ranChart, usedNamespace || ranChart))
        : Optional.empty();
  }

  /**
   * Returns the trace of a failed run, unless the cause may lie outside of it: in the clock, or in
   * a helm process that the machine has killed.
   */
  Optional<Trace> traceOfFailure() {
    return drew || ranChart ? Optional.empty() : trace();
  }

  Reads reads() {
    NavigableMap<String, String> listings = answers(Trace.Ask.FOLDER);
    answers(Trace.Ask.IS_FOLDER).forEach(listings::putIfAbsent);
    listings.values().removeIf(String::isEmpty);
    return Reads.of(answers(Trace.Ask.FILE), listings.toString());
  }

  /**
   * Returns the run's draw, if it used that. Its basis leaves out listings and missing files, so
   * that a new file that is not read does not change it.
   */
  Optional<Draw> draw() {
    if (!drew) {
      return Optional.empty();
    }
    NavigableMap<String, String> files = answers(Trace.Ask.FILE);
    files.values().removeIf(String::isEmpty);
    return Optional.of(
        program
            .draw()
            .on(
                Digests.key(
                    files.toString(),
                    Options.digest(source, program, options),
                    Digests.key(source.getSpec().overrides().toArray(String[]::new)))));
  }

  private NavigableMap<String, String> answers(Trace.Ask ask) {
    NavigableMap<String, String> found = new TreeMap<>();
    answers.forEach((question, answer) -> {
      if (question.ask() == ask) {
        found.put(Digests.key(question.tree() + ":", question.path()), answer);
      }
    });
    return found;
  }

  private final class Watched implements ForwardingTree {
    private final String name;
    private final Tree tree;

    Watched(String name, Tree tree) {
      this.name = name;
      this.tree = tree;
    }

    @Override
    public Tree base() {
      return tree;
    }

    @Override
    public Optional<Blob> content(String path, Optional<Blob> found) {
      note(Trace.Ask.FILE, path, () -> Trace.Ask.answer(found));
      return found;
    }

    @Override
    public Optional<List<Entry>> folder(String path) {
      Optional<List<Entry>> found = tree.folder(path);
      note(Trace.Ask.FOLDER, path, () -> Trace.Ask.listing(found));
      return found;
    }

    @Override
    public boolean isFolder(String path) {
      boolean found = tree.isFolder(path);
      note(Trace.Ask.IS_FOLDER, path, () -> Trace.Ask.presence(found));
      return found;
    }

    @Override
    public Optional<String> brokenLink(String path) {
      Optional<String> found = tree.brokenLink(path);
      note(Trace.Ask.LINK, path, () -> found.orElse(""));
      return found;
    }

    private void note(Trace.Ask ask, String path, Supplier<String> answer) {
      if (answers.size() < MAX_QUESTIONS && path.length() <= MAX_PATH) {
        answers.computeIfAbsent(new Trace.Question(ask, name, path), _ -> answer.get());
      } else {
        complete = false;
      }
    }
  }
}
