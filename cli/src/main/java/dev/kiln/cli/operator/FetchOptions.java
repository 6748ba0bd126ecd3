package dev.kiln.cli.operator;

import static dev.kiln.cli.command.CommandException.require;

import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.TimeConverter;
import dev.kiln.sources.Sources;
import dev.kiln.sources.fetch.AddressPolicy;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.fetch.SourceLimits;
import dev.kiln.sources.mod.DefaultRegistry;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The operator's flags for remotes, and for the cache of what they give. */
final class FetchOptions {
  @Option(
      names = "--allowed-sources",
      paramLabel = "PATTERN",
      split = ",",
      description = "Fetch only from [SCHEME://]HOST[:PORT][/PATH], where * matches within a name.")
  @Nullable List<String> allowedSources;

  @Option(
      names = "--allowed-token-services",
      paramLabel = "PATTERN",
      split = ",",
      description = "Token services at private addresses that any registry may name.")
  @Nullable List<String> allowedTokenServices;

  @Option(
      names = "--cache-dir",
      paramLabel = "DIR",
      description = "Where fetched sources are kept, instead of ~/.cache/kiln/operator.")
  @Nullable Path cacheDir;

  @Option(
      names = "--cache-size",
      paramLabel = "MIB",
      description = "The size that the cache is kept to.")
  int cacheSize = 2048;

  @Option(
      names = "--fetch-timeout",
      paramLabel = "TIME",
      defaultValue = "1m",
      converter = TimeConverter.class,
      description = "How long one exchange with a remote may take.")
  Duration fetchTimeout = Duration.ZERO;

  Sources.Settings settings(Path directory) {
    require(cacheSize > 0, "--cache-size must be at least 1");
    Path folder =
        cacheDir != null
            ? directory.resolve(cacheDir)
            : Path.of(System.getProperty("user.home"), ".cache", "kiln", "operator");
    try {
      return new Sources.Settings(
          folder,
          (long) cacheSize << 20,
          new SourceLimits(
              SourceLimits.DEFAULT.bytes(), SourceLimits.DEFAULT.files(), fetchTimeout),
          AddressPolicy.forTenants(Objects.requireNonNullElse(allowedSources, List.of()))
              .withTokenServices(Objects.requireNonNullElse(allowedTokenServices, List.of())),
          DefaultRegistry.fromEnvironment(System.getenv()));
    } catch (IllegalArgumentException | SourceException e) {
      throw new CommandException(String.valueOf(e.getMessage()), 2);
    }
  }
}
