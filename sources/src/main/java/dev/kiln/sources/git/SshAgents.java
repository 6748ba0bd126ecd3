package dev.kiln.sources.git;

import java.io.DataInputStream;
import java.io.File;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import org.eclipse.jgit.transport.sshd.agent.AbstractConnector;
import org.eclipse.jgit.transport.sshd.agent.Connector;
import org.eclipse.jgit.transport.sshd.agent.ConnectorFactory;
import org.jspecify.annotations.Nullable;

/**
 * Connects JGit to an SSH agent's socket. JGit's own connector needs a native library for that.
 *
 * @param usual the socket in {@code SSH_AUTH_SOCK}, or nothing
 */
record SshAgents(String usual) implements ConnectorFactory, ConnectorFactory.ConnectorDescriptor {
  private static final String VARIABLE = "SSH_AUTH_SOCK";

  /** Takes the {@code IdentityAgent} of the user's SSH config, if that has one. */
  @Override
  public Connector create(@Nullable String named, @Nullable File home) {
    boolean isUsual = named == null || named.isEmpty() || named.matches("\\$?" + VARIABLE);
    return new Agent(isUsual ? usual : Objects.requireNonNull(named));
  }

  @Override
  public boolean isSupported() {
    return true;
  }

  @Override
  public String getName() {
    return "unix-socket";
  }

  @Override
  public Collection<ConnectorDescriptor> getSupportedConnectors() {
    return List.of(this);
  }

  @Override
  public ConnectorDescriptor getDefaultConnector() {
    return this;
  }

  @Override
  public String getIdentityAgent() {
    return VARIABLE;
  }

  @Override
  public String getDisplayName() {
    return "the SSH agent";
  }

  private static final class Agent extends AbstractConnector {
    private final String socket;
    private volatile @Nullable SocketChannel channel;

    Agent(String socket) {
      this.socket = socket;
    }

    @Override
    public boolean connect() {
      try {
        if (channel == null && !socket.isEmpty()) {
          channel = SocketChannel.open(UnixDomainSocketAddress.of(socket));
        }
      } catch (IOException _) {
        // The variable often outlives its agent, and the keys in ~/.ssh may still serve.
      }
      return channel != null;
    }

    @Override
    public byte[] rpc(byte command, byte[] message) throws IOException {
      SocketChannel open = Objects.requireNonNull(channel);
      prepareMessage(command, message);
      Channels.newOutputStream(open).write(message);
      var in = new DataInputStream(Channels.newInputStream(open));
      byte[] length = new byte[Integer.BYTES];
      in.readFully(length);
      byte[] reply = new byte[toLength(command, length)];
      in.readFully(reply);
      return reply;
    }

    @Override
    public void close() throws IOException {
      SocketChannel open = channel;
      if (open != null) {
        open.close();
      }
    }
  }
}
