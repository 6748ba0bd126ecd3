package dev.kiln.cli.mod;

import dev.kiln.cli.command.CommandException;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.tools.mod.PackageArguments;
import dev.kiln.tools.mod.PackageReference;
import java.nio.file.Path;
import java.util.Map;
import picocli.CommandLine.Option;

/** The flags that say where a package is, and which revision of it is meant. */
final class ReferenceOptions {
  @Option(names = "--git", paramLabel = "URL", description = "Take it from a git repository.")
  private String git = "";

  @Option(names = "--oci", paramLabel = "URL", description = "Take it from a registry.")
  private String oci = "";

  @Option(
      names = "--tag",
      paramLabel = "TAG",
      description = "A tag of either. Default for a registry: the highest version.")
  private String tag = "";

  @Option(names = "--commit", paramLabel = "ID", description = "A git commit. Default: the newest.")
  private String commit = "";

  @Option(names = "--branch", paramLabel = "BRANCH", description = "A git branch.")
  private String branch = "";

  @Option(
      names = "--package",
      paramLabel = "PACKAGE",
      description = "One package of a repository that has many.")
  private String name = "";

  /** Reads them with the command's argument, and with the folder that {@code --path} names. */
  PackageReference with(String argument, String path, Path directory) {
    PackageReference reference =
        parse(
            argument,
            Map.of(
                "git", git, "oci", oci, "path", path, "tag", tag, "commit", commit, "branch",
                branch, "package", name));
    boolean relative =
        reference.origin() == PackageReference.Origin.GIT && !reference.location().contains(":");
    return relative
        ? reference.at("file://" + directory.resolve(reference.location()).normalize())
        : reference;
  }

  static PackageReference parse(String argument, Map<String, String> flags) {
    try {
      return PackageArguments.parse(argument, flags);
    } catch (SourceException e) {
      throw new CommandException(String.valueOf(e.getMessage()), 2);
    }
  }
}
