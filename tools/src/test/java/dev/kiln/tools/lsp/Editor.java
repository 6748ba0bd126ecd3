package dev.kiln.tools.lsp;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.engine.tree.Mount;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URI;
import java.nio.channels.Channels;
import java.nio.channels.Pipe;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.eclipse.lsp4j.ClientCapabilities;
import org.eclipse.lsp4j.CompletionItem;
import org.eclipse.lsp4j.CompletionParams;
import org.eclipse.lsp4j.DefinitionParams;
import org.eclipse.lsp4j.DidChangeTextDocumentParams;
import org.eclipse.lsp4j.DidCloseTextDocumentParams;
import org.eclipse.lsp4j.DidOpenTextDocumentParams;
import org.eclipse.lsp4j.DocumentFormattingParams;
import org.eclipse.lsp4j.FormattingOptions;
import org.eclipse.lsp4j.Hover;
import org.eclipse.lsp4j.HoverParams;
import org.eclipse.lsp4j.InitializeParams;
import org.eclipse.lsp4j.InitializedParams;
import org.eclipse.lsp4j.Location;
import org.eclipse.lsp4j.Position;
import org.eclipse.lsp4j.PublishDiagnosticsParams;
import org.eclipse.lsp4j.Range;
import org.eclipse.lsp4j.ReferenceContext;
import org.eclipse.lsp4j.ReferenceParams;
import org.eclipse.lsp4j.RenameParams;
import org.eclipse.lsp4j.TextDocumentContentChangeEvent;
import org.eclipse.lsp4j.TextDocumentIdentifier;
import org.eclipse.lsp4j.TextDocumentItem;
import org.eclipse.lsp4j.TextEdit;
import org.eclipse.lsp4j.VersionedTextDocumentIdentifier;
import org.eclipse.lsp4j.WorkspaceFolder;
import org.eclipse.lsp4j.jsonrpc.Launcher;
import org.eclipse.lsp4j.jsonrpc.RemoteEndpoint;
import org.eclipse.lsp4j.jsonrpc.services.JsonNotification;
import org.eclipse.lsp4j.services.LanguageServer;
import org.eclipse.lsp4j.services.TextDocumentService;

/**
 * An editor with a real server behind it, on pipes. In a file's text, {@code ‸} marks the cursor.
 */
final class Editor implements AutoCloseable {
  final Path root;
  final LanguageServer server;
  final RemoteEndpoint endpoint;
  final CompletableFuture<Integer> exitCode = new CompletableFuture<>();
  final OutputStream toServer;

  /** The packages that any {@code kcl.mod} gets, or the failure to get them. */
  volatile Supplier<Map<String, Mount>> packages = Map::of;

  /** What is there without a download, if that is not all. */
  volatile Setup.Available local;

  private final StringWriter log = new StringWriter();
  private final Map<String, BlockingQueue<PublishDiagnosticsParams>> published =
      new ConcurrentHashMap<>();
  private final Map<String, String> texts = new HashMap<>();
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private TextDocumentIdentifier document;
  private Position cursor;
  private int version;

  Editor(Path root) throws IOException {
    this(root, new ClientCapabilities());
  }

  Editor(Path root, ClientCapabilities able) throws IOException {
    this.root = root;
    Pipe up = Pipe.open();
    Pipe down = Pipe.open();
    toServer = Channels.newOutputStream(up.sink());
    var setup =
        new Setup(
            root,
            List.of(),
            Map.of(),
            List.of(),
            root.resolve("downloads"),
            (_, _, _, download) ->
                download || local == null
                    ? new Setup.Available(packages.get(), List.of(), false)
                    : local);
    threads.execute(() ->
        exitCode.complete(
            Server.serve(
                setup,
                Channels.newInputStream(up.source()),
                Channels.newOutputStream(down.sink()),
                new PrintWriter(log))));
    Launcher<LanguageServer> launcher =
        Launcher.createLauncher(
            new Inbox(),
            LanguageServer.class,
            Channels.newInputStream(down.source()),
            toServer,
            threads,
            null);
    var _ = launcher.startListening();
    server = launcher.getRemoteProxy();
    endpoint = launcher.getRemoteEndpoint();
    var params = new InitializeParams();
    params.setCapabilities(able);
    params.setWorkspaceFolders(List.of(new WorkspaceFolder(root.toUri().toString(), "root")));
    await(server.initialize(params));
    server.initialized(new InitializedParams());
  }

  /** What the server can call. */
  public final class Inbox {
    @JsonNotification("textDocument/publishDiagnostics")
    public void publish(PublishDiagnosticsParams params) {
      queue(params.getUri()).add(params);
    }
  }

  private BlockingQueue<PublishDiagnosticsParams> queue(String uri) {
    return published.computeIfAbsent(uri, _ -> new LinkedBlockingQueue<>());
  }

  static <T> T await(CompletableFuture<T> answer) {
    return answer.orTimeout(1, TimeUnit.MINUTES).join();
  }

  String uri(String name) {
    return name.contains(":") ? name : root.resolve(name).toUri().toString();
  }

  Editor save(String name, String text) throws IOException {
    Files.createDirectories(root.resolve(name).getParent());
    Files.writeString(root.resolve(name), text);
    return this;
  }

  /** Opens a file or a URI with an unsaved text, or replaces the text of one that is open. */
  Editor type(String name, String marked) {
    String[] lines = marked.substring(0, Math.max(0, marked.indexOf('‸'))).split("\r\n|\n", -1);
    cursor = new Position(lines.length - 1, lines[lines.length - 1].length());
    document = new TextDocumentIdentifier(uri(name));
    String text = marked.replace("‸", "");
    if (texts.put(uri(name), text) == null) {
      documents()
          .didOpen(
              new DidOpenTextDocumentParams(
                  new TextDocumentItem(uri(name), "kcl", ++version, text)));
    } else {
      change(new TextDocumentContentChangeEvent(text));
    }
    return this;
  }

  void change(TextDocumentContentChangeEvent... changes) {
    documents()
        .didChange(
            new DidChangeTextDocumentParams(
                new VersionedTextDocumentIdentifier(document.getUri(), ++version),
                List.of(changes)));
  }

  void closeFile(String name) {
    texts.remove(uri(name));
    documents().didClose(new DidCloseTextDocumentParams(new TextDocumentIdentifier(uri(name))));
  }

  TextDocumentService documents() {
    return server.getTextDocumentService();
  }

  /**
   * Waits until a file's diagnostics start with these texts, each as {@code line:from-to Severity
   * message}.
   */
  void expect(String name, String... starts) throws InterruptedException {
    List<String> last = null;
    for (PublishDiagnosticsParams next;
        (next = queue(uri(name)).poll(20, TimeUnit.SECONDS)) != null; ) {
      List<String> all =
          next.getDiagnostics().stream()
              .map(each ->
                  show(each.getRange())
                      + " "
                      + each.getSeverity()
                      + " "
                      + each.getMessage().getLeft())
              .toList();
      if (all.size() == starts.length
          && IntStream.range(0, starts.length).allMatch(i -> all.get(i).startsWith(starts[i]))) {
        return;
      }
      last = all;
    }
    throw new AssertionError(
        "expected " + List.of(starts) + " in " + name + ", but the last diagnostics were " + last);
  }

  List<CompletionItem> items() {
    return await(documents().completion(new CompletionParams(document, cursor)))
        .getRight()
        .getItems();
  }

  List<String> complete(String marked) {
    return type("main.k", marked).items().stream().map(CompletionItem::getLabel).toList();
  }

  String hover() {
    Hover hover = await(documents().hover(new HoverParams(document, cursor)));
    return hover == null ? "" : hover.getContents().getRight().getValue();
  }

  List<? extends Location> locations() {
    var found = await(documents().definition(new DefinitionParams(document, cursor)));
    return found == null ? List.of() : found.getLeft();
  }

  List<String> definitions() {
    return show(locations());
  }

  List<String> references(boolean withDeclaration) {
    return show(
        await(
            documents()
                .references(
                    new ReferenceParams(document, cursor, new ReferenceContext(withDeclaration)))));
  }

  /** Returns the new text of each file that a rename changes. */
  Map<String, String> rename(String name) throws IOException {
    Map<String, String> changed = new TreeMap<>();
    for (var file :
        await(documents().rename(new RenameParams(document, cursor, name)))
            .getChanges()
            .entrySet()) {
      changed.put(nameOf(file.getKey()), applied(file.getKey(), file.getValue()));
    }
    return changed;
  }

  String format() throws IOException {
    return applied(
        document.getUri(),
        await(
            documents()
                .formatting(
                    new DocumentFormattingParams(document, new FormattingOptions(4, true)))));
  }

  private String applied(String uri, List<? extends TextEdit> edits) throws IOException {
    String text =
        texts.containsKey(uri) ? texts.get(uri) : Files.readString(Path.of(URI.create(uri)));
    var lines = new Lines(text);
    var result = new StringBuilder(text);
    edits
        .reversed()
        .forEach(edit ->
            result.replace(
                lines.offset(edit.getRange().getStart()),
                lines.offset(edit.getRange().getEnd()),
                edit.getNewText()));
    return result.toString();
  }

  private String nameOf(String uri) {
    return root.relativize(Path.of(URI.create(uri))).toString();
  }

  List<String> show(List<? extends Location> locations) {
    return locations.stream()
        .map(each -> nameOf(each.getUri()) + " " + show(each.getRange()))
        .toList();
  }

  static String show(Range range) {
    return range.getStart().getLine()
        + ":"
        + range.getStart().getCharacter()
        + "-"
        + range.getEnd().getCharacter();
  }

  /** Ends the input, as an editor that is killed does. No fault may have been logged. */
  @Override
  public void close() throws IOException {
    toServer.close();
    await(exitCode);
    threads.shutdownNow();
    assertThat(log.toString()).isEmpty();
  }
}
