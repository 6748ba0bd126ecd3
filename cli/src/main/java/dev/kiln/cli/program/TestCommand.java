package dev.kiln.cli.program;

import static java.util.Objects.requireNonNull;

import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.KilnCommand;
import dev.kiln.engine.Request;
import dev.kiln.engine.Result;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.Spec;

/** {@code kiln test}. */
@Command(
    name = "test",
    description = "Runs the test_* lambdas of *_test.k files, as `kcl test` does.")
@SuppressWarnings("NullAway.Init")
public final class TestCommand implements Callable<Integer> {
  private static final String RECURSIVE = "...";

  @ParentCommand private KilnCommand kiln;
  @Spec private CommandSpec spec;
  @Mixin private ProgramOptions program;

  @Parameters(
      paramLabel = "DIR|DIR/...",
      description = "A package, or all below a folder. Default: this folder.")
  private List<String> targets = new ArrayList<>();

  @Option(
      names = "--run",
      paramLabel = "REGEX",
      description = "Run only the tests whose names match.")
  void only(String regex) {
    try {
      names = Pattern.compile(regex);
    } catch (PatternSyntaxException e) {
      throw new ParameterException(
          spec.commandLine(), "--run " + regex + ": " + e.getDescription());
    }
  }

  @Option(names = "--fail-fast", description = "Stop at the first failure.")
  private boolean failFast;

  private Pattern names = Pattern.compile("");
  private int passed;
  private int failed;
  private boolean broken;

  @Override
  public Integer call() {
    List<Path> packages =
        (targets.isEmpty() ? Stream.of(".") : targets.stream())
            .flatMap(this::packages)
            .distinct()
            .toList();
    for (Path folder : packages) {
      if (!stopped()) {
        test(folder, packages.size() > 1);
      }
    }
    int total = passed + failed;
    kiln.out().println(total == 0 ? "no tests ran" : "-".repeat(80));
    if (passed > 0) {
      kiln.out().println("PASS: " + passed + "/" + total);
    }
    if (failed > 0) {
      kiln.out().println("FAIL: " + failed + "/" + total);
    }
    return failed > 0 || broken ? 1 : 0;
  }

  private boolean stopped() {
    return failFast && (failed > 0 || broken);
  }

  /** Returns the folders with test files that a target names, leaving out those of dependencies. */
  private Stream<Path> packages(String target) {
    boolean recursive = target.endsWith(RECURSIVE);
    String name = target.substring(0, target.length() - (recursive ? RECURSIVE.length() : 0));
    Path root = kiln.directory().resolve(name).normalize();
    if (!Files.isDirectory(root)) {
      throw new CommandException(name + ": no such folder");
    }
    // With the dot, a target that is a link is entered. Links below it are not.
    try (Stream<Path> all = Files.walk(root.resolve("."), recursive ? Integer.MAX_VALUE : 1)) {
      return all
          .filter(file -> file.toString().endsWith("_test.k"))
          .map(file -> requireNonNull(file.getParent()).normalize())
          .filter(
              folder -> !("/" + root.relativize(folder) + "/").matches(".*/(vendor|\\.[^/]+)/.*"))
          .sorted()
          .toList()
          .stream();
    } catch (IOException | UncheckedIOException e) {
      throw new CommandException("cannot read " + name + ": " + e.getMessage());
    }
  }

  private void test(Path folder, boolean named) {
    if (named) {
      kiln.out().println("== ./" + kiln.directory().relativize(folder));
    }
    Request request = program.request(kiln, folder, folder).build();
    Optional<List<String>> listed = Results.report(kiln.engine().tests(request), kiln);
    broken |= listed.isEmpty();
    for (String name : listed.orElse(List.of())) {
      if (names.matcher(name).find() && !stopped()) {
        test(request, name);
      }
    }
  }

  private void test(Request request, String name) {
    long start = System.nanoTime();
    Result<String> result = kiln.engine().test(request, name);
    long millis = Duration.ofNanos(System.nanoTime() - start).toMillis();
    boolean good = result instanceof Result.Success;
    kiln.out().println(name + ": " + (good ? "PASS" : "FAIL") + " (" + millis + "ms)");
    kiln.out().flush();
    if (good) {
      passed++;
    } else {
      failed++;
      Results.report(result, kiln);
      kiln.err().flush();
    }
  }
}
