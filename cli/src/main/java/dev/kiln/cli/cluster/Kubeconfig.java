package dev.kiln.cli.cluster;

import dev.kiln.cli.command.CommandException;
import io.fabric8.kubernetes.api.model.NamedContext;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.internal.KubeConfigUtils;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Which cluster a command works in, chosen as for {@code kubectl}. */
public final class Kubeconfig {
  @Option(
      names = "--kubeconfig",
      paramLabel = "FILE",
      description = "Default: $KUBECONFIG, else ~/.kube/config, else the Pod's account.")
  private @Nullable Path kubeconfig;

  @Option(
      names = "--context",
      paramLabel = "NAME",
      description = "The kubeconfig's context. Default: its current one.")
  private @Nullable String context;

  public boolean isGiven() {
    return kubeconfig != null;
  }

  public Config read(Path directory) {
    Config config = configuration(directory);
    // The client falls back, in silence, to the current context and then to a Pod's address.
    NamedContext chosen = config.getCurrentContext();
    if (context != null && (chosen == null || !context.equals(chosen.getName()))) {
      throw new CommandException("the kubeconfig has no context `" + context + "`");
    }
    if (config.getMasterUrl().startsWith("https://kubernetes.default.svc")
        && System.getenv("KUBERNETES_SERVICE_HOST") == null) {
      Optional<String> fault = fault(directory);
      if (fault.isPresent()) {
        throw new CommandException(fault.get());
      }
      String named = Objects.requireNonNullElse(System.getenv("KUBECONFIG"), "");
      throw new CommandException(
          kubeconfig != null || named.isEmpty()
              ? "no cluster is chosen: give --kubeconfig or --context, or set KUBECONFIG"
              : "no cluster is chosen: KUBECONFIG is "
                  + named
                  + ", which does not exist or has no current context");
    }
    failedPlugin(config)
        .ifPresent(command -> {
          throw new CommandException(
              "the kubeconfig's exec plugin `"
                  + command
                  + "` gave no credentials; run it to see why");
        });
    return config;
  }

  /** The client goes on without credentials if the program that should give them fails. */
  private static Optional<String> failedPlugin(Config config) {
    File file = config.getFileWithAuthInfo();
    if (file == null
        || Stream.of(
                config.getAutoOAuthToken(), config.getClientCertData(), config.getClientCertFile())
            .anyMatch(Objects::nonNull)) {
      return Optional.empty();
    }
    String user = config.getCurrentContext().getContext().getUser();
    return KubeConfigUtils.parseConfig(file).getUsers().stream()
        .filter(named -> user.equals(named.getName()) && named.getUser() != null)
        .flatMap(named -> Stream.ofNullable(named.getUser().getExec()))
        .map(exec -> String.valueOf(exec.getCommand()))
        .findFirst();
  }

  private Config configuration(Path directory) {
    if (kubeconfig != null && !Files.exists(directory.resolve(kubeconfig))) {
      throw new CommandException("--kubeconfig " + kubeconfig + ": no such file");
    }
    try {
      return kubeconfig == null
          ? Config.autoConfigure(context)
          : Config.fromKubeconfig(context, directory.resolve(kubeconfig).toFile());
    } catch (RuntimeException e) {
      // The parser's message quotes the file, tokens and all.
      throw new CommandException(
          fault(directory).orElse("the kubeconfig's server or credentials are not valid"));
    }
  }

  private Optional<String> fault(Path directory) {
    Stream<Path> files =
        kubeconfig == null
            ? Config.getKubeconfigFilenames().stream().map(Path::of).filter(Files::exists)
            : Stream.of(kubeconfig);
    return files
        .flatMap(file ->
            KubeconfigFaults.of(directory.resolve(file))
                .map(why -> file + " is not a valid kubeconfig: " + why)
                .stream())
        .findFirst();
  }
}
