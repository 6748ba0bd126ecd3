package dev.kiln.web.page;

import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.view.SourceView;
import dev.kiln.view.View;
import dev.kiln.view.action.Intent;
import dev.kiln.view.action.Operation;
import dev.kiln.view.diff.Diff;
import dev.kiln.view.diff.ObjectView;
import dev.kiln.view.render.SourceErrors;
import dev.kiln.view.rollout.Rollout;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** Reads the pages that are about one source, and sends their forms. */
public final class SourcePages {
  /** After so long, a page is shown without its slow part. */
  private static final Duration PATIENCE = Duration.ofSeconds(4);

  private final View view;
  private final Slow<SourceErrors> errors = new Slow<>();
  private final Slow<Rollout> rollouts = new Slow<>();
  private final Slow<Optional<Diff>> previews = new Slow<>();

  public SourcePages(View view) {
    this.view = view;
  }

  public Page source(Query query) {
    SourceView source = open(query);
    Optional<SourceErrors> quoted = errors.get(source.version(), PATIENCE, source::errors);
    return new SourcePage(
        Heading.of(source),
        source.facts(),
        quoted.orElseGet(source::listedErrors),
        quoted.isEmpty(),
        source.listedPlan().orElse(null),
        source.chain(),
        rollouts.get(source.version(), query.patience(PATIENCE), source::rollout).orElse(null),
        source.events().orElse(null),
        operation(query.text("asked")).orElse(null));
  }

  public Page object(Query query) {
    SourceView source = open(query);
    var id =
        new ObjectId(
            query.text("group"), query.text("kind"), query.text("namespace"), query.text("name"));
    ObjectView object =
        source
            .object(id)
            .orElseThrow(() ->
                new BadRequest(
                    404,
                    "The source "
                        + query.namespace()
                        + "/"
                        + query.name()
                        + " has no "
                        + id
                        + "."));
    String field = query.text("field");
    return new ObjectPage(
        source.summary(),
        object,
        field,
        field.isEmpty() ? null : source.why(id, field),
        source.events().orElse(List.of()).stream().filter(event -> event.mentions(id)).toList());
  }

  public Page releases(Query query) {
    return ReleasesPage.of(open(query), query);
  }

  public Page action(Query query) {
    SourceView source = open(query);
    Intent intent = intent(source, query);
    Optional<Optional<Diff>> preview =
        previews.get(
            source.version() + " " + intent.operation() + " " + intent.release(),
            query.patience(PATIENCE.multipliedBy(2)),
            () -> source.preview(intent));
    Optional<Diff> meanwhile =
        intent.operation() == Operation.APPROVE ? source.listedPlan() : Optional.empty();
    return new ActionPage(
        Heading.of(source), intent, preview.orElse(meanwhile).orElse(null), preview.isEmpty());
  }

  /** Does what the form of an action's page asks for, and returns which operation that was. */
  public Operation act(Query form) {
    SourceView source = open(form);
    Intent intent = intent(source, form);
    if (!Objects.equals(intent.release(), form.number("to"))) {
      throw new BadRequest(
          400, "A rollback, and no other action, names the release to go back to.");
    }
    source.send(intent, form.text("seen"));
    return intent.operation();
  }

  private SourceView open(Query query) {
    return view.source(query.namespace(), query.name())
        .orElseThrow(() ->
            new BadRequest(
                404,
                "There is no KclSource "
                    + query.name()
                    + " in the namespace "
                    + query.namespace()
                    + "."));
  }

  private static Intent intent(SourceView source, Query query) {
    String slug = query.path().getOrDefault("operation", "");
    return source.intent(
        operation(slug).orElseThrow(() -> new BadRequest(404, "There is no action " + slug + ".")),
        query.number("to"));
  }

  private static Optional<Operation> operation(String slug) {
    return Stream.of(Operation.values()).filter(each -> each.slug().equals(slug)).findFirst();
  }
}
