package dev.kiln.operator.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.operator.manifest.Json;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.TimeoutException;
import java.util.regex.Pattern;

/** An API server's refusal, or the lack of an answer. It never holds what was sent. */
public final class ApiException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private static final Pattern IMMUTABLE =
      Pattern.compile(
          "immutable|may not change once set|cannot change roleRef|updates to [\\w ]+ (spec for fields other than .* )?are forbidden"
              + "|pod updates may not change fields|may not be changed",
          Pattern.CASE_INSENSITIVE);
  private static final Pattern BY_RBAC =
      Pattern.compile("User \"[^\"]*\" cannot |attempting to grant RBAC|cannot impersonate");

  /** The API server prints a whole structure that it finds invalid, which says little. */
  private static final Pattern STRUCTURE =
      Pattern.compile("Invalid value: [\\w.*&\\[\\]]*[{\\[].*[}\\]]: ", Pattern.DOTALL);

  private final int code;
  private final transient List<String> causes;

  ApiException(int code, String message, List<String> causes) {
    super(message, null, false, false);
    this.code = code;
    this.causes = causes;
  }

  static ApiException unreachable(String address, Throwable cause) {
    String why =
        switch (cause) {
          case ConnectException _ -> "cannot connect";
          case TimeoutException _ -> "timed out";
          default -> cause.toString();
        };
    String shown = address.replaceFirst("//[^/]*@", "//");
    return new ApiException(0, "the API server at " + shown + " gave no answer: " + why, List.of());
  }

  static ApiException of(int code, byte[] body) {
    JsonNode status;
    try {
      status = Json.parse(body);
    } catch (UncheckedIOException e) {
      String text = new String(body, 0, Math.min(body.length, 200), StandardCharsets.UTF_8);
      return new ApiException(code, "HTTP " + code + ": " + text.strip(), List.of());
    }
    List<String> causes =
        code != 422
            ? List.of()
            : status
                .at("/details/causes")
                .valueStream()
                .map(cause ->
                    (cause.has("field") ? cause.get("field").asText() + ": " : "")
                        + STRUCTURE.matcher(cause.path("message").asText()).replaceFirst(""))
                .distinct()
                .toList();
    String message =
        causes.isEmpty()
            ? status.path("message").asText("HTTP " + code)
            : String.join("; ", causes);
    return new ApiException(
        code,
        message.replaceFirst("^failed to create typed patch object \\(.*?\\): ", ""),
        causes,
        message.startsWith("failed to create typed patch object"));
  }

  /**
   * An apply that does not fit the schema is answered with 500, though the fault is the sender's.
   */
  private ApiException(int code, String message, List<String> causes, boolean againstSchema) {
    this(againstSchema ? 400 : code, message, causes);
  }

  @Override
  public String getMessage() {
    return String.valueOf(super.getMessage());
  }

  /** Returns the HTTP status, or 0 if there was no answer. */
  public int code() {
    return code;
  }

  public boolean isUnanswered() {
    return code == 0;
  }

  public boolean isNotFound() {
    return code == 404;
  }

  public boolean isConflict() {
    return code == 409;
  }

  /** Tells whether the same request may succeed in a moment. */
  public boolean isTransient() {
    return code == 0 || code == 429 || code >= 500;
  }

  /** Tells whether the object itself is at fault, and no webhook or policy that may change. */
  public boolean isInvalid() {
    return (code == 400 || code == 413 || code == 422) && !getMessage().contains("denied");
  }

  /** Tells whether the sender lacks a right, as opposed to being stopped by admission. */
  public boolean isUnauthorized() {
    return code == 403 && BY_RBAC.matcher(getMessage()).find();
  }

  /** Tells whether a change is refused because a field is immutable. */
  public boolean isImmutable() {
    return isInvalid() && causes.stream().anyMatch(cause -> IMMUTABLE.matcher(cause).find());
  }

  /** Returns the paths of the fields that were refused. */
  public List<String> fields() {
    return causes.stream().map(cause -> cause.split(":", 2)[0]).distinct().toList();
  }

  /** Tells whether a new object is refused only for addresses or ports that are in use. */
  public boolean isOnlyAllocated() {
    return !causes.isEmpty()
        && causes.stream().allMatch(cause -> cause.contains("already allocated"));
  }
}
