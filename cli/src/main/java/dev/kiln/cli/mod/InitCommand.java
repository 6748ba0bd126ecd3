package dev.kiln.cli.mod;

import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.FileErrors;
import dev.kiln.tools.mod.ModText;
import dev.kiln.tools.mod.PackageReference;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code kiln mod init}. */
@Command(name = "init", description = "Starts a package: kcl.mod, kcl.mod.lock and main.k.")
final class InitCommand extends PackageCommand {
  @Parameters(
      arity = "0..1",
      paramLabel = "NAME",
      description = "Its name and its folder. Default: the working directory.")
  private Path named = Path.of("");

  @Option(names = "--version", paramLabel = "VERSION", description = "Its version. Default: 0.0.1.")
  private String version = "0.0.1";

  InitCommand named(Path name) {
    named = name;
    return this;
  }

  @Override
  void execute() {
    CommandException.require(
        version.matches("v?\\d+(\\.\\d+)*(-[\\w.-]+)?(\\+[\\w.-]+)?"),
        "--version " + version + ": give a version such as 0.1.0");
    Path folder = kiln.directory().resolve(named).normalize();
    String name = Objects.toString(folder.getFileName(), "main");
    CommandException.require(
        Files.isDirectory(folder) || PackageReference.isName(name),
        "`" + name + "` cannot name a package; use letters, digits, `_`, `-` and `.`");
    makeFolder(folder);

    Map<String, String> files = new LinkedHashMap<>();
    files.put(MOD, ModText.of(name.replaceAll("^\\W|[^\\w.-]", "_"), version));
    files.put(LOCK, "");
    // Beside the user's own code, the greeting would become a part of that program's result.
    if (!hasCode(folder)) {
      files.put("main.k", "The_first_kcl_program = 'Hello World!'\n");
    }
    var changes = new FileChanges();
    List<Path> created = new ArrayList<>();
    files.forEach((each, text) -> {
      Path file = folder.resolve(each);
      if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
        kiln.err().println("warning: " + label(file) + " already exists, and is left as it is");
      } else {
        changes.put(file, text);
        created.add(file);
      }
    });
    changes.apply(this::label);
    created.forEach(file -> say("created " + label(file)));
  }

  private void makeFolder(Path folder) {
    try {
      Files.createDirectories(folder);
    } catch (IOException e) {
      throw new CommandException(
          "cannot make the folder "
              + named
              + ": "
              + (Files.exists(folder) ? "a file has that name" : FileErrors.why(e)));
    }
  }

  private boolean hasCode(Path folder) {
    return disk.folder(disk.pathOf(folder)).orElse(List.of()).stream()
        .anyMatch(entry -> entry.name().endsWith(".k"));
  }
}
