package dev.kiln.cli.fetch;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.kiln.sources.fetch.Credentials;
import dev.kiln.sources.fetch.SourceException;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Map;

/** One of Docker's credential helpers: a program that keeps logins, or makes short-lived ones. */
record DockerHelper(String program) {
  private static final int MAX_ANSWER = 1 << 20;

  static DockerHelper named(String name) {
    if (!name.matches("[\\w.+-]+")) {
      throw SourceException.unavailable("`" + name + "` is not the name of a credential helper");
    }
    return new DockerHelper("docker-credential-" + name);
  }

  /**
   * Returns the login that the helper has for a server, which may be none.
   *
   * @throws SourceException if it fails. What it printed is not quoted, as that may be a secret.
   */
  Credentials ask(String server) {
    Process process;
    try {
      process =
          new ProcessBuilder(program, "get").redirectError(ProcessBuilder.Redirect.DISCARD).start();
    } catch (IOException _) {
      throw SourceException.unavailable("the credential helper " + program + " is not on the PATH");
    }
    try {
      try (OutputStream in = process.getOutputStream()) {
        in.write(server.getBytes(UTF_8));
      } catch (IOException _) {
        // A helper with one login need not read the question.
      }
      String answer = new String(process.getInputStream().readNBytes(MAX_ANSWER), UTF_8);
      if (process.waitFor() == 0) {
        return login(new ObjectMapper().readTree(answer));
      } else if (answer.contains("credentials not found")) {
        return Credentials.NONE;
      }
    } catch (IOException _) {
      // An answer that is no JSON is a failure too.
    } catch (InterruptedException _) {
      Thread.currentThread().interrupt();
    } finally {
      process.destroy();
    }
    throw SourceException.unavailable(
        "the credential helper failed; to see why, run `echo "
            + server
            + " | "
            + program
            + " get`");
  }

  private static Credentials login(JsonNode answer) {
    String user = answer.path("Username").asText("");
    String secret = answer.path("Secret").asText("");
    return user.equals("<token>")
        ? new Credentials(Map.of(Credentials.Part.IDENTITY_TOKEN, secret))
        : Credentials.login(user, secret);
  }
}
