package dev.kiln.engine.eval;

import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.SourceFile;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.type.SchemaType;
import dev.kiln.engine.type.Type;
import dev.kiln.engine.value.Dict;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A run that makes instances of the data of a file. Where another run stops at the first check that
 * fails or attribute that is missing, this one goes on, so that a tool can report them all.
 */
public final class Validation {
  /**
   * A check that does not hold for a config of the data.
   *
   * @param undecided whether the check could not be evaluated, which the error then explains
   * @param key the key that it was run for, in a schema whose index signature has a name
   */
  public record FailedCheck(
      KclError error,
      boolean undecided,
      SchemaType schema,
      Span check,
      Dict config,
      @Nullable String key) {}

  private final Run run;
  private final SourceFile data;
  private final List<FailedCheck> failed = new ArrayList<>();

  /** Takes a run that has not started, and runs the modules that its last one imports. */
  public Validation(Run run, SourceFile data) {
    this.run = run;
    this.data = data;
    run.initializeImports();
  }

  /** Tells whether a value has only the keys and the types that a type allows. */
  public boolean fits(Object value, Type type) {
    return run.coercion.fits(value, type, true);
  }

  /** Returns a value that {@link #fits} as its type. Its instances may lack required attributes. */
  public Object convert(Object value, Type type, Span start) {
    run.validation = this;
    run.requirements.open();
    try {
      return run.coercion.convert(value, type, start, "the document");
    } finally {
      // The caller looks for what is missing, so later instances are not to be doubted for it.
      run.requirements.resume(0);
      run.validation = null;
    }
  }

  public List<FailedCheck> failedChecks() {
    return failed;
  }

  /** Runs the statements of the last module. */
  public void finish() {
    run.initializeLast();
  }

  /** Tells whether a config comes from the data, at least in part. */
  boolean covers(Dict config) {
    return isData(config.origin())
        || IntStream.range(0, config.size()).anyMatch(i -> isData(config.op(i).span()));
  }

  public boolean isData(@Nullable Span span) {
    return span != null && span.file().equals(data);
  }

  void check(Assertion check, Frame frame, SchemaType schema, Dict config, @Nullable String key) {
    try {
      KclError failure = check.failure(frame, "a check of " + schema.name());
      if (failure != null) {
        failed.add(new FailedCheck(failure, false, schema, check.span(), config, key));
      }
    } catch (KclError error) {
      if (error.isLimit()) {
        throw error;
      }
      failed.add(new FailedCheck(error, true, schema, check.span(), config, key));
    }
  }
}
