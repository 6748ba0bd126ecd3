package dev.kiln.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kiln.view.View;
import dev.kiln.view.action.Operation;
import dev.kiln.web.page.Frame;
import dev.kiln.web.page.Links;
import dev.kiln.web.page.OverviewPage;
import dev.kiln.web.page.Page;
import dev.kiln.web.page.ProblemPage;
import dev.kiln.web.page.Query;
import dev.kiln.web.page.Slow;
import dev.kiln.web.page.SourcePages;
import gg.jte.ContentType;
import gg.jte.TemplateEngine;
import gg.jte.output.StringOutput;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import io.javalin.router.EndpointNotFound;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;

/** Which page answers which path. */
final class Routes {
  /** After so long, a browser gets a page that says that the real one is loading. */
  private static final Duration PATIENCE = Duration.ofSeconds(12);

  private final TemplateEngine templates = TemplateEngine.createPrecompiled(ContentType.Html);
  private final Slow<Frame> pages = new Slow<>();
  private final View view;
  private final Links links;
  private final String cluster;
  private final Consumer<Throwable> faults;
  private final SourcePages sources;

  Routes(View view, Links links, String cluster, Consumer<Throwable> faults) {
    this.view = view;
    this.links = links;
    this.cluster = cluster;
    this.faults = faults;
    sources = new SourcePages(view);
  }

  void addTo(RoutesConfig routes) {
    String source = links.home() + "sources/{namespace}/{name}";
    routes.get(links.home(), request -> show(request, query -> OverviewPage.of(view, query)));
    routes.get(source, request -> show(request, sources::source));
    routes.get(source + "/object", request -> show(request, sources::object));
    routes.get(source + "/releases", request -> show(request, sources::releases));
    routes.get(source + "/actions/{operation}", request -> show(request, sources::action));
    routes.post(source + "/actions/{operation}", this::act);
    routes.get(links.asset("{file}"), Assets::serve);
    routes.get(links.changes(), new ChangeStream(view.changes())::serve);
    routes.exception(
        EndpointNotFound.class,
        (_, request) -> render(request, frame(0, ProblemPage.noSuchPage())));
    routes.exception(
        Exception.class,
        (failure, request) -> render(request, frame(0, problem(failure, query(request)).once())));
  }

  private void show(Context request, Function<Query, Page> loader) {
    Query query = query(request);
    render(
        request,
        pages
            .get(request.fullUrl(), query.patience(PATIENCE), () -> load(query, loader))
            .orElseGet(() -> frame(0, ProblemPage.loading())));
  }

  private Frame load(Query query, Function<Query, Page> loader) {
    // The count is read first, so that a change during the load leads to another.
    long changes = view.changes().count();
    try {
      return frame(changes, loader.apply(query));
    } catch (RuntimeException e) {
      return frame(changes, problem(e, query));
    }
  }

  private void act(Context request) {
    var form = new Query(request.pathParamMap(), request.formParamMap(), false);
    Operation done = sources.act(form);
    request.redirect(links.asked(form.namespace(), form.name(), done), HttpStatus.SEE_OTHER);
  }

  private static Query query(Context request) {
    return new Query(
        request.pathParamMap(), request.queryParamMap(), request.header("Kiln-Refresh") != null);
  }

  private ProblemPage problem(Exception failure, Query query) {
    return ProblemPage.of(failure, query)
        .orElseGet(() -> {
          faults.accept(failure);
          return ProblemPage.fault();
        });
  }

  private Frame frame(long changes, Page page) {
    return new Frame(links, cluster, changes, Instant.now(), page);
  }

  private void render(Context request, Frame frame) {
    var html = new StringOutput();
    templates.render(frame.page().template(), Map.of("frame", frame, "page", frame.page()), html);
    request
        .status(frame.page().status())
        .contentType("text/html; charset=utf-8")
        .result(html.toString().getBytes(UTF_8));
  }
}
