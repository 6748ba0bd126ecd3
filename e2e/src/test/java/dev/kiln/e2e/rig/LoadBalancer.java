package dev.kiln.e2e.rig;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Passes TCP connections on to a server on loopback, and can lose them without a word. */
public final class LoadBalancer implements AutoCloseable {
  private final InetAddress loopback = InetAddress.getLoopbackAddress();
  private final ServerSocket listener =
      Io.get(() -> new ServerSocket(Program.freePort(), 512, loopback));
  private final int upstream;
  private volatile boolean frozen;
  private final Set<Socket> open = ConcurrentHashMap.newKeySet();
  private final Set<Socket> silent = ConcurrentHashMap.newKeySet();

  public LoadBalancer(String server) {
    upstream = URI.create(server).getPort();
    Thread.startVirtualThread(this::accept);
  }

  public String url() {
    return "https://127.0.0.1:" + listener.getLocalPort();
  }

  /** From now on the present connections carry nothing, not even their end. New ones work. */
  public void silence() {
    silent.addAll(open);
  }

  /** From now on no connection carries anything, as with a server that is frozen. */
  public void freeze() {
    frozen = true;
  }

  private void accept() {
    try {
      while (true) {
        Socket client = listener.accept();
        open.add(client);
        Thread.startVirtualThread(() -> connect(client));
      }
    } catch (IOException e) {
      // The listener was closed.
    }
  }

  private void connect(Socket client) {
    try {
      var server = new Socket(loopback, upstream);
      open.add(server);
      Thread.startVirtualThread(() -> copy(server, client));
      copy(client, server);
    } catch (IOException e) {
      end(client);
    }
  }

  private void copy(Socket from, Socket to) {
    byte[] buffer = new byte[16_384];
    try {
      to.setTcpNoDelay(true);
      for (int read; (read = from.getInputStream().read(buffer)) >= 0; ) {
        if (!frozen && !silent.contains(to)) {
          to.getOutputStream().write(buffer, 0, read);
        }
      }
    } catch (IOException e) {
      // One side has gone.
    }
    if (!silent.contains(to)) {
      end(to);
    }
    end(from);
  }

  private void end(Socket socket) {
    open.remove(socket);
    Io.get(() -> {
      socket.close();
      return socket;
    });
  }

  @Override
  public void close() {
    Io.get(() -> {
      listener.close();
      return listener;
    });
    open.forEach(this::end);
  }
}
