package dev.kiln.web.page;

import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.view.cluster.ViewException;
import java.util.Map;
import java.util.Optional;

/**
 * Stands in for a page that cannot be shown, or an action that was not done.
 *
 * @param advice has names of commands between backticks
 * @param detail the cause in the words of whoever found it, or empty
 * @param query the request, which may name a source to go back to
 */
public record ProblemPage(
    int status, Tone tone, String title, String advice, String detail, Follow follow, Query query)
    implements Page {
  private static final Query NONE = new Query(Map.of(), Map.of(), false);

  /** Returns the page for a failure, or nothing if that is a fault of Kiln. */
  public static Optional<ProblemPage> of(Exception failure, Query query) {
    String detail = String.valueOf(failure.getMessage());
    return Optional.ofNullable(
        switch (failure) {
          case BadRequest e when e.status() == 404 ->
              new ProblemPage(404, Tone.ABSENT, "Not found", "", detail, Follow.LIVE, NONE);
          case BadRequest e ->
              new ProblemPage(
                  e.status(),
                  Tone.WARN,
                  "This address is not valid",
                  "",
                  detail,
                  Follow.NEVER,
                  query);
          case ViewException _ ->
              new ProblemPage(
                  409,
                  Tone.WARN,
                  "Nothing was done",
                  "This action does not fit the source as it is now. Look at the source again.",
                  detail,
                  Follow.NEVER,
                  query);
          case FailureException _ ->
              new ProblemPage(
                  409, Tone.BAD, "This cannot be shown", "", detail, Follow.NEVER, query);
          case ApiException e -> of(e, query);
          default -> null;
        });
  }

  private static ProblemPage of(ApiException failure, Query query) {
    String detail = failure.getMessage();
    return switch (failure.refusal()) {
      case Refusal.Forbidden _ ->
          new ProblemPage(
              403,
              Tone.WARN,
              "Forbidden",
              "You have no right to this. Kiln acts with your kubeconfig, so the cluster's roles decide.",
              detail,
              Follow.NEVER,
              query);
      case Refusal.Unauthenticated _ ->
          new ProblemPage(
              401,
              Tone.BAD,
              "The cluster refuses your credentials",
              "Log in again, and restart `kiln ui`.",
              detail,
              Follow.LIVE,
              NONE);
      case Refusal.NotServed _ ->
          new ProblemPage(
              404,
              Tone.ABSENT,
              "Kiln is not installed in this cluster",
              "It has no KclSource CRD. Install Kiln, or choose another cluster with `--context`.",
              "",
              Follow.LIVE,
              NONE);
      case Refusal.Temporary _ ->
          new ProblemPage(
              503,
              Tone.BAD,
              "Disconnected from the cluster",
              "The API server does not answer. Check your network, or wait for it to come back.",
              detail,
              Follow.LOADING,
              NONE);
      default ->
          new ProblemPage(
              409,
              Tone.BAD,
              "The cluster has refused the request",
              "",
              detail,
              Follow.NEVER,
              query);
    };
  }

  public static Page loading() {
    return new ProblemPage(
        200,
        Tone.BUSY,
        "Loading",
        "The cluster or the source's repository is slow to answer. The page appears by itself.",
        "",
        Follow.LOADING,
        NONE);
  }

  public static Page noSuchPage() {
    return new ProblemPage(
        404, Tone.ABSENT, "Not found", "There is no page at this address.", "", Follow.NEVER, NONE);
  }

  public static ProblemPage fault() {
    return new ProblemPage(
        500,
        Tone.BAD,
        "This is a fault of Kiln",
        "Please report it, with the lines that `kiln ui` has printed.",
        "",
        Follow.NEVER,
        NONE);
  }

  /** Tells whether the user was refused a list, and so may want to name another namespace. */
  public boolean asksForNamespace() {
    return status == 403 && query.name().isEmpty();
  }

  /** Returns the same for the answer to a form, which a browser must not read again by itself. */
  public ProblemPage once() {
    return new ProblemPage(status, tone, title, advice, detail, Follow.NEVER, query);
  }

  @Override
  public String template() {
    return "problem.jte";
  }
}
