package dev.kiln.cli.mod;

import dev.kiln.cli.command.CommandException;
import dev.kiln.cli.fetch.DependencyOptions;
import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.tree.Mount;
import dev.kiln.engine.tree.Tree;
import dev.kiln.sources.fetch.Address;
import dev.kiln.sources.mod.Declared;
import dev.kiln.sources.mod.Found;
import dev.kiln.tools.mod.Draft;
import dev.kiln.tools.mod.ModText;
import dev.kiln.tools.mod.PackageReference;
import dev.kiln.tools.mod.PackageReference.Origin;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code kiln mod add}. */
@Command(
    name = "add",
    description = "Adds a dependency to kcl.mod, or changes one, and writes kcl.mod.lock.")
final class AddCommand extends PackageCommand {
  @Parameters(
      arity = "0..1",
      paramLabel = "PACKAGE",
      description = "NAME, NAME:VERSION, an oci:// or git:// URL, or a path.")
  private String argument = "";

  @Mixin private ReferenceOptions place = new ReferenceOptions();
  @Mixin private DependencyOptions dependencies = new DependencyOptions();

  @Option(names = "--path", paramLabel = "DIR", description = "Take it from a folder.")
  private String path = "";

  @Option(names = "--rename", paramLabel = "ALIAS", description = "The name to import it by.")
  private String rename = "";

  AddCommand adding(String wanted) {
    argument = wanted;
    return this;
  }

  @Override
  void execute() {
    PackageReference asked = place.with(argument, path, kiln.directory());
    CommandException.require(
        rename.isEmpty() || PackageReference.isName(rename),
        "--rename " + rename + ": a name has only letters, digits, `_`, `-` and `.`");
    Path root = packageAround(Path.of(""));
    Declared before = declared(mount(root));
    if (asked.origin() == Origin.PATH) {
      asked = asked.at(pathFrom(root, asked));
    } else if (asked.origin() == Origin.REGISTRY && rename.isEmpty()) {
      requireNoOtherOrigin(before, asked.name());
    }
    Found found = find(asked, root, dependencies);
    String name = rename.isEmpty() ? asked.nameOf(found) : rename;
    if (!PackageReference.isName(name)) {
      throw new CommandException(
          "`" + name + "` cannot name a dependency; choose a name with --rename");
    }
    String key = before.key(name).orElse(name);
    PackageReference pinned = asked.pinned(found, registry());
    write(root, before, key, pinned);
    String revision = pinned.ref().isEmpty() ? found.about("version") : pinned.ref();
    say(((before.key(name).isPresent() ? "set " : "added ") + key + " " + revision).strip());
  }

  /** Writes nothing until the package is known to resolve with its new dependency. */
  private void write(Path root, Declared before, String key, PackageReference pinned) {
    String modPath = disk.pathOf(root.resolve(MOD));
    String lockPath = disk.pathOf(root.resolve(LOCK));
    String mod = ModText.with(disk.file(modPath).orElseThrow().text(), key, pinned.fields(key));
    Tree draft = new Draft(disk, modPath, mod);
    if (!before.agreesWith(declared(new Mount(draft, disk.pathOf(root))), key)) {
      // A tag in one repository says nothing about that tag in another.
      Path vendored = root.resolve("vendor").resolve(key + "_" + pinned.ref());
      if (before.url(key).isPresent() && !pinned.ref().isEmpty() && Files.exists(vendored)) {
        throw new CommandException(
            label(vendored)
                + " holds the earlier `"
                + key
                + "`, which runs would go on using; remove that folder first");
      }
      String old = disk.file(lockPath).map(Blob::text).orElse("");
      draft = new Draft(draft, lockPath, ModText.without(old, key));
    }
    String lock = dependencies.lock(kiln.directory(), disk, new Mount(draft, disk.pathOf(root)));
    new FileChanges().put(root.resolve(MOD), mod).put(root.resolve(LOCK), lock).apply(this::label);
  }

  /** Raising the version of a private package must not swap it for a public one of that name. */
  private void requireNoOtherOrigin(Declared before, String name) {
    String usual = Address.parse(registry().urlOf(name)).toString();
    before
        .url(name)
        .filter(url -> !url.equals(usual))
        .ifPresent(url -> {
          throw new CommandException(
              "`%s` comes from %s. Name that URL to change its version, or %s to take it from there"
                  .formatted(name, url, usual));
        });
  }

  /** A relative path starts at the working directory here, and at its own folder in kcl.mod. */
  private String pathFrom(Path root, PackageReference asked) {
    String typed = asked.location();
    Path target = kiln.directory().resolve(typed).normalize();
    if (!Files.exists(target)) {
      throw new CommandException(typed + ": no such folder");
    } else if (IgnoreRules.real(target).equals(root) && asked.name().isEmpty()) {
      throw new CommandException(typed + " is this package, which cannot depend on itself");
    } else if (Files.isDirectory(target)
        && !Files.exists(target.resolve(MOD))
        && asked.name().isEmpty()) {
      throw new CommandException(typed + " has no kcl.mod; run `kiln mod init` there");
    }
    String written = (Path.of(typed).isAbsolute() ? target : root.relativize(target)).toString();
    return written.isEmpty() ? "." : written;
  }
}
