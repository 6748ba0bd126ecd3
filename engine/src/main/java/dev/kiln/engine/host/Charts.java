package dev.kiln.engine.host;

import dev.kiln.engine.tree.Snapshot;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What runs Helm charts for {@code kcl_plugin.helm}. The engine itself starts no process. */
public interface Charts {
  /**
   * One call of {@code helm.template}.
   *
   * @param files the chart's files, or its archive as the only file
   * @param packed whether it is an archive
   * @param name the release's name
   * @param namespace the release's namespace
   * @param values plain data, as in {@link Plugin.Function}, which may hold secrets
   */
  record Release(
      Snapshot files,
      boolean packed,
      String name,
      String namespace,
      Map<String, @Nullable Object> values) {
    /** Returns a text that has none of the values. */
    @Override
    public String toString() {
      return "the release " + name;
    }
  }

  /**
   * What a chart gave.
   *
   * @param text what {@code helm template --include-crds} prints
   * @param warning what the user should know about the run, or nothing
   */
  record Rendered(String text, String warning) {}

  /** Why a chart gave nothing. */
  final class Failure extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** What to do about it, or nothing. */
    private final String hint;

    /** Whether a limit was passed. */
    private final boolean limit;

    /** Takes what is wrong, and what to do about it or nothing. */
    public Failure(String message, String hint) {
      this(message, hint, false);
    }

    private Failure(String message, String hint, boolean limit) {
      super(message, null, false, false);
      this.hint = hint;
      this.limit = limit;
    }

    /** Returns the failure of a chart that passed a limit, which a program cannot catch. */
    public static Failure limit(String message) {
      return new Failure(message, "", true);
    }

    /** Returns what to do about it, or nothing. */
    public String hint() {
      return hint;
    }

    /** Tells whether a limit was passed. */
    public boolean isLimit() {
      return limit;
    }
  }

  /** Runs a chart, or throws a {@link Failure}. */
  Rendered template(Release release);

  /** Returns where the program's objects go if they name no namespace, if they are applied. */
  Optional<String> targetNamespace();
}
