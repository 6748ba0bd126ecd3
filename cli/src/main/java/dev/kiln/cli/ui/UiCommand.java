package dev.kiln.cli.ui;

import dev.kiln.cli.cluster.ClusterOptions;
import dev.kiln.cli.cluster.ManifestCommand;
import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.fetch.LocalSources;
import dev.kiln.view.View;
import dev.kiln.view.cluster.Connection;
import dev.kiln.view.render.Workbench;
import dev.kiln.web.WebServer;
import java.util.concurrent.CountDownLatch;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code kiln ui}. */
@Command(
    name = "ui",
    description = "Serves the web view on 127.0.0.1, and prints its address.",
    footer = "Without -n, it shows every namespace if you may list them all.")
public final class UiCommand extends ManifestCommand {
  @Mixin private ClusterOptions cluster = new ClusterOptions();

  @Option(names = "--port", paramLabel = "N", description = "Default: one that is free.")
  private int port;

  @Override
  protected int execute() {
    CommandException.require(
        port >= 0 && port <= 65_535, "--port " + port + ": a port is a number up to 65535");
    LocalSources local = LocalSources.in(kiln.directory());
    // Merely opening a page fetches what a tenant's spec names, so that gets no local path.
    var bench = new Workbench(kiln.engine(), local.guarded(), local.keychain(), kiln.directory());
    try (Connection connection = cluster.connect(kiln.directory());
        var view = new View(connection, bench, !cluster.namesNamespace());
        var server = new WebServer(view, connection.name(), port, this::report)) {
      kiln.out().println(server.address());
      kiln.out().flush();
      kiln.err()
          .println(
              "Open this address in a browser, and give it to no one: it acts as you. Ctrl-C stops the server.");
      kiln.err().flush();
      view.prepare();
      new CountDownLatch(1).await();
    } catch (InterruptedException _) {
      Thread.currentThread().interrupt();
    }
    return 0;
  }

  private void report(Throwable fault) {
    kiln.err().println("error: this is a fault of Kiln: please report it, with these lines");
    fault.printStackTrace(kiln.err());
    kiln.err().flush();
  }
}
