package dev.kiln.cli.program;

import dev.kiln.cli.command.CommandException;
import dev.kiln.engine.host.Plugin;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Option;

/** The flags that give a program more to import. Paths start at a directory. */
public final class ImportOptions {
  @Option(
      names = {"-E", "--external"},
      paramLabel = "NAME=DIR",
      split = ",",
      description = "Let the program import DIR as NAME.")
  List<String> externals = new ArrayList<>();

  @Option(names = "--path", paramLabel = "DIR", description = "Search DIR for imports too.")
  List<String> modulePaths = new ArrayList<>();

  @Option(names = "--plugins", paramLabel = "DIR", description = "Load the plugin jars in DIR.")
  List<Path> plugins = new ArrayList<>();

  /** Returns the folders that are offered as packages, by the name that imports each. */
  public Map<String, Path> mounts(Path directory) {
    Map<String, Path> mounts = new LinkedHashMap<>();
    for (String external : externals) {
      String[] parts = external.split("=", 2);
      if (parts.length < 2) {
        throw new CommandException("-E " + external + ": write NAME=DIR", 2);
      }
      Path root = directory.resolve(parts[1]).normalize();
      if (!Files.isDirectory(root)) {
        throw new CommandException("-E " + external + ": no such folder");
      }
      mounts.put(parts[0].replace('-', '_'), root);
    }
    return mounts;
  }

  public List<Path> modulePaths(Path directory) {
    return modulePaths.stream().map(directory::resolve).toList();
  }

  public List<Plugin> plugins(Path directory) {
    List<Plugin> all = new ArrayList<>();
    plugins.forEach(jars -> all.addAll(PluginJars.load(directory.resolve(jars))));
    return all;
  }
}
