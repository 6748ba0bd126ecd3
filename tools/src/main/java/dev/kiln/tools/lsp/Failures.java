package dev.kiln.tools.lsp;

import dev.kiln.engine.source.KclError;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import org.eclipse.lsp4j.jsonrpc.ResponseErrorException;
import org.eclipse.lsp4j.jsonrpc.messages.ResponseError;
import org.eclipse.lsp4j.jsonrpc.messages.ResponseErrorCode;

/** Turns what a message throws into an answer or a line of the log, so that the server goes on. */
final class Failures {
  private final PrintWriter log;

  Failures(PrintWriter log) {
    this.log = log;
  }

  /** Returns the failure of a request, with a message that the editor shows to its user. */
  static ResponseErrorException refusal(String message) {
    return of(ResponseErrorCode.RequestFailed, message);
  }

  static ResponseErrorException of(ResponseErrorCode code, String message) {
    return new ResponseErrorException(new ResponseError(code, message, null));
  }

  /** Returns the answer to a request that threw. LSP4J wraps what it catches. */
  ResponseError answer(Throwable thrown) {
    return switch (thrown) {
      case ResponseErrorException refused -> refused.getResponseError();
      case UncheckedIOException unreadable ->
          refusal(String.valueOf(unreadable.getMessage())).getResponseError();
      case KclError error -> refusal(String.valueOf(error.getMessage())).getResponseError();
      case Throwable wrapper when wrapper.getCause() != null -> answer(wrapper.getCause());
      default -> {
        log.println("error: this is a fault of Kiln: please report it, with these lines");
        thrown.printStackTrace(log);
        log.flush();
        yield new ResponseError(
            ResponseErrorCode.InternalError,
            "this is a fault of Kiln: please report it, with the language server's log",
            null);
      }
    };
  }

  /** Logs the failure of work that has no answer. */
  void report(Throwable thrown) {
    log.println("error: " + answer(thrown).getMessage());
    log.flush();
  }
}
