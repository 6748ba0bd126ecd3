package dev.kiln.cli.mod;

import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.command.KilnCommand;
import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.Snapshot;
import dev.kiln.engine.tree.TreePaths;
import dev.kiln.sources.FolderTree;
import dev.kiln.sources.fetch.SourceLimits;
import dev.kiln.sources.store.Walk;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Gathers the files for {@code kiln pack} and {@code kiln mod push}, and refuses what must stay
 * out.
 */
final class PackedFiles {
  private final KilnCommand kiln;
  private final Path folder;
  private final Reach reach;
  private final PackRules rules;
  private final FolderTree tree;
  private final IgnoreRules own;
  private final IgnoreRules around;

  /** Takes the folder as the user wrote it. */
  PackedFiles(KilnCommand kiln, Path folder, Reach reach, PackRules rules) {
    this.kiln = kiln;
    this.folder = folder;
    this.reach = reach;
    this.rules = rules;
    tree = new FolderTree(reach.root());
    own = new IgnoreRules(tree.onDisk(reach.folder()), kiln.directory());
    around = new IgnoreRules(reach.root(), kiln.directory());
  }

  Snapshot read() {
    Map<String, Blob> files = new TreeMap<>();
    var bytes = new AtomicLong();
    Walk.files(
        new Mount(tree, ""),
        each ->
            TreePaths.within(each, reach.folder())
                || (reach.includes(each)
                    && !TreePaths.name(each).startsWith(".")
                    && rules.selected().test(each)
                    && (rules.required().test(each) || isKept(each))
                    && staysInside(each)),
        (each, blob) -> {
          if (PrivateKeys.areIn(blob)) {
            throw new CommandException(
                label(each)
                    + " holds a private key, which all who may read "
                    + rules.holder()
                    + " would get; name the file in .gitignore, and give the key to the program from a Secret with spec.argumentsFrom");
          }
          files.put(each, blob);
          SourceLimits most = rules.limits();
          if (bytes.addAndGet(blob.size()) > most.bytes()) {
            throw rules.tooLarge(folder, "holds more than " + (most.bytes() >> 20) + " MiB");
          } else if (files.size() > most.files()) {
            throw rules.tooLarge(folder, "holds more than " + most.files() + " files");
          }
        });
    if (files.keySet().stream().noneMatch(each -> each.endsWith(".k"))) {
      throw new CommandException(folder + " has no .k file");
    }
    for (String needed : reach.outside()) {
      if (files.keySet().stream().anyMatch(each -> TreePaths.within(needed, each))) {
        kiln.err().println("note: " + label(needed) + " is packed too, as the program needs it");
      } else {
        throw new CommandException(
            "the program needs " + label(needed) + ", which is hidden or ignored by git");
      }
    }
    return Snapshot.of(files);
  }

  /** Says what is left out, as the program may need it. */
  private boolean isKept(String path) {
    boolean ignored = isIgnored(path);
    if (ignored) {
      kiln.err().println("warning: " + label(path) + " is left out, as git ignores it");
    }
    return !ignored;
  }

  /** A link that leaves the folder would put any file of this machine into the cluster. */
  private boolean staysInside(String path) {
    if (tree.brokenLink(path).isPresent()) {
      throw new CommandException(
          label(path)
              + " is a link whose target does not exist; point it at the target's new name, or delete it");
    }
    try {
      Path real = tree.onDisk(path).toRealPath();
      if (!real.startsWith(tree.onDisk("").toRealPath())) {
        throw new CommandException(
            label(path) + " links to " + real + ", outside the folder; " + rules.whenOutside());
      }
      String target = tree.onDisk("").toRealPath().relativize(real).toString();
      String why = target.equals(path) ? "" : whyLeftOut(target);
      if (!why.isEmpty()) {
        throw new CommandException(
            label(path)
                + " links to "
                + label(target)
                + ", which "
                + why
                + "; remove the link, or name it in .gitignore");
      }
      for (String above = path; !above.isEmpty(); ) {
        above = TreePaths.parent(above);
        if (tree.onDisk(above).toRealPath().startsWith(real)) {
          throw new CommandException(label(path) + " links to a folder that holds it");
        }
      }
      return true;
    } catch (IOException e) {
      throw new CommandException(label(path) + ": cannot be read");
    }
  }

  /** Returns what keeps a path or a folder above it out, or nothing. */
  private String whyLeftOut(String path) {
    if (isIgnored(path)) {
      return "git ignores";
    }
    for (String at = path; !TreePaths.within(at, reach.folder()); at = TreePaths.parent(at)) {
      if (TreePaths.name(at).startsWith(".")) {
        return "is hidden";
      } else if (!rules.selected().test(at)) {
        return "kcl.mod leaves out";
      }
    }
    return "";
  }

  private boolean isIgnored(String path) {
    return TreePaths.within(reach.folder(), path)
        ? own.ignores(fromFolder(path).toString())
        : around.ignores(path);
  }

  private Path label(String path) {
    return folder.resolve(fromFolder(path)).normalize();
  }

  private Path fromFolder(String path) {
    return Path.of(reach.folder()).relativize(Path.of(path));
  }
}
