package dev.kiln.cli.mod;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.QuietLogs;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.eclipse.jgit.ignore.IgnoreNode;

/**
 * What git ignores in a folder: by each {@code .gitignore} from the top of its repository down, and
 * by the {@link ExcludeFiles}. The folder itself, which the user named, is never ignored.
 */
public final class IgnoreRules {
  private final Path folder;
  private final Path top;
  private final List<Path> excludeFiles;
  private final Map<Path, IgnoreNode> files = new HashMap<>();

  /** Outside a repository, the rules start at the working directory if that holds the folder. */
  IgnoreRules(Path folder, Path directory) {
    QuietLogs.install();
    this.folder = real(folder);
    Path repository = this.folder;
    while (repository != null && !Files.exists(repository.resolve(".git"))) {
      repository = repository.getParent();
    }
    Path working = real(directory);
    top = repository != null ? repository : this.folder.startsWith(working) ? working : this.folder;
    excludeFiles = ExcludeFiles.of(top);
  }

  /** Tells whether a path of the folder is ignored, itself or with a folder that holds it. */
  boolean ignores(String path) {
    Path each = folder;
    for (Path name : Path.of(path)) {
      each = each.resolve(name);
      if (matches(each)) {
        return true;
      }
    }
    return false;
  }

  /** The nearest file that has a rule for the path decides. */
  private boolean matches(Path path) {
    boolean isFolder = Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS);
    for (Path at = path.getParent(); at != null && at.startsWith(top); at = at.getParent()) {
      Boolean ignored =
          rules(at.resolve(".gitignore")).checkIgnored(at.relativize(path).toString(), isFolder);
      if (ignored != null) {
        return ignored;
      }
    }
    return excludeFiles.stream()
        .map(file -> rules(file).checkIgnored(top.relativize(path).toString(), isFolder))
        .filter(Objects::nonNull)
        .findFirst()
        .orElse(false);
  }

  private IgnoreNode rules(Path file) {
    return files.computeIfAbsent(file, IgnoreRules::read);
  }

  private static IgnoreNode read(Path file) {
    var rules = new IgnoreNode();
    if (Files.isRegularFile(file)) {
      try (var in = new BufferedInputStream(Files.newInputStream(file))) {
        // Git skips a byte order mark, which JGit would take for part of the first rule.
        in.mark(3);
        if (!new String(in.readNBytes(3), UTF_8).equals("\uFEFF")) {
          in.reset();
        }
        rules.parse(in);
      } catch (IOException e) {
        throw new CommandException(file + ": cannot be read");
      }
    }
    return rules;
  }

  public static Path real(Path path) {
    try {
      return path.toRealPath();
    } catch (IOException e) {
      throw new CommandException(path + ": cannot be read");
    }
  }
}
