package dev.kiln.sources.fetch;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Base64;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What proves an identity to one server, and what that server is trusted by. */
public final class Credentials {
  public static final Credentials NONE = new Credentials(Map.of());

  /** The things that credentials can hold. */
  public enum Part {
    USERNAME,
    /** Also the passphrase of an SSH key. */
    PASSWORD,
    BEARER_TOKEN,
    /** What a registry's token service exchanges for a bearer token. */
    IDENTITY_TOKEN,
    GITHUB_APP_ID,
    GITHUB_APP_INSTALLATION,
    GITHUB_APP_OWNER,
    GITHUB_APP_KEY,
    GITHUB_APP_API,
    SSH_KEY,
    KNOWN_HOSTS,
    /** A home folder, whose {@code .ssh} stands in for a key and known hosts. */
    SSH_HOME,
    /** The socket of the user's SSH agent. */
    SSH_AGENT,
    CA_CERTIFICATES,
    CLIENT_CERTIFICATE,
    CLIENT_KEY
  }

  private final Map<Part, String> parts = new EnumMap<>(Part.class);

  /** Returns credentials with those of these parts that are not empty. */
  public Credentials(Map<Part, String> parts) {
    this.parts.putAll(parts);
    this.parts.values().removeIf(String::isEmpty);
  }

  public static Credentials login(String username, String password) {
    return new Credentials(Map.of(Part.USERNAME, username, Part.PASSWORD, password));
  }

  /** Returns these credentials, with the parts of others added. */
  public Credentials with(Credentials others) {
    var both = new Credentials(parts);
    both.parts.putAll(others.parts);
    return both;
  }

  public Optional<String> get(Part part) {
    return Optional.ofNullable(parts.get(part));
  }

  public boolean isEmpty() {
    return parts.isEmpty();
  }

  /** Returns the value of an HTTP {@code Authorization} header. */
  public Optional<String> authorization() {
    if (parts.containsKey(Part.BEARER_TOKEN)) {
      String token = parts.get(Part.BEARER_TOKEN);
      // The HTTP clients quote a header that they refuse.
      if (!token.chars().allMatch(c -> c > ' ' && c < 127)) {
        throw SourceException.invalid("the bearer token has a character that no token can have");
      }
      return Optional.of("Bearer " + token);
    }
    if (!parts.containsKey(Part.USERNAME) && !parts.containsKey(Part.PASSWORD)) {
      return Optional.empty();
    }
    String pair = get(Part.USERNAME).orElse("git") + ":" + get(Part.PASSWORD).orElse("");
    return Optional.of("Basic " + Base64.getEncoder().encodeToString(pair.getBytes(UTF_8)));
  }

  /** Returns a text that differs between any two credentials. */
  public String fingerprint() {
    List<String> texts = new ArrayList<>();
    parts.forEach((part, value) -> texts.add(part + "=" + value));
    return Digests.key(texts.toArray(String[]::new));
  }

  @Override
  public String toString() {
    return "Credentials" + parts.keySet();
  }
}
