package dev.kiln.cli.operator;

import static dev.kiln.cli.command.CommandException.require;

import dev.kiln.cli.cluster.Kubeconfig;
import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.KilnCommand;
import dev.kiln.cli.command.TimeConverter;
import dev.kiln.operator.reconcile.ControllerSettings;
import dev.kiln.operator.server.Election;
import dev.kiln.operator.server.Logs;
import dev.kiln.operator.server.OperatorServer;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;

/** {@code kiln operator}. */
@Command(
    name = "operator",
    description = "Runs the operator.",
    sortOptions = false,
    showDefaultValues = true)
public final class OperatorCommand implements Callable<Integer> {
  @SuppressWarnings("NullAway.Init") // picocli sets it.
  @ParentCommand
  KilnCommand kiln;

  @Mixin private Kubeconfig kubeconfig = new Kubeconfig();
  @Mixin private ShareOptions share = new ShareOptions();
  @Mixin private FetchOptions fetching = new FetchOptions();

  @Option(
      names = "--listen",
      paramLabel = "HOST:PORT",
      description = "Where to serve /healthz, /readyz, /metrics and /webhook.")
  @Nullable String listen;

  @Option(
      names = "--default-role",
      paramLabel = "ROLE",
      description = "The ClusterRole of kiln-tenant. Empty makes spec.serviceAccountName required.")
  String defaultRole = "edit";

  @Option(
      names = "--render-timeout",
      paramLabel = "TIME",
      defaultValue = "30s",
      converter = TimeConverter.class,
      description = "The CPU time that one program may use.")
  Duration renderTimeout = Duration.ZERO;

  @Option(
      names = "--workers",
      paramLabel = "N",
      description = "How many sources are applied at once.")
  int workers = 16;

  @Option(
      names = "--resync",
      paramLabel = "TIME",
      defaultValue = "6h",
      converter = TimeConverter.class,
      description = "How often every object is compared though nothing has changed.")
  Duration resync = Duration.ZERO;

  @Option(
      names = "--webhook-secret-file",
      paramLabel = "FILE",
      description = "Turns /webhook on, as KILN_WEBHOOK_SECRET does.")
  @Nullable Path webhookSecretFile;

  @Option(names = "--log-format", paramLabel = "FORMAT", description = "text or json.")
  String logFormat = "text";

  @Override
  public Integer call() throws InterruptedException {
    OperatorServer.Settings settings = settings();
    require(Set.of("text", "json").contains(logFormat), "--log-format must be text or json");
    Logs.install(kiln.err(), Logs.Format.valueOf(logFormat.toUpperCase(Locale.ROOT)));
    try {
      var server = new OperatorServer(() -> kubeconfig.read(kiln.directory()), settings);
      Runtime.getRuntime().addShutdownHook(new Thread(() -> stop(server)));
      server.run();
      return 0;
    } catch (IOException e) {
      throw new CommandException("cannot listen on " + listen + ": " + e.getMessage());
    } catch (KubernetesClientException e) {
      throw new CommandException("cannot connect to the cluster: " + e.getMessage());
    }
  }

  private static void stop(OperatorServer server) {
    try {
      server.stop();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private OperatorServer.Settings settings() {
    require(workers > 0, "--workers must be at least 1");
    Election.Lease lease = share.lease(kubeconfig.isGiven());
    return new OperatorServer.Settings(
        new ControllerSettings(
            share.namespaces(),
            share.shard(),
            lease == null ? "" : lease.namespace() + "/" + lease.name(),
            defaultRole,
            workers,
            resync),
        fetching.settings(kiln.directory()),
        listen == null ? null : address(listen),
        lease,
        webhookSecret(),
        renderTimeout);
  }

  private static InetSocketAddress address(String listen) {
    Matcher parts = Pattern.compile("\\[?(.*?)]?:([0-9]{1,5})").matcher(listen);
    require(
        parts.matches() && Integer.parseInt(parts.group(2)) < 65_536,
        "--listen takes HOST:PORT, such as 127.0.0.1:8080");
    int port = Integer.parseInt(parts.group(2));
    return parts.group(1).isEmpty()
        ? new InetSocketAddress(port)
        : new InetSocketAddress(parts.group(1), port);
  }

  private String webhookSecret() {
    if (webhookSecretFile == null) {
      return Objects.requireNonNullElse(System.getenv("KILN_WEBHOOK_SECRET"), "").strip();
    }
    Path file = kiln.directory().resolve(webhookSecretFile);
    require(Files.isRegularFile(file), webhookSecretFile + ": no such file");
    try {
      String secret = Files.readString(file).strip();
      require(
          !secret.isEmpty(),
          webhookSecretFile + " is empty; leave the flag out to turn the webhook off");
      return secret;
    } catch (IOException e) {
      throw new CommandException("cannot read " + file + ": " + e.getMessage());
    }
  }
}
