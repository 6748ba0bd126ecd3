package dev.kiln.operator.render;

import dev.kiln.crds.Reason;
import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.operator.manifest.Failure;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.sources.sops.Decryption;
import java.util.function.Function;

/** Keeps what a render has decrypted out of its messages, and reports what it could not decrypt. */
final class Decrypting {
  private Decrypting() {}

  /** Returns what a function renders of a program, with the decrypted values among its secrets. */
  static Render render(Program stored, Function<Program, Render> objects) {
    Program program = stored.afresh();
    Decryption decryption = program.decryption();
    if (decryption == null) {
      return objects.apply(program);
    }
    Render render;
    try {
      render = objects.apply(program);
    } catch (FailureException e) {
      requireSuccess(decryption);
      throw masked(e.failure(), Redactor.NONE.with(program.decryptedValues())).exception();
    }
    // The program may have caught the error.
    requireSuccess(decryption);
    return render.hiding(program.decryptedValues());
  }

  private static void requireSuccess(Decryption decryption) {
    decryption
        .failure()
        .ifPresent(why -> {
          throw Failure.permanent(Reason.DECRYPTION_FAILED, String.valueOf(why.getMessage()))
              .exception();
        });
  }

  private static Failure masked(Failure failure, Redactor secrets) {
    return new Failure(
        failure.reason(),
        secrets.redact(failure.message()),
        failure.diagnostics().stream()
            .map(one ->
                new Diagnostic(
                    one.severity(),
                    secrets.redact(one.message()),
                    one.place(),
                    secrets.redact(one.hint()),
                    one.notes().stream()
                        .map(note ->
                            new Diagnostic.Note(secrets.redact(note.message()), note.place()))
                        .toList()))
            .toList(),
        failure.permanent());
  }
}
