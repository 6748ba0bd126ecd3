package dev.kiln.cli.fetch;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kiln.sources.fetch.Address;
import dev.kiln.sources.fetch.Credentials;
import dev.kiln.sources.fetch.DockerConfig;
import dev.kiln.sources.fetch.Keychain;
import dev.kiln.sources.fetch.SourceException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The credentials that a user has given to {@code git}, {@code ssh}, {@code kcl} and Docker. */
record UserKeychain(Path home, Path packages, Path docker) implements Keychain {
  @Override
  public Credentials credentials(Address address) {
    return switch (address.scheme()) {
      case "ssh" ->
          new Credentials(
              Map.of(
                  Credentials.Part.SSH_HOME,
                  home.toString(),
                  Credentials.Part.SSH_AGENT,
                  System.getenv().getOrDefault("SSH_AUTH_SOCK", "")));
      case "http", "https" -> fromGit(address);
      case "oci" -> fromLogins(address);
      default -> Credentials.NONE;
    };
  }

  @Override
  public Credentials certificates(Address address) {
    return Credentials.NONE;
  }

  /** The cache is this user's alone, so reading it needs no credentials. */
  @Override
  public String identity(Address address) {
    return "user";
  }

  private Credentials fromLogins(Address address) {
    for (Path file :
        List.of(packages.resolve(".kpm/config/config.json"), docker.resolve("config.json"))) {
      try {
        if (Files.exists(file)) {
          Credentials found = fromConfig(DockerConfig.parse(Files.readAllBytes(file)), address);
          if (!found.isEmpty()) {
            return found;
          }
        }
      } catch (IOException e) {
        throw SourceException.unavailable("cannot read " + file);
      } catch (SourceException e) {
        throw e.within(file.toString());
      }
    }
    return Credentials.NONE;
  }

  /**
   * As in Docker, a helper comes first. What the file itself holds serves if that gives nothing.
   */
  private static Credentials fromConfig(DockerConfig config, Address address) {
    Credentials written = config.credentials(address);
    try {
      return config
          .helper(address)
          .map(name -> DockerHelper.named(name).ask(DockerConfig.serverName(address)))
          .filter(kept -> !kept.isEmpty())
          .orElse(written);
    } catch (SourceException e) {
      if (written.isEmpty()) {
        throw e;
      }
      return written;
    }
  }

  /** Asks git's credential helpers, which may not prompt. */
  private static Credentials fromGit(Address address) {
    var git = new ProcessBuilder("git", "-c", "credential.interactive=false", "credential", "fill");
    git.environment()
        .putAll(Map.of("GIT_TERMINAL_PROMPT", "0", "GIT_ASKPASS", "", "GCM_INTERACTIVE", "never"));
    Map<String, String> answer = new HashMap<>();
    try {
      Process process = git.redirectError(ProcessBuilder.Redirect.DISCARD).start();
      try (OutputStream in = process.getOutputStream()) {
        in.write(
            ("url=" + address.toString().replaceAll("\\p{Cntrl}", "") + "\n\n").getBytes(UTF_8));
      }
      for (String line :
          new String(process.getInputStream().readAllBytes(), UTF_8).lines().toList()) {
        String[] pair = line.split("=", 2);
        answer.put(pair[0], pair[pair.length - 1]);
      }
    } catch (IOException e) {
      // Without git there are no helpers.
    }
    return Credentials.login(
        answer.getOrDefault("username", ""), answer.getOrDefault("password", ""));
  }
}
