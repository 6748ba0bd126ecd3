package dev.kiln.engine;

import static dev.kiln.engine.Programs.program;
import static org.assertj.core.api.Assertions.assertThat;

import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/**
 * What an engine keeps of a program's revisions. A program here gives the very strings that are in
 * its syntax, so the same string means the same cached code.
 */
class RevisionsTest {
  private record Literals(Object main, Object library) {}

  private final Engine engine = new Engine();

  private Literals run(String series, int revision, int libraryRevision) {
    Request.Builder request =
        program(
            "import lib\n['main " + revision + "', lib.text]",
            "lib.k",
            "text = 'library " + libraryRevision + "'");
    var values =
        (List<?>)
            Programs.output(engine.run(request.series(series).build())).documents().getFirst();
    return new Literals(values.getFirst(), values.getLast());
  }

  private void runBroken(String series, String text) {
    assertThat(engine.run(program(text).series(series).build())).isInstanceOf(Result.Failure.class);
  }

  private static boolean isCollected(WeakReference<?> reference) {
    System.gc();
    return reference.refersTo(null);
  }

  @Test
  void theNextRevisionFreesWhatChangedAndReusesTheRest() {
    var main = new WeakReference<>(run("a", 1, 1).main());
    Object library = run("a", 1, 1).library();
    assertThat(isCollected(main)).isFalse();
    assertThat(run("a", 2, 1).library()).isSameAs(library);
    assertThat(isCollected(main)).isTrue();
  }

  @Test
  void aLibraryIsFreedWhenItsLastImporterHasMovedOn() {
    var library = new WeakReference<>(run("a", 1, 1).library());
    run("b", 2, 1);
    run("b", 2, 2);
    assertThat(isCollected(library)).isFalse();
    assertThat(run("a", 1, 1).library()).isSameAs(library.get());
    run("a", 1, 2);
    assertThat(isCollected(library)).isTrue();
  }

  @Test
  void aRevisionLeavesTheCodeOfAnotherSeriesAlone() {
    Object main = run("a", 1, 1).main();
    run("b", 2, 2);
    run("b", 3, 3);
    assertThat(run("a", 1, 1).main()).isSameAs(main);
  }

  @Test
  void aRevisionWithASyntaxErrorDoesNotCostTheNextItsLibrary() {
    Object library = run("a", 1, 1).library();
    runBroken("a", "x = (");
    runBroken("a", "y = (");
    assertThat(run("a", 2, 1).library()).isSameAs(library);
  }

  @Test
  void onlyCodeThatHasBeenIdleForLongEnoughIsReleased() {
    var library = new WeakReference<>(run("a", 1, 1).library());
    engine.releaseIdle(Duration.ofDays(1));
    assertThat(isCollected(library)).isFalse();
    engine.releaseIdle(Duration.ZERO);
    assertThat(isCollected(library)).isTrue();
  }
}
