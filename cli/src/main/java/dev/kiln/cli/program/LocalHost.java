package dev.kiln.cli.program;

import dev.kiln.engine.host.Charts;
import dev.kiln.engine.host.Host;
import dev.kiln.engine.host.HostFiles;
import java.io.PrintWriter;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Clock;
import java.time.ZoneId;
import java.util.Optional;
import java.util.function.Supplier;

/** What a program may do when its own user runs it: all that the user may. */
record LocalHost(PrintWriter out, DiskFiles disk, Supplier<Charts> helm) implements Host {
  @Override
  public Optional<Charts> charts() {
    return Optional.of(helm.get());
  }

  @Override
  public void print(String text) {
    out.print(text);
  }

  @Override
  public Clock clock() {
    return Clock.system(ZoneId.systemDefault());
  }

  @Override
  public Optional<String> environment(String name) {
    return Optional.ofNullable(System.getenv(name));
  }

  @Override
  public Optional<String> qualifiedName(String host) {
    try {
      InetAddress address =
          host.isEmpty() ? InetAddress.getLocalHost() : InetAddress.getByName(host);
      return Optional.of(address.getCanonicalHostName());
    } catch (UnknownHostException _) {
      return Optional.empty();
    }
  }

  @Override
  public Optional<HostFiles> files() {
    return Optional.of(disk);
  }
}
