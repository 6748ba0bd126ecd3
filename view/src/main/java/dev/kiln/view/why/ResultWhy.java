package dev.kiln.view.why;

import dev.kiln.engine.Output;
import dev.kiln.engine.diagnostic.Cause;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.view.cluster.ViewException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/** Tells where a value of a local program's result was set. */
public final class ResultWhy {
  private ResultWhy() {}

  /**
   * Returns an answer for each value that a path names.
   *
   * @param output of a traced run
   * @param decrypted the values that the run has decrypted
   * @throws ViewException if the result has no such value
   */
  public static List<Answer> of(Output output, String path, Collection<String> decrypted) {
    var rendered = new RenderedSecrets(output);
    List<ResultPaths.Match> matches;
    try {
      matches = ResultPaths.find(output, path);
    } catch (ViewException e) {
      Redactor known = Redactor.NONE.with(decrypted).with(rendered.values());
      throw new ViewException(known.withoutValues(e.getMessage()));
    }
    // A variable may hold a Secret that the documents leave out.
    rendered.search(matches.getFirst().root());
    Redactor known = Redactor.NONE.with(decrypted).with(rendered.values());
    var quotes =
        new Quotes(known, rendered, place -> place.file().equals(Cause.ARGUMENT) ? "-D" : "-O");
    return matches.stream().map(match -> answer(output, match, quotes)).toList();
  }

  private static Answer answer(Output output, ResultPaths.Match match, Quotes quotes) {
    List<Cause> causes = output.explain(match.root(), match.field().steps());
    String shown =
        ValueText.of(
            match.field().value(),
            quotes.known(),
            below -> {
              List<Object> steps = new ArrayList<>(match.field().steps());
              steps.addAll(below);
              List<Cause> own = output.explain(match.root(), steps);
              // `kiln run` prints no variable that is not in the result.
              return quotes.comeFromSecret(own) || (match.variable() && quotes.goIntoSecret(own));
            });
    return new Answer(
        match.subject(),
        shown,
        quotes.lines(causes, shown),
        causes.isEmpty() ? List.of("No one line sets it; ask for one of its parts.") : List.of());
  }
}
