package dev.kiln.engine.module;

import dev.kiln.engine.source.SourceFile;
import dev.kiln.engine.tree.Blob;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The parts of {@code kcl.mod} that the engine reads. Dependencies are the host's business. */
public final class ModFile {
  private static final Pattern NAME =
      Pattern.compile("(?m)^\\s*\\[package\\][^\\[]*?^\\s*name\\s*=\\s*[\"']([^\"']*)");

  private ModFile() {}

  /** Returns the name that a package's own code may import it by, or nothing. */
  static String packageName(Location folder) {
    Matcher name = NAME.matcher(text(folder).text());
    return name.find() ? name.group(1).replace('-', '_') : "";
  }

  /** Returns the text of a folder's {@code kcl.mod}, which is empty if there is none. */
  public static SourceFile text(Location folder) {
    Location file = folder.child("kcl.mod");
    return SourceFile.decode(file.label(), file.file().orElse(Blob.of("")));
  }
}
