package dev.kiln.sources.git;

import dev.kiln.sources.fetch.Address;
import dev.kiln.sources.fetch.AddressPolicy;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.eclipse.jgit.errors.NotSupportedException;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.transport.BasePackFetchConnection;
import org.eclipse.jgit.transport.FetchConnection;
import org.eclipse.jgit.transport.PackTransport;
import org.eclipse.jgit.transport.PushConnection;
import org.eclipse.jgit.transport.RefSpec;
import org.eclipse.jgit.transport.TcpTransport;
import org.eclipse.jgit.transport.URIish;

/** Fetches over {@code git://}. JGit's own transport does not show which address it connects to. */
final class GitDaemon extends TcpTransport implements PackTransport {
  private static final int PORT = 9418;

  private final Address address;
  private final AddressPolicy policy;
  private final List<Socket> sockets = new ArrayList<>();

  GitDaemon(Repository local, URIish uri, Address address, AddressPolicy policy) {
    super(local, uri);
    this.address = address;
    this.policy = policy;
  }

  @Override
  public FetchConnection openFetch() {
    return openFetch(List.of());
  }

  @Override
  public FetchConnection openFetch(Collection<RefSpec> wants, String... patterns) {
    try {
      InetAddress host = InetAddress.getByName(address.host());
      policy.checkHost(address, List.of(host));
      var socket = new Socket();
      sockets.add(socket);
      socket.connect(new InetSocketAddress(host, address.port() < 0 ? PORT : address.port()));
      return new Fetch(socket, wants, patterns);
    } catch (IOException e) {
      throw GitServer.explain(e);
    }
  }

  @Override
  public PushConnection openPush() throws NotSupportedException {
    throw new NotSupportedException("Kiln only fetches");
  }

  @Override
  public void close() {
    for (Socket socket : sockets) {
      try {
        socket.close();
      } catch (IOException e) {
        // The exchange is over, and has its outcome.
      }
    }
  }

  private final class Fetch extends BasePackFetchConnection {
    Fetch(Socket socket, Collection<RefSpec> wants, String... patterns) throws IOException {
      super(GitDaemon.this);
      init(
          new BufferedInputStream(socket.getInputStream()),
          new BufferedOutputStream(socket.getOutputStream()));
      pckOut.writeString(
          "git-upload-pack %s\0host=%s\0\0version=2\0"
              .formatted(getURI().getPath(), address.authority()));
      pckOut.flush();
      if (!readAdvertisedRefs()) {
        lsRefs(wants, patterns);
      }
    }
  }
}
