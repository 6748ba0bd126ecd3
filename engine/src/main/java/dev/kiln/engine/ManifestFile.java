package dev.kiln.engine;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.budget.DeepStack;
import dev.kiln.engine.format.JavaValues;
import dev.kiln.engine.format.ManifestReader;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.value.KclList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads a file of YAML or JSON as kubectl does, which is how {@code kube.read} reads one too. */
public final class ManifestFile {
  private ManifestFile() {}

  /**
   * Returns the file's documents, as {@link Output#documents} gives a program's, within {@link
   * Limits#DEFAULT}. An error names a line of the file, and quotes none.
   *
   * @param label how an error names the file
   */
  public static Result<List<@Nullable Object>> read(String label, byte[] content) {
    return DeepStack.call(
        0,
        () -> {
          Budget budget = Limits.DEFAULT.start();
          try {
            List<Object> documents = ManifestReader.documents(label, content, budget);
            return new Result.Success<>(
                JavaValues.view(KclList.copyOf(budget, documents)), List.of());
          } catch (KclError error) {
            return new Result.Failure<>(
                error.isLimit() ? Result.Kind.LIMIT_EXCEEDED : Result.Kind.COMPILE_ERROR,
                List.of(error.diagnostic()));
          }
        });
  }
}
