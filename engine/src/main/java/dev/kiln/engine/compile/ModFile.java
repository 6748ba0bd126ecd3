package dev.kiln.engine.compile;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.format.TomlReader;
import dev.kiln.engine.module.Location;
import dev.kiln.engine.source.SourceFile;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.value.Dict;
import org.jspecify.annotations.Nullable;

/**
 * The parts of a folder's {@code kcl.mod} that the engine reads. Dependencies are the host's
 * business. Starting the TOML reader is a large part of a short run, so the file is parsed only if
 * it has the word that is asked for.
 */
public final class ModFile {
  private final SourceFile file;
  private final String words;
  private final Budget budget;
  private @Nullable Dict parsed;

  /** A folder without the file counts as one with an empty file. */
  public ModFile(Location folder, Budget budget) {
    Location place = folder.child("kcl.mod");
    file = SourceFile.decode(place.label(), place.file().orElse(Blob.of("")));
    words = file.text().replace('-', '_');
    this.budget = budget;
  }

  /** Tells whether the package's own code may import it by a name. */
  public boolean isNamed(String name) {
    Dict about = table("package", name);
    return about != null
        && about.get("name") instanceof String own
        && own.replace('-', '_').equals(name);
  }

  @Nullable Dict profile() {
    return table("profile", "profile");
  }

  /** Returns where a key of the profile is, or for no key where the profile starts. */
  Span inProfile(String key) {
    int start = Math.max(0, file.text().indexOf("[profile]"));
    int at = Math.max(start, file.text().indexOf(key, start));
    return new Span(file, at, at + key.length());
  }

  private @Nullable Dict table(String name, String word) {
    budget.work(words.length() >> 5);
    if (!words.contains(word)) {
      return null;
    }
    if (parsed == null) {
      parsed = TomlReader.read(file, budget);
    }
    return parsed.get(name) instanceof Dict table ? table : null;
  }
}
