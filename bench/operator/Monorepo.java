import dev.kiln.e2e.rig.AuditLog;
import dev.kiln.e2e.rig.GitServer;
import dev.kiln.e2e.rig.Io;
import dev.kiln.e2e.rig.Space;
import dev.kiln.operator.cluster.Threads;
import dev.kiln.operator.manifest.Resource;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Measures the sources of one repository: their first sync, two kinds of commit, and a restart. */
final class Monorepo {
  private static final int COMMITS = 5;
  private static final int DRIFTED = 10;

  private final Trial trial;
  private final GitServer git;
  private final Space space;
  private final List<Workload> apps = Workload.apps("app", Trial.SOURCES);

  /** Each ConfigMap that has been written, in order. */
  private final BlockingQueue<String> written = new LinkedBlockingQueue<>();

  private Monorepo(Trial trial, GitServer git) {
    this.trial = trial;
    this.git = git;
    space = new Space(trial.cluster);
  }

  /** Returns the first sync's ratio to the bare client. Only a whole run goes on after that. */
  static double run(Trial trial, boolean whole) {
    try (var git = new GitServer()) {
      var monorepo = new Monorepo(trial, git);
      double ratio = monorepo.firstSync();
      if (whole) {
        monorepo.changes();
      }
      return ratio;
    }
  }

  private static String path(Workload app) {
    return "apps/" + app.prefix();
  }

  private double firstSync() {
    Map<String, String> files = new HashMap<>(Map.of("kcl.mod", "", "lib/app.k", Workload.LIBRARY));
    apps.forEach(app -> files.put(path(app) + "/main.k", app.importing(0)));
    git.commit(files);
    double ratio =
        trial.compare(
            "%,d sources of one repository".formatted(apps.size()),
            "3.5 times",
            space,
            apps,
            app -> space.git(app.prefix(), git, "path: " + path(app)));
    Figures.report(
        "  requests for each source", "%.2f", trial.requests().size() / (double) apps.size());
    return ratio;
  }

  private void changes() {
    try (var watch =
        trial
            .cluster
            .destination()
            .watch(Resource.CONFIG_MAPS, space.name(), "", (id, _, _) -> written.add(id.name()))) {
      watch.awaitState();
      unreadCommit();
      commitsToOneApp();
      Figures.beside(
          "  peak RSS",
          "220 MiB",
          "%d MiB, with %d MiB of live heap",
          trial.peakMiB(),
          trial.liveHeapMiB());
      restart();
    }
  }

  private Stream<AuditLog.Request> requestsAfter(int count) {
    return trial.requests().stream().skip(count);
  }

  private static boolean writesAStatus(AuditLog.Request request) {
    return request.isWrite() && request.resource().equals("kclsources");
  }

  private void push() {
    HttpResponse<String> answer =
        trial.operator.post(
            "/webhook", "{\"url\": \"" + git.url() + "\"}", "X-Gitlab-Token", Trial.WEBHOOK_SECRET);
    if (answer.statusCode() != 200) {
      throw new AssertionError("the webhook answers " + answer.body());
    }
  }

  private void awaitStatuses(int before) {
    Waits.until(
        () ->
            requestsAfter(before)
                    .filter(Monorepo::writesAStatus)
                    .map(AuditLog.Request::name)
                    .distinct()
                    .count()
                == apps.size(),
        () -> Duration.ofMillis(250),
        () -> "every source to tell of the commit");
    Threads.sleep(Duration.ofSeconds(1));
  }

  private void awaitWrites(Collection<Workload> changed) {
    Set<String> left = changed.stream().map(app -> app.prefix() + "-0").collect(Collectors.toSet());
    Waits.until(
        () -> {
          left.remove(Io.get(() -> written.poll(1, TimeUnit.SECONDS)));
          return left.isEmpty();
        },
        () -> Duration.ZERO,
        () -> "Kiln to write " + left);
  }

  /** Returns some apps from all over the list. */
  private List<Workload> spread(int count) {
    return IntStream.rangeClosed(1, count)
        .mapToObj(i -> apps.get((apps.size() - 1) * i / count))
        .distinct()
        .toList();
  }

  private void unreadCommit() {
    int before = trial.requests().size();
    long renders = trial.stages("render");
    git.commit("README.md", "News.");
    push();
    awaitStatuses(before);
    Figures.beside(
        "  a commit that no source reads",
        "no render, 1 request a source",
        "%d renders, %.2f requests a source",
        trial.stages("render") - renders,
        requestsAfter(before).count() / (double) apps.size());
  }

  private void commitsToOneApp() {
    List<Double> millis = new ArrayList<>();
    long ahead = 0;
    for (Workload app : spread(COMMITS)) {
      int before = trial.requests().size();
      git.commit(path(app) + "/main.k", app.importing(1));
      written.clear();
      millis.add(
          1_000
              * Figures.seconds(() -> {
                push();
                awaitWrites(List.of(app));
              }));
      awaitStatuses(before);
      ahead +=
          requestsAfter(before)
              .takeWhile(request -> !request.writesAnObject())
              .filter(request -> writesAStatus(request) && !request.name().equals(app.prefix()))
              .count();
    }
    Collections.sort(millis);
    Figures.beside(
        "  a commit to one app, " + millis.size() + " times",
        "300 ms, after none",
        "median %.0f ms (%.0f to %.0f) from the webhook to its object, after %d statuses of others",
        millis.get(millis.size() / 2),
        millis.getFirst(),
        millis.getLast(),
        ahead);
  }

  /** The time starts with the new process, and so has the JVM's start in it. */
  private void restart() {
    trial.operator.program().terminate();
    List<Workload> drifted = spread(DRIFTED);
    written.clear();
    drifted.forEach(
        app -> space.configMap(app.prefix() + "-0").patch("bench", "data: {level: edited}"));
    awaitWrites(drifted);

    int before = trial.requests().size();
    long started = System.nanoTime();
    double ready = Figures.seconds(trial.operator::start);
    awaitWrites(drifted);
    double corrected = (System.nanoTime() - started) / 1e9;
    Waits.until(
        () -> trial.stages("render") >= apps.size() && trial.stages("check") >= apps.size(),
        () -> Duration.ofMillis(500),
        () -> "the restarted operator to check every source");
    double checked = (System.nanoTime() - started) / 1e9;
    Threads.sleep(Duration.ofSeconds(3));
    Figures.beside(
        "  a restart",
        "5 s, 300 requests",
        "%.1f s to correct the drift of %d sources, %d requests in all",
        corrected,
        drifted.size(),
        requestsAfter(before).count());
    Figures.report(
        "    meanwhile",
        "ready in %.1f s, all rendered and checked in %.1f s; %d writes to objects, %d to KclSources; peak RSS %d MiB",
        ready,
        checked,
        requestsAfter(before).filter(AuditLog.Request::writesAnObject).count(),
        requestsAfter(before).filter(Monorepo::writesAStatus).count(),
        trial.peakMiB());
  }
}
