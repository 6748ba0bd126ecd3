package dev.kiln.operator.cluster;

import java.time.Instant;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A source, and the API server as it may use it. The account is looked up when first needed. */
public final class Account {
  /**
   * The server as one service account sees it.
   *
   * @param rightsSettle until then a refusal may only mean that a new binding does not count yet
   */
  public record Login(ApiServer server, Instant rightsSettle) {}

  private final String source;
  private final Supplier<Login> connect;
  private @Nullable Login login;

  /** Takes the source's name in the marks of its objects. */
  public Account(String source, Supplier<Login> connect) {
    this.source = source;
    this.connect = connect;
  }

  public String source() {
    return source;
  }

  /** Throws {@link FailureException} if there is no such account. */
  public synchronized ApiServer server() {
    if (login == null) {
      login = connect.get();
    }
    return login.server();
  }

  public synchronized Instant rightsSettle() {
    return login == null ? Instant.MIN : login.rightsSettle();
  }
}
