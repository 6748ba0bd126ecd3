package dev.kiln.cli.mod;

import dev.kiln.cli.command.CommandException;
import dev.kiln.sources.fetch.SourceLimits;
import java.nio.file.Path;
import java.util.function.Predicate;

/**
 * What differs between packing a folder for a ConfigMap and for a registry.
 *
 * @param selected whether a file or folder is wanted at all
 * @param required whether one is taken although git ignores it
 * @param holder what the files go into, for messages
 * @param whenLarge the end of the message about a folder that is past the limits
 * @param whenOutside the advice about a link that leaves the folder
 */
record PackRules(
    SourceLimits limits,
    Predicate<String> selected,
    Predicate<String> required,
    String holder,
    String whenLarge,
    String whenOutside) {
  static final PackRules CONFIG_MAP =
      new PackRules(
          SourceLimits.CONFIG_MAP,
          _ -> true,
          _ -> false,
          "the ConfigMap",
          "which no ConfigMap can hold; use a git or OCI source",
          "pack one that holds both, and name the program's with --path");

  static PackRules forRegistry(Predicate<String> selected, Predicate<String> required) {
    return new PackRules(
        SourceLimits.DEFAULT,
        selected,
        required,
        "the package",
        "which Kiln would not download; leave some out with `exclude` in kcl.mod",
        "copy it in, or name the link in .gitignore");
  }

  CommandException tooLarge(Path folder, String how) {
    return new CommandException(folder + " " + how + ", " + whenLarge);
  }
}
