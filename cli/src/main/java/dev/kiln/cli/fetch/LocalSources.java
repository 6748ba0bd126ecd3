package dev.kiln.cli.fetch;

import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.QuietLogs;
import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.engine.tree.Mount;
import dev.kiln.sources.Sources;
import dev.kiln.sources.fetch.AddressPolicy;
import dev.kiln.sources.fetch.Keychain;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.fetch.SourceLimits;
import dev.kiln.sources.mod.Dependencies;
import dev.kiln.sources.mod.DependencyRequest;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Sources as a user's own command reaches them.
 *
 * @param packages where {@code kcl} keeps its downloads, and Kiln its cache
 */
public record LocalSources(Sources sources, Keychain keychain, Path packages) {
  private static final long CACHE_BYTES = 2L << 30;

  /** Kept for the process, so that calls of one tool share the trees that are open. */
  private static final Map<Path, LocalSources> OPEN = new ConcurrentHashMap<>();

  /** Returns the sources of a command that works in this directory. */
  public static LocalSources in(Path directory) {
    Path home = Path.of(variable("HOME", System.getProperty("user.home")));
    String data = variable("XDG_DATA_HOME", home.resolve(".local/share").toString());
    Path packages = directory.resolve(variable("KCL_PKG_PATH", data + "/kcl/modules")).normalize();
    return OPEN.computeIfAbsent(
        packages,
        _ -> {
          QuietLogs.install();
          Path docker = Path.of(variable("DOCKER_CONFIG", home.resolve(".docker").toString()));
          return new LocalSources(
              open(packages, AddressPolicy.ANY),
              new UserKeychain(home, packages, docker),
              packages);
        });
  }

  private static Sources open(Path packages, AddressPolicy policy) {
    return new Sources(
        new Sources.Settings(
            packages.resolve(".kiln"),
            CACHE_BYTES,
            SourceLimits.DEFAULT,
            policy,
            KclSettings.registry(packages, System.getenv())));
  }

  /** Returns sources for code that is not the user's: no local path, and no metadata address. */
  public Sources guarded() {
    return open(packages, AddressPolicy.forTenants(List.of()));
  }

  /** Returns the packages of a program, if all of them are on disk or in the cache. */
  public Dependencies withoutDownloads(Mount program) {
    return sources.dependencies(
        new DependencyRequest(
            program,
            Map.of(),
            Keychain.NONE,
            Duration.ZERO,
            Set.of(DependencyRequest.Option.OFFLINE)));
  }

  /** Returns a failure as a command shows it, with an excerpt if it has a place. */
  public static CommandException failure(SourceException e) {
    String text = Diagnostic.error(String.valueOf(e.getMessage()), e.place()).render();
    var failure = new CommandException(text.replaceFirst("^error: ", "").stripTrailing());
    failure.initCause(e);
    return failure;
  }

  private static String variable(String name, String otherwise) {
    String value = System.getenv(name);
    return value == null || value.isEmpty() ? otherwise : value;
  }
}
