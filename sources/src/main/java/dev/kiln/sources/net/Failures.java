package dev.kiln.sources.net;

import dev.kiln.sources.fetch.SourceException;
import java.io.IOException;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.nio.channels.UnresolvedAddressException;
import java.nio.file.FileSystemException;
import java.security.GeneralSecurityException;
import java.util.Optional;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLPeerUnverifiedException;

/**
 * Words for a failed fetch. Libraries quote a reply that they cannot parse, and a URL can name any
 * server that the operator reaches, so only messages that are known to hold no reply are shown.
 */
public final class Failures {
  private static final int MAX_LENGTH = 500;

  private Failures() {}

  /** Returns the {@link SourceException} among a failure's causes, else one for its root cause. */
  public static SourceException explain(Throwable failure) {
    String message =
        "the server's reply is not in the protocol, or was cut short; check the URL's scheme, port and path";
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof SourceException known) {
        return known;
      }
      message = words(cause).orElse(message);
    }
    return quoting(message);
  }

  /** Returns a failure with a library's message, without the URL that it starts with. */
  public static SourceException quoting(String message) {
    String shown =
        message.replaceFirst("^\\w+://\\S+: ", "").replaceAll("://[^/@\\s]*@", "://").strip();
    return SourceException.unavailable(shown.substring(0, Math.min(shown.length(), MAX_LENGTH)));
  }

  private static Optional<String> words(Throwable cause) {
    return Optional.ofNullable(
        switch (cause) {
          case UnknownHostException _ -> "unknown host " + cause.getMessage();
          case UnresolvedAddressException _ -> "unknown host";
          case SSLPeerUnverifiedException _ -> "the server's certificate is for another host";
          case SSLException _
              when String.valueOf(cause.getMessage()).contains("unrecognized SSL message") ->
              "the server does not speak TLS. A registry without it needs OCI_REG_PLAIN_HTTP=on, or `insecure` in a KclSource";
          case SocketException _,
              SocketTimeoutException _,
              SSLException _,
              GeneralSecurityException _,
              FileSystemException _,
              VirtualMachineError _ ->
              cause.getMessage();
          case IOException _ when isFromTheSystem(cause) -> cause.getMessage();
          default -> null;
        });
  }

  /** A full disk, for one, is a plain {@link IOException}. */
  private static boolean isFromTheSystem(Throwable cause) {
    StackTraceElement[] frames = cause.getStackTrace();
    return frames.length > 0 && frames[0].isNativeMethod();
  }
}
