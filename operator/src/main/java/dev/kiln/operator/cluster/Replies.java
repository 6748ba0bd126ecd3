package dev.kiln.operator.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.operator.manifest.Json;
import dev.kiln.sources.net.ProxyRoute;
import java.io.InterruptedIOException;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.util.List;
import java.util.concurrent.TimeoutException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import javax.net.ssl.SSLHandshakeException;
import javax.net.ssl.SSLPeerUnverifiedException;

/**
 * Reads an API server's refusals and warnings. The code, the reason and the causes of a Status
 * decide where they can. Where only the words differ, a pattern looks at the server's own words,
 * and never at a value or a name that they quote.
 */
final class Replies {
  private static final Pattern BY_WEBHOOK =
      Pattern.compile("admission webhook \"[^\"]*\" denied the request");
  private static final Pattern BY_AUTHORIZER =
      Pattern.compile(
          "(?:\\S+(?: \"[^\"]*\")? is )?forbidden: [Uu]ser \"([^\"]*)\" "
              + "(?:cannot |\\(groups=.*?\\) is attempting to grant)");

  /** An apply that does not fit the schema is answered with 500, though the sender is at fault. */
  private static final Pattern AGAINST_SCHEMA =
      Pattern.compile("failed to create typed patch object \\(.*?\\): ");

  /** The API server prints a whole structure that it finds invalid, which says little. */
  private static final Pattern STRUCTURE =
      Pattern.compile("^Invalid value: [\\w.*&\\[\\]]*[{\\[].*[}\\]]: ", Pattern.DOTALL);

  private static final Pattern VALUE =
      Pattern.compile("^(?:Invalid value: (?:\"(?:[^\"\\\\]++|\\\\.)*+\"|[^\\s:]+)|Forbidden): ");
  private static final Pattern QUOTED =
      Pattern.compile("\"(?:[^\"\\\\]++|\\\\.)*+\"|'[^']*'|`[^`]*`");
  private static final Pattern IMMUTABLE =
      Pattern.compile(
          "\\bimmutable\\b|may not change once set|may not be changed|cannot change roleRef"
              + "|^updates to .* are forbidden|^pod updates may not change fields",
          Pattern.CASE_INSENSITIVE);
  private static final Pattern WARNING = Pattern.compile("299 \\S+ \"((?:[^\"\\\\]++|\\\\.)*+)\"");

  private static final String UNTRUSTED = "PKIX path building failed";

  private Replies() {}

  /** Returns the failure of a request that got no answer. */
  static ApiException noAnswer(String address, Throwable cause) {
    String why =
        switch (cause) {
          case ProxyRoute.ProxyException _ -> String.valueOf(cause.getMessage());
          case ConnectException _ -> "cannot connect";
          case TimeoutException _, InterruptedIOException _ -> "timed out";
          case SSLPeerUnverifiedException _ -> "TLS failed: its certificate is not for that host";
          case SSLHandshakeException _
              when String.valueOf(cause.getMessage()).contains(UNTRUSTED) ->
              "TLS failed: its certificate is not signed by the kubeconfig's certificate authority, or that is missing";
          case SSLHandshakeException _ -> "TLS failed: " + cause.getMessage();
          default -> "the connection broke: " + cause.getMessage();
        };
    String shown = address.replaceFirst("//[^/]*@", "//");
    return new ApiException(
        new Refusal.NoAnswer(), "the API server at " + shown + " gave no answer: " + why);
  }

  /** Returns the failure that a reply stands for. Its body need not be a Status. */
  static ApiException refusal(int code, byte[] body) {
    JsonNode status;
    try {
      status = Json.parse(body);
    } catch (UncheckedIOException e) {
      String text = new String(body, 0, Math.min(body.length, 200), UTF_8).strip();
      status = Json.object().put("message", "HTTP " + code + ": " + text);
    }
    String message = status.path("message").asText("HTTP " + code);
    List<JsonNode> causes =
        status.at("/details/causes").valueStream().filter(cause -> cause.has("field")).toList();
    if (status.path("reason").asText().equals("Invalid") && !causes.isEmpty()) {
      return new ApiException(ofFields(causes), describe(causes));
    }
    Matcher schema = AGAINST_SCHEMA.matcher(message);
    return schema.lookingAt()
        ? new ApiException(new Refusal.Invalid(List.of()), message.substring(schema.end()))
        : new ApiException(ofRequest(code, status, message), message);
  }

  private static Refusal ofRequest(int code, JsonNode status, String message) {
    // A webhook chooses its own code and reason.
    if (BY_WEBHOOK.matcher(message).lookingAt()) {
      return new Refusal.Denied();
    }
    Matcher authorizer = BY_AUTHORIZER.matcher(message);
    return switch (code) {
      case 401 -> new Refusal.Unauthenticated();
      case 403 ->
          authorizer.lookingAt()
              ? new Refusal.Forbidden(authorizer.group(1))
              : new Refusal.Denied();
      // Only a server that has looked for an object names it.
      case 404 ->
          status.path("reason").asText().equals("NotFound")
                  && status.at("/details/name").isTextual()
              ? new Refusal.NotFound()
              : new Refusal.NotServed();
      case 409 -> new Refusal.Conflict();
      case 410 -> new Refusal.Expired();
      // An admission policy gives a cause too, but one that names no field.
      case 400, 413, 422 ->
          status.at("/details/causes").isEmpty()
              ? new Refusal.Invalid(List.of())
              : new Refusal.Denied();
      default ->
          code == 408 || code == 429 || code >= 500
              ? new Refusal.Unavailable()
              : new Refusal.Denied();
    };
  }

  private static Refusal ofFields(List<JsonNode> causes) {
    List<Refusal.Cause> all = causes.stream().map(Replies::cause).distinct().toList();
    if (all.stream().anyMatch(cause -> cause.field().equals("metadata.uid"))) {
      return new Refusal.Conflict();
    }
    List<String> immutable =
        all.stream().filter(Replies::isImmutable).map(Refusal.Cause::field).distinct().toList();
    if (!immutable.isEmpty()) {
      return new Refusal.Immutable(immutable);
    }
    return all.stream().allMatch(cause -> ownWords(cause).contains("already allocated"))
        ? new Refusal.Allocated()
        : new Refusal.Invalid(all);
  }

  private static Refusal.Cause cause(JsonNode cause) {
    String message = cause.path("message").asText();
    Matcher structure = STRUCTURE.matcher(message);
    return new Refusal.Cause(
        cause.path("field").asText(),
        (structure.lookingAt() ? structure : VALUE.matcher(message)).replaceFirst(""));
  }

  private static boolean isImmutable(Refusal.Cause cause) {
    return IMMUTABLE.matcher(ownWords(cause)).find()
        || FrozenFields.isDefaultMessage(cause.detail());
  }

  /** A custom resource's schema puts the field's path in front of what is wrong with it. */
  private static String ownWords(Refusal.Cause cause) {
    return QUOTED.matcher(cause.detail().replaceFirst("^\\S+ in body ", "")).replaceAll("");
  }

  private static String describe(List<JsonNode> causes) {
    return causes.stream()
        .map(cause ->
            cause.path("field").asText()
                + ": "
                + STRUCTURE.matcher(cause.path("message").asText()).replaceFirst(""))
        .distinct()
        .collect(Collectors.joining("; "));
  }

  /** Returns the texts of a reply's {@code Warning} headers. */
  static List<String> warnings(List<String> headers) {
    return headers.stream()
        .flatMap(header -> WARNING.matcher(header).results())
        .map(warning -> warning.group(1).replaceAll("\\\\(.)", "$1"))
        .toList();
  }
}
