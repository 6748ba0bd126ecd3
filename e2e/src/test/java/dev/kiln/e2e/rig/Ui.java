package dev.kiln.e2e.rig;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Duration;
import java.util.List;
import java.util.spi.ToolProvider;

/** {@code kiln ui}, in this JVM. */
public final class Ui implements AutoCloseable {
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();
  private final Thread thread;

  public Ui(String kubeconfig, String... more) {
    String[] arguments = Shell.words(List.of("ui", "--kubeconfig", kubeconfig), more);
    ToolProvider kiln = ToolProvider.findFirst("kiln").orElseThrow();
    thread =
        Thread.ofPlatform()
            .daemon()
            .start(() -> kiln.run(new PrintWriter(out), new PrintWriter(err), arguments));
    Await.await(() -> assertThat(out.toString() + err).contains("\n"));
    assertThat(out.toString()).as(err.toString()).isNotEmpty();
  }

  /** Returns the first line of the output. */
  public String address() {
    return out.toString().lines().findFirst().orElseThrow();
  }

  /** Stops the server, which must have met no fault of its own. */
  @Override
  public void close() {
    thread.interrupt();
    Io.get(() -> thread.join(Duration.ofMinutes(1)));
    assertThat(err.toString()).doesNotContain("error:");
  }
}
