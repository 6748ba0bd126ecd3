package dev.kiln.cli.cluster;

import dev.kiln.operator.cluster.Destination;
import dev.kiln.view.cluster.Connection;
import io.fabric8.kubernetes.client.Config;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The cluster and namespace of a command that works with KclSources. */
public final class ClusterOptions {
  @Mixin private Kubeconfig kubeconfig = new Kubeconfig();

  @Option(
      names = {"-n", "--namespace"},
      paramLabel = "NAME",
      description = "Default: the context's.")
  private @Nullable String namespace;

  public boolean namesNamespace() {
    return namespace != null;
  }

  /** Returns the namespace for objects that name none, where there is no cluster to ask. */
  public String namespaceOrDefault() {
    return Objects.requireNonNullElse(namespace, "default");
  }

  public Connection connect(Path directory) {
    Config config = kubeconfig.read(directory);
    String own = Objects.requireNonNullElse(config.getNamespace(), "default");
    String name =
        config.getCurrentContext() == null
            ? config.getMasterUrl()
            : config.getCurrentContext().getName();
    return new Connection(
        new Destination(config), name, Objects.requireNonNullElse(namespace, own));
  }
}
