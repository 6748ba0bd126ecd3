package dev.kiln.tools.lsp;

import static java.util.Objects.requireNonNull;

import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Stream;
import org.eclipse.lsp4j.ClientCapabilities;
import org.eclipse.lsp4j.CompletionOptions;
import org.eclipse.lsp4j.DidChangeWatchedFilesCapabilities;
import org.eclipse.lsp4j.DidChangeWatchedFilesRegistrationOptions;
import org.eclipse.lsp4j.FileSystemWatcher;
import org.eclipse.lsp4j.InitializeParams;
import org.eclipse.lsp4j.InitializeResult;
import org.eclipse.lsp4j.InitializedParams;
import org.eclipse.lsp4j.PositionEncodingKind;
import org.eclipse.lsp4j.Registration;
import org.eclipse.lsp4j.RegistrationParams;
import org.eclipse.lsp4j.RenameOptions;
import org.eclipse.lsp4j.ServerCapabilities;
import org.eclipse.lsp4j.ServerInfo;
import org.eclipse.lsp4j.TextDocumentClientCapabilities;
import org.eclipse.lsp4j.TextDocumentSyncKind;
import org.eclipse.lsp4j.TextDocumentSyncOptions;
import org.eclipse.lsp4j.WorkspaceClientCapabilities;
import org.eclipse.lsp4j.WorkspaceFolder;
import org.eclipse.lsp4j.WorkspaceFoldersOptions;
import org.eclipse.lsp4j.WorkspaceServerCapabilities;
import org.eclipse.lsp4j.jsonrpc.Launcher;
import org.eclipse.lsp4j.jsonrpc.messages.Either;
import org.eclipse.lsp4j.jsonrpc.services.JsonNotification;
import org.eclipse.lsp4j.jsonrpc.services.JsonRequest;
import org.jspecify.annotations.Nullable;

/** The life of a language server: it starts, tells what it can do, and ends. */
public final class Server {
  private final Setup setup;
  private final Worker worker;
  private final Services services;
  private final CompletableFuture<Integer> exitCode = new CompletableFuture<>();
  private @Nullable Client client;
  private boolean mayWatch;
  private boolean shutDown;

  private Server(Setup setup, Failures failures) {
    this.setup = setup;
    worker = new Worker(failures);
    services = new Services(worker);
  }

  /** Serves one editor until it says to exit or its stream ends, and returns the exit code. */
  public static int serve(Setup setup, InputStream in, OutputStream out, PrintWriter log) {
    var failures = new Failures(log);
    var server = new Server(setup, failures);
    ExecutorService reader =
        Executors.newSingleThreadExecutor(Thread.ofPlatform().daemon().factory());
    Launcher<Client> launcher =
        new Launcher.Builder<Client>()
            .setLocalServices(List.of(server, server.services))
            .setClassLoader(Client.class.getClassLoader())
            .setRemoteInterface(Client.class)
            .setInput(in)
            .setOutput(out)
            .setExecutorService(reader)
            .setExceptionHandler(failures::answer)
            .create();
    server.client = launcher.getRemoteProxy();
    var _ = launcher.startListening();
    // The executor has one thread, so this runs when the input has ended.
    reader.execute(server::exit);
    try {
      return server.exitCode.join();
    } finally {
      reader.shutdown();
      server.worker.stop();
    }
  }

  @JsonRequest("initialize")
  public CompletableFuture<InitializeResult> initialize(InitializeParams params) {
    return worker.answer(() -> {
      ClientCapabilities able =
          Objects.requireNonNullElseGet(params.getCapabilities(), ClientCapabilities::new);
      mayWatch =
          Optional.ofNullable(able.getWorkspace())
              .map(WorkspaceClientCapabilities::getDidChangeWatchedFiles)
              .map(DidChangeWatchedFilesCapabilities::getDynamicRegistration)
              .orElse(false);
      boolean flatOutline =
          Optional.ofNullable(able.getTextDocument())
              .map(TextDocumentClientCapabilities::getDocumentSymbol)
              .filter(
                  symbols -> !Boolean.TRUE.equals(symbols.getHierarchicalDocumentSymbolSupport()))
              .isPresent();
      services.start(roots(params), setup, requireNonNull(client), flatOutline);
      String version = Server.class.getPackage().getImplementationVersion();
      return new InitializeResult(capabilities(), new ServerInfo("kiln", version));
    });
  }

  @SuppressWarnings("deprecation") // Some editors give only the root.
  private List<Path> roots(InitializeParams params) {
    Stream<String> uris =
        params.getWorkspaceFolders() == null || params.getWorkspaceFolders().isEmpty()
            ? Stream.ofNullable(params.getRootUri())
            : params.getWorkspaceFolders().stream().map(WorkspaceFolder::getUri);
    List<Path> roots = uris.flatMap(uri -> Buffers.onDisk(uri).stream()).toList();
    return roots.isEmpty() ? List.of(setup.directory()) : roots;
  }

  private static ServerCapabilities capabilities() {
    var sync = new TextDocumentSyncOptions();
    sync.setOpenClose(true);
    sync.setChange(TextDocumentSyncKind.Incremental);
    sync.setSave(true);
    var folders = new WorkspaceFoldersOptions();
    folders.setSupported(true);
    folders.setChangeNotifications(true);
    var able = new ServerCapabilities();
    able.setPositionEncoding(PositionEncodingKind.UTF16);
    able.setTextDocumentSync(sync);
    able.setWorkspace(new WorkspaceServerCapabilities(folders));
    able.setCompletionProvider(new CompletionOptions(false, List.of(".")));
    able.setHoverProvider(true);
    able.setDefinitionProvider(true);
    able.setReferencesProvider(true);
    able.setRenameProvider(new RenameOptions(true));
    able.setDocumentSymbolProvider(true);
    able.setWorkspaceSymbolProvider(true);
    able.setDocumentFormattingProvider(true);
    return able;
  }

  @JsonNotification("initialized")
  public void initialized(InitializedParams params) {
    worker.run(() -> {
      if (mayWatch) {
        List<FileSystemWatcher> watchers =
            Stream.of("**/*.k", "**/kcl.mod", "**/kcl.mod.lock", "**/kcl.yaml")
                .map(pattern -> new FileSystemWatcher(Either.forLeft(pattern)))
                .toList();
        var watch =
            new Registration(
                "files",
                "workspace/didChangeWatchedFiles",
                new DidChangeWatchedFilesRegistrationOptions(watchers));
        var _ = requireNonNull(client).registerCapability(new RegistrationParams(List.of(watch)));
      }
    });
  }

  @JsonRequest("shutdown")
  public CompletableFuture<Object> shutdown() {
    return worker.answer(() -> {
      shutDown = true;
      services.stop();
      return null;
    });
  }

  @JsonNotification("exit")
  public void exit() {
    worker.run(() -> {
      try {
        services.stop();
      } finally {
        exitCode.complete(shutDown ? 0 : 1);
      }
    });
  }
}
