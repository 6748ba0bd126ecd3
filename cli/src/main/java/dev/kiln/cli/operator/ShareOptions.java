package dev.kiln.cli.operator;

import static dev.kiln.cli.command.CommandException.require;

import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.TimeConverter;
import dev.kiln.operator.server.Election;
import dev.kiln.sources.fetch.Digests;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Which KclSources an operator takes, and the lease that lets one process at a time have them. */
final class ShareOptions {
  private static final Pattern LABEL = Pattern.compile("[a-z0-9]([-a-z0-9]{0,61}[a-z0-9])?");
  private static final Path POD_NAMESPACE =
      Path.of("/var/run/secrets/kubernetes.io/serviceaccount/namespace");

  @Option(
      names = "--watch-namespaces",
      paramLabel = "NAME",
      split = ",",
      description = "Take only the KclSources of these namespaces.")
  @Nullable List<String> watched;

  @Option(
      names = "--shard",
      paramLabel = "NAME",
      description =
          "Take the KclSources with this kiln.dev/shard label, instead of those without one.")
  @Nullable String shard;

  @Option(
      names = "--leader-elect",
      paramLabel = "BOOL",
      arity = "0..1",
      defaultValue = "true",
      fallbackValue = "true",
      description = "Reconcile only while holding the lease.")
  boolean leaderElect;

  @Option(
      names = "--lease-duration",
      paramLabel = "TIME",
      defaultValue = "15s",
      converter = TimeConverter.class,
      description = "How long a crashed leader keeps the lease.")
  Duration leaseDuration = Duration.ZERO;

  @Option(
      names = {"-n", "--namespace"},
      paramLabel = "NAME",
      description = "The namespace of the lease: the Pod's own, else kiln-system.")
  @Nullable String namespace;

  /** Returns the namespaces to watch, or none for all. */
  Set<String> namespaces() {
    Set<String> names = new TreeSet<>();
    for (String written : Objects.requireNonNullElse(watched, List.<String>of())) {
      String name = written.strip();
      if (!name.isEmpty()) {
        require(
            LABEL.matcher(name).matches(),
            "--watch-namespaces: `" + name + "` is not a namespace's name");
        names.add(name);
      }
    }
    return names;
  }

  /** Returns the shard, or nothing for the KclSources that have none. */
  String shard() {
    String name = Objects.requireNonNullElse(shard, "");
    require(
        name.isEmpty() || LABEL.matcher(name).matches(),
        "--shard takes lower-case letters, digits and dashes");
    return name;
  }

  /**
   * Returns the lease, or null if there is no election.
   *
   * @param elsewhere whether the cluster may be another than that of the operator's own Pod
   */
  Election.@Nullable Lease lease(boolean elsewhere) {
    return leaderElect
        ? new Election.Lease(leaseNamespace(elsewhere), leaseName(), leaseDuration)
        : null;
  }

  /** Operators that take different KclSources must not wait for each other. */
  private String leaseName() {
    String[] names = namespaces().toArray(String[]::new);
    return "kiln"
        + (shard().isEmpty() ? "" : "-" + shard())
        + (names.length == 0 ? "" : "." + Digests.key(names).substring(0, 8));
  }

  private String leaseNamespace(boolean elsewhere) {
    if (namespace != null) {
      return namespace;
    }
    try {
      return !elsewhere && Files.exists(POD_NAMESPACE)
          ? Files.readString(POD_NAMESPACE).strip()
          : "kiln-system";
    } catch (IOException e) {
      throw new CommandException("cannot read " + POD_NAMESPACE + ": " + e.getMessage());
    }
  }
}
