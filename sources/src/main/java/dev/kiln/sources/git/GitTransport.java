package dev.kiln.sources.git;

import dev.kiln.sources.fetch.Address;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.store.Scratch;
import java.io.IOException;
import java.net.URISyntaxException;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.transport.SshTransport;
import org.eclipse.jgit.transport.TagOpt;
import org.eclipse.jgit.transport.Transport;
import org.eclipse.jgit.transport.TransportHttp;
import org.eclipse.jgit.transport.URIish;
import org.jspecify.annotations.Nullable;

/** JGit's way to a server, held to the policy and given the credentials. */
final class GitTransport implements AutoCloseable {
  private static final Set<String> SCHEMES = Set.of("https", "http", "ssh", "git", "file");

  private final Transport transport;
  private @Nullable GitHttp connections;
  private @Nullable Scratch keys;

  /**
   * Prepares to fetch into a repository.
   *
   * @param shallow whether to ask for no history
   */
  GitTransport(GitServer server, Repository local, boolean shallow) throws IOException {
    Address address = Address.parse(server.url());
    if (!SCHEMES.contains(address.scheme())) {
      throw SourceException.invalid("a git URL starts with https://, http://, ssh:// or git://");
    }
    server.policy().checkRepository(address);
    if (address.scheme().equals("file") && !address.path().startsWith("/")) {
      throw SourceException.invalid("give a URL with its scheme, or a repository's absolute path");
    }
    URIish uri = uri(server.url(), address);
    transport =
        address.scheme().equals("git")
            ? new GitDaemon(local, uri, address, server.policy())
            : Transport.open(local, uri.setPass(null));
    transport.setTagOpt(TagOpt.NO_TAGS);
    transport.setDryRun(true);
    if (shallow) {
      transport.setDepth(1);
    }
    try {
      logIn(server, address, uri);
    } catch (IOException | RuntimeException e) {
      close();
      throw e;
    }
  }

  private void logIn(GitServer server, Address address, URIish uri) throws IOException {
    if (transport instanceof TransportHttp http) {
      connections = new GitHttp(address, uri, server.keychain(), server.policy(), server.tokens());
      http.setHttpConnectionFactory(connections);
    } else if (transport instanceof SshTransport ssh) {
      keys = server.cache().scratch();
      ssh.setSshSessionFactory(
          new GitSsh(
              server.keychain().credentials(address),
              keys.path(),
              host -> server.policy().checkHost(address, List.of(host))));
    }
  }

  Transport get() {
    return transport;
  }

  /** Parses the URL again for JGit, which must see the very host that the policy saw. */
  private static URIish uri(String url, Address address) {
    try {
      var uri = new URIish(url);
      if (Objects.requireNonNullElse(uri.getHost(), "").equalsIgnoreCase(address.host())) {
        return uri;
      }
    } catch (URISyntaxException e) {
      // Its message quotes the URL with its password.
    }
    throw SourceException.invalid("not a valid git URL");
  }

  @Override
  public void close() {
    try (var _ = keys;
        var _ = connections) {
      transport.close();
    }
  }
}
