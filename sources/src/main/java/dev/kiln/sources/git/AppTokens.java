package dev.kiln.sources.git;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.kiln.sources.fetch.Credentials;
import dev.kiln.sources.fetch.Digests;
import java.time.Duration;
import java.time.Instant;

/** The tokens of GitHub Apps, each kept for the Secret that earned it until it nearly expires. */
final class AppTokens {
  /** Longer than an exchange that starts with the token takes. */
  private static final Duration MARGIN = Duration.ofMinutes(5);

  private final Cache<String, GitHubApp.Token> tokens =
      Caffeine.newBuilder().maximumSize(1_000).expireAfterWrite(Duration.ofHours(1)).build();

  Credentials login(GitHubApp app) {
    GitHubApp.Token token = tokens.getIfPresent(key(app));
    if (token == null || Instant.now().plus(MARGIN).isAfter(token.expires())) {
      token = app.token();
      tokens.put(key(app), token);
    }
    return token.login();
  }

  /** Drops a token that a server has refused, so that the next attempt gets a new one. */
  void forget(GitHubApp app) {
    tokens.invalidate(key(app));
  }

  private static String key(GitHubApp app) {
    return Digests.key(app.secret().fingerprint(), app.repository().server());
  }
}
