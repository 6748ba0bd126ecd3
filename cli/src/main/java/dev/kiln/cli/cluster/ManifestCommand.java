package dev.kiln.cli.cluster;

import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.KilnCommand;
import dev.kiln.cli.command.QuietLogs;
import dev.kiln.cli.command.Terminal;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.view.cluster.ViewException;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.io.UncheckedIOException;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.Spec;

/** A command that works with Kubernetes objects, and shows each way that can fail as a message. */
@SuppressWarnings("NullAway.Init")
public abstract class ManifestCommand implements Callable<Integer> {
  @ParentCommand public KilnCommand kiln;
  @Spec private @Nullable CommandSpec spec;

  /** Does the command's work, and returns its exit code. */
  protected abstract int execute();

  @Override
  public final Integer call() {
    QuietLogs.install();
    // A line that was read without picocli has no spec.
    int failed = spec == null ? 1 : spec.exitCodeOnExecutionException();
    try {
      return execute();
    } catch (FailureException e) {
      report(e.failure());
      return failed;
    } catch (CommandException e) {
      throw new CommandException(String.valueOf(e.getMessage()), Math.max(failed, e.exitCode()));
    } catch (KubernetesClientException e) {
      throw new CommandException(
          String.valueOf(e.getStatus() == null ? e.getMessage() : e.getStatus().getMessage()),
          failed);
    } catch (ApiException e) {
      String message = e.getMessage();
      String advice =
          e.is(Refusal.Unauthenticated.class)
              ? ": the cluster refuses the kubeconfig's credentials"
              : "";
      throw new CommandException(message + advice, failed);
    } catch (ViewException | SourceException | UncheckedIOException e) {
      throw new CommandException(String.valueOf(e.getMessage()), failed);
    }
  }

  public final void report(Failure failure) {
    if (failure.diagnostics().isEmpty()) {
      kiln.err().println("error: " + Terminal.plain(failure.message()));
    }
    failure
        .diagnostics()
        .forEach(diagnostic -> kiln.err().print(Terminal.plain(diagnostic.render())));
  }
}
