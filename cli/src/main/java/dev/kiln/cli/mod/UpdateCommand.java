package dev.kiln.cli.mod;

import dev.kiln.cli.fetch.DependencyOptions;
import dev.kiln.sources.mod.DependencyRequest;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code kiln mod update}. */
@Command(
    name = "update",
    description = "Writes kcl.mod.lock for what kcl.mod asks for, without vendoring.")
final class UpdateCommand extends PackageCommand {
  @Mixin private DependencyOptions dependencies = new DependencyOptions();

  @Parameters(
      arity = "0..1",
      paramLabel = "DIR",
      description = "The package. Default: the working directory.")
  private Path folder = Path.of("");

  UpdateCommand in(Path place) {
    folder = place;
    return this;
  }

  @Override
  void execute() {
    Path root = packageAround(folder);
    // A kcl.mod that cannot be read would pass for one without dependencies, and empty the lock.
    var _ = declared(mount(root));
    String lock =
        dependencies.lock(
            kiln.directory(), disk, mount(root), DependencyRequest.Option.EXTEND_LOCK);
    Path file = root.resolve(LOCK);
    boolean changed = new FileChanges().put(file, lock).apply(this::label);
    say(changed ? "wrote " + label(file) : label(file) + " is up to date");
  }
}
