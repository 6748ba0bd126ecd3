package dev.kiln.engine.host;

import java.time.Clock;
import java.util.Optional;
import java.util.UUID;

/**
 * The effects that a program may have. Each method's default grants nothing but the clock and
 * random ids, so {@code new Host() {}} is a sandbox.
 */
public interface Host {
  /** Receives what {@code print} writes, line breaks included. */
  default void print(String text) {}

  /** Returns the clock and time zone of the {@code datetime} module. */
  default Clock clock() {
    return Clock.systemUTC();
  }

  /** Returns what {@code crypto.uuid} gives next. */
  default UUID uuid() {
    return UUID.randomUUID();
  }

  /** Hears that the program asks for an option, whether or not it has a value. */
  default void optionRead(String name) {}

  /** Returns an environment variable. */
  default Optional<String> environment(String name) {
    return Optional.empty();
  }

  /** Returns the fully qualified name of a host, or of this one for the empty name. */
  default Optional<String> qualifiedName(String host) {
    return Optional.empty();
  }

  /**
   * Returns the files of the {@code file} module. With none, a program reads its own trees, and
   * writes to an overlay in memory that ends with the run.
   */
  default Optional<HostFiles> files() {
    return Optional.empty();
  }

  /** Returns what runs Helm charts. With none, {@code helm.template} is an error. */
  default Optional<Charts> charts() {
    return Optional.empty();
  }
}
