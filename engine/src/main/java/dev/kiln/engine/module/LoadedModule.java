package dev.kiln.engine.module;

import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.engine.syntax.ParsedFile;
import dev.kiln.engine.syntax.Stmt;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * A module whose files are parsed and whose imports are found.
 *
 * @param name the dotted name, or {@link #MAIN} for the entry files
 * @param label how messages name its folder or file
 * @param content values that are equal to another module's if the two have the same code
 * @param imports the imports of all files, in order
 * @param warnings what the rewriting of its statements has found
 */
public record LoadedModule(
    String name,
    String label,
    boolean own,
    List<Object> content,
    List<ParsedFile> files,
    List<Edge> imports,
    List<Diagnostic> warnings) {

  public static final String MAIN = "__main__";

  /** An import. {@code target} is the position in the graph of a stored module, else -1. */
  public record Edge(Stmt.Import statement, Found found, int target) {}

  /** Returns this module with each file's statements changed, in a way that a text identifies. */
  public LoadedModule rewritten(String how, UnaryOperator<List<Stmt>> change) {
    return withFiles(
        how, files.stream().map(file -> file.with(change.apply(file.statements()))).toList());
  }

  /** Returns this module with one more file, which a text identifies. */
  public LoadedModule with(String how, ParsedFile file) {
    return withFiles(how, Stream.concat(files.stream(), Stream.of(file)).toList());
  }

  private LoadedModule withFiles(String how, List<ParsedFile> changed) {
    return new LoadedModule(name, label, own, List.of(content, how), changed, imports, warnings);
  }

  public LoadedModule withWarnings(List<Diagnostic> more) {
    List<Diagnostic> all = Stream.concat(warnings.stream(), more.stream()).toList();
    return new LoadedModule(name, label, own, content, files, imports, all);
  }

  /** Returns the name of the folder for a module that is one file in it, and else its own. */
  public String packageName() {
    int dot = name.lastIndexOf('.');
    return dot > 0 && label.endsWith(".k") ? name.substring(0, dot) : name;
  }

  public boolean isMain() {
    return name.equals(MAIN);
  }
}
