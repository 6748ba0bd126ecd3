package dev.kiln.cli.program;

import dev.kiln.cli.command.CommandException;
import dev.kiln.engine.host.Plugin;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.stream.Stream;

/** Loads the plugins that the jars of a folder provide as services. */
final class PluginJars {
  private PluginJars() {}

  static List<Plugin> load(Path folder) {
    if (!Files.isDirectory(folder)) {
      throw new CommandException("--plugins " + folder + ": no such folder");
    }
    try (Stream<Path> files = Files.list(folder)) {
      List<URL> jars = new ArrayList<>();
      for (Path jar : files.filter(file -> file.toString().endsWith(".jar")).sorted().toList()) {
        jars.add(jar.toUri().toURL());
      }
      ClassLoader loader =
          new URLClassLoader(jars.toArray(URL[]::new), Plugin.class.getClassLoader());
      List<Plugin> plugins = new ArrayList<>();
      ServiceLoader.load(Plugin.class, loader).forEach(plugins::add);
      return plugins;
    } catch (IOException | ServiceConfigurationError | LinkageError e) {
      throw new CommandException("cannot load the plugins in " + folder + ": " + e.getMessage());
    }
  }
}
