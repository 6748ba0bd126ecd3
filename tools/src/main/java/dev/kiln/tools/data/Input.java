package dev.kiln.tools.data;

import dev.kiln.engine.format.ManifestReader;
import dev.kiln.engine.source.SourceFile;

/** A file that a user names. It may hold secrets, so no error quotes its lines. */
public final class Input {
  private final String label;
  private final byte[] content;

  /** Takes the name that errors give the file. */
  public Input(String label, byte[] content) {
    this.label = label;
    this.content = content;
  }

  public String label() {
    return label;
  }

  public byte[] content() {
    return content;
  }

  /** Returns the text, which is UTF-8, or UTF-16 with a byte order mark. */
  public SourceFile source() {
    return SourceFile.unquotable(label, ManifestReader.decode(label, content));
  }

  /** Returns what the file's name says that it is. YAML includes JSON. */
  public DataFile.Syntax syntax() {
    return label.endsWith(".json") ? DataFile.Syntax.JSON : DataFile.Syntax.YAML;
  }
}
