package dev.kiln.engine.eval;

import dev.kiln.engine.host.Host;
import dev.kiln.engine.host.HostFiles;
import dev.kiln.engine.host.Plugin;
import dev.kiln.engine.module.Location;
import dev.kiln.engine.source.SourceFile;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What a run is given from outside.
 *
 * @param options what {@code option(name)} gives
 * @param isMain tells the entry files
 * @param isOwn tells the user's own files, which alone raise warnings
 * @param narrow whether numbers are held to 32 bits
 */
public record Environment(
    Host host,
    Map<String, Argument> options,
    Map<String, Plugin> plugins,
    Predicate<SourceFile> isMain,
    Predicate<SourceFile> isOwn,
    Workspace workspace,
    boolean narrow) {

  /**
   * The value of an option.
   *
   * @param text how it was typed, if that is known and the value is not that very string
   * @param retyped whether the reference reads the text as another value
   */
  public record Argument(Object value, @Nullable String text, boolean retyped) {
    public Argument(Object value) {
      this(value, null, false);
    }
  }

  /** The files that a program sees. Every path is absolute. */
  public interface Workspace {
    HostFiles files();

    /** Returns the folder that relative paths start from. */
    String folder();

    /** Returns the folder of the program's {@code kcl.mod}, or else that of its entry. */
    String root();

    String pathOf(SourceFile file);

    /** Returns the place in the trees that a user's path names from {@link #folder}. */
    Location locate(String written);

    /**
     * Tells whether a path is the root of a downloaded or vendored package, or of a mount's tree.
     */
    boolean isCopiedPackage(String path);

    /** Returns the root of the mount or the dependency that has a name. */
    Optional<Location> mount(String name);
  }
}
