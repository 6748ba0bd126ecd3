package dev.kiln.tools.lsp;

import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.SequencedSet;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import org.eclipse.lsp4j.Diagnostic;
import org.eclipse.lsp4j.PublishDiagnosticsParams;

/** Sends diagnostics, a file at a time and between requests, so that typing never waits long. */
final class Publisher {
  /** A request that the same key stroke causes arrives within this time, and goes first. */
  private static final Duration PAUSE = Duration.ofMillis(15);

  /** The files that are not open can be many, so they wait until the typing stops. */
  private static final Duration REST = Duration.ofMillis(400);

  private final Workspace workspace;
  private final Worker worker;
  private final Client client;
  private final Importers importers = new Importers();
  private final SequencedSet<String> stale = new LinkedHashSet<>();

  /** For each file that was checked, what its program has to say of each path. */
  private final Map<String, Map<String, List<Diagnostic>>> findings = new TreeMap<>();

  /** What was last sent for each path, unless that was to clear a closed file. */
  private final Map<String, PublishDiagnosticsParams> sent = new HashMap<>();

  /** The importers of each set of edited files, since finding them reads the whole workspace. */
  private final Map<Set<String>, List<String>> affected = new HashMap<>();

  private Future<?> next = CompletableFuture.completedFuture(null);

  Publisher(Workspace workspace, Worker worker, Client client) {
    this.workspace = workspace;
    this.worker = worker;
    this.client = client;
  }

  /**
   * Has the open files checked again, the one that changed last first, and then their importers.
   */
  void refresh() {
    stale.clear();
    workspace.buffers.paths().stream().filter(path -> path.endsWith(".k")).forEach(stale::add);
    next.cancel(false);
    next = worker.after(PAUSE, () -> step(() -> next = worker.after(REST, this::checkImporters)));
  }

  /** Forgets what a file's program found, as its text may have gone with the editor's buffer. */
  void closed(String path) {
    findings.remove(path);
    sendForClosedFiles();
  }

  /** Notes that a file on disk has changed, so that it may have other imports. */
  void saved() {
    affected.clear();
  }

  private void step(Runnable then) {
    if (stale.isEmpty()) {
      then.run();
    } else {
      next = worker.after(Duration.ZERO, () -> step(then));
      check(stale.removeFirst());
    }
  }

  private void checkImporters() {
    Set<String> edited = workspace.buffers.edited();
    if (!edited.isEmpty()) {
      stale.addAll(
          affected.computeIfAbsent(
              edited, _ -> importers.of(edited, workspace.files(workspace.buffers.tree()))));
      stale.removeAll(workspace.buffers.paths());
    }
    findings
        .keySet()
        .removeIf(path -> !stale.contains(path) && workspace.buffers.get(path) == null);
    sendForClosedFiles();
    step(() -> {});
  }

  /** Checks at once all that is due. */
  void flush() {
    next.cancel(false);
    while (!stale.isEmpty()) {
      check(stale.removeFirst());
    }
  }

  private void check(String path) {
    Map<String, List<Diagnostic>> found =
        workspace.copies.contains(path) ? Map.of() : Findings.of(workspace, path);
    findings.put(path, found);
    Buffers.Buffer buffer = workspace.buffers.get(path);
    if (buffer != null) {
      send(
          path,
          new PublishDiagnosticsParams(
              buffer.uri(), found.getOrDefault(path, List.of()), buffer.version()));
    }
    sendForClosedFiles();
  }

  /** A file that is not open shows what the programs that were checked have found in it. */
  private void sendForClosedFiles() {
    Set<String> paths = new TreeSet<>(sent.keySet());
    findings.values().forEach(found -> paths.addAll(found.keySet()));
    paths.removeIf(path -> path.endsWith(".k") && workspace.buffers.get(path) != null);
    for (String path : paths) {
      List<Diagnostic> all =
          findings.values().stream()
              .flatMap(found -> found.getOrDefault(path, List.of()).stream())
              .distinct()
              .toList();
      // The editor may have spelt the URI in a way of its own.
      PublishDiagnosticsParams last = sent.get(path);
      send(
          path,
          new PublishDiagnosticsParams(
              last != null ? last.getUri() : workspace.buffers.uriOf(path), all));
      if (all.isEmpty()) {
        sent.remove(path);
      }
    }
  }

  private void send(String path, PublishDiagnosticsParams params) {
    if (!params.equals(sent.put(path, params))) {
      client.publishDiagnostics(params);
    }
  }
}
