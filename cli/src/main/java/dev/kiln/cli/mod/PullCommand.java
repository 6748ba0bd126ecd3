package dev.kiln.cli.mod;

import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.FileErrors;
import dev.kiln.cli.fetch.DependencyOptions;
import dev.kiln.sources.mod.Found;
import dev.kiln.tools.mod.PackageReference;
import java.io.IOException;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code kiln mod pull}. */
@Command(name = "pull", description = "Downloads a package, and prints the folder that it is in.")
final class PullCommand extends PackageCommand {
  @Parameters(
      index = "0",
      arity = "0..1",
      paramLabel = "PACKAGE",
      description = "NAME, NAME:VERSION, or an oci:// or git:// URL.")
  private String argument = "";

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "DIR",
      description = "Where that folder is made. Default: the working directory.")
  private Path into = Path.of("");

  @Mixin private ReferenceOptions place = new ReferenceOptions();

  @Option(names = "--force", description = "Replace a folder that has other files.")
  private boolean force;

  @Override
  void execute() {
    Path directory = kiln.directory();
    PackageReference asked = place.with(argument, "", directory);
    CommandException.require(
        asked.origin() != PackageReference.Origin.PATH,
        argument + " is a path; give a name, or a URL such as oci://HOST/REPOSITORY");
    Found found = find(asked, directory, new DependencyOptions());
    Path folder = directory.resolve(into).resolve(asked.pulledFolder(registry()));
    try {
      if (!found.copyTo(folder, force)) {
        throw new CommandException(
            label(folder)
                + " has other files than the package; move it away, or replace it with --force");
      }
    } catch (IOException e) {
      throw new CommandException("cannot write " + label(folder) + ": " + FileErrors.why(e));
    }
    say(label(folder));
  }
}
