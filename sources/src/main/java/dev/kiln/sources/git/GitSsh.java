package dev.kiln.sources.git;

import dev.kiln.sources.fetch.Credentials;
import dev.kiln.sources.fetch.Credentials.Part;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.keys.PemKeys;
import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPair;
import java.util.List;
import java.util.function.Consumer;
import org.apache.sshd.common.SshConstants;
import org.apache.sshd.common.SshException;
import org.eclipse.jgit.errors.TransportException;
import org.eclipse.jgit.transport.CredentialsProvider;
import org.eclipse.jgit.transport.RemoteSession;
import org.eclipse.jgit.transport.SshSessionFactory;
import org.eclipse.jgit.transport.URIish;
import org.eclipse.jgit.transport.sshd.SshdSessionFactory;
import org.eclipse.jgit.transport.sshd.SshdSessionFactoryBuilder;
import org.eclipse.jgit.util.FS;

/**
 * Opens JGit's SSH sessions, with a Secret's key or the user's own, and only to a server whose host
 * key is known.
 */
final class GitSsh extends SshSessionFactory {
  private final SshdSessionFactory sessions;

  /**
   * Keeps the known hosts, but never the key, in a scratch folder.
   *
   * @param guard is shown the address that is about to be connected to
   */
  GitSsh(Credentials credentials, Path scratch, Consumer<InetAddress> guard) throws IOException {
    var builder = new SshdSessionFactoryBuilder().setPreferredAuthentications("publickey");
    // JGit asks for a proxy with the very socket address that it then connects to.
    builder.setProxyDataFactory(remote -> {
      if (!remote.isUnresolved()) {
        guard.accept(remote.getAddress());
      }
      // The variables name proxies for HTTP alone.
      return null;
    });
    if (credentials.get(Part.SSH_HOME).isPresent()) {
      var home = new File(credentials.get(Part.SSH_HOME).get());
      builder.setHomeDirectory(home).setSshDirectory(new File(home, ".ssh"));
      builder.setConnectorFactory(new SshAgents(credentials.get(Part.SSH_AGENT).orElse("")));
    } else {
      String pem = required(credentials, Part.SSH_KEY, "identity");
      String hosts = required(credentials, Part.KNOWN_HOSTS, "known_hosts");
      List<KeyPair> keys = PemKeys.read("identity", pem, credentials.get(Part.PASSWORD).orElse(""));
      Files.writeString(scratch.resolve("known_hosts"), hosts + "\n");
      builder
          .setHomeDirectory(scratch.toFile())
          .setSshDirectory(scratch.toFile())
          .setConnectorFactory(null)
          .setDefaultKeysProvider(_ -> keys);
    }
    sessions = builder.build(null);
  }

  @Override
  public RemoteSession getSession(URIish uri, CredentialsProvider provider, FS fs, int timeout)
      throws TransportException {
    try {
      return sessions.getSession(uri, null, fs, timeout);
    } catch (TransportException e) {
      for (Throwable cause = e; cause != null; cause = cause.getCause()) {
        int code = cause instanceof SshException ssh ? ssh.getDisconnectCode() : 0;
        if (code == SshConstants.SSH2_DISCONNECT_HOST_KEY_NOT_VERIFIABLE) {
          throw SourceException.unavailable("the server's host key is not in known_hosts");
        }
        if (code == SshConstants.SSH2_DISCONNECT_KEY_EXCHANGE_FAILED) {
          throw SourceException.unavailable(
              "the server and Kiln agree on no SSH key exchange or cipher");
        }
        if (code == SshConstants.SSH2_DISCONNECT_NO_MORE_AUTH_METHODS_AVAILABLE) {
          throw SourceException.unavailable("the server refused the SSH key");
        }
      }
      throw e;
    }
  }

  @Override
  public String getType() {
    return sessions.getType();
  }

  private static String required(Credentials credentials, Part part, String key) {
    return credentials
        .get(part)
        .orElseThrow(() -> SourceException.invalid("an SSH URL needs a Secret with `" + key + "`"));
  }
}
