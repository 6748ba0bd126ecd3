package dev.kiln.sources.net;

import dev.kiln.sources.fetch.Address;
import dev.kiln.sources.fetch.AddressPolicy;
import java.io.IOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import okhttp3.ConnectionPool;
import okhttp3.Dns;
import okhttp3.OkHttpClient;
import okhttp3.Protocol;
import okhttp3.Request;
import okhttp3.Response;

/**
 * The HTTP requests of one exchange. A name is looked up once, the connection goes to an address
 * that the policy saw, and a server keeps the address that it first answered at.
 */
public final class Http {
  /** {@link Flights} ends an exchange by interrupting its thread, so all waiting is done there. */
  private static final OkHttpClient SHARED =
      new OkHttpClient.Builder()
          .protocols(List.of(Protocol.HTTP_1_1))
          .fastFallback(false)
          .followRedirects(false)
          .connectionPool(new ConnectionPool(5, 5, TimeUnit.SECONDS))
          .readTimeout(Duration.ZERO)
          .writeTimeout(Duration.ZERO)
          .build();

  /** An open connection is used again only for an equal one of these. */
  private record Checked(List<InetAddress> addresses) implements Dns {
    @Override
    public List<InetAddress> lookup(String name) {
      return addresses;
    }
  }

  private final AddressPolicy policy;
  private final Map<String, List<InetAddress>> servers = new ConcurrentHashMap<>();

  public Http(AddressPolicy policy) {
    this.policy = policy;
  }

  /**
   * Returns the addresses that a request would go to. There are none if only a proxy knows them.
   */
  public List<InetAddress> addresses(Address server) {
    return servers.computeIfAbsent(server.authority(), _ -> lookUp(server));
  }

  /** Refuses a step that the policy forbids, from a server that has answered to another. */
  public void checkRedirect(Address from, Address to) {
    if (!from.authority().equals(to.authority())) {
      policy.checkRedirect(addresses(from), to, addresses(to));
    }
  }

  /** Sends one request, and follows no redirect. The caller closes the response. */
  public Response send(Request request, Consumer<OkHttpClient.Builder> tls) {
    Address server = Address.of(request.url().uri());
    List<InetAddress> addresses = addresses(server);
    policy.checkHost(server, addresses);
    Optional<ProxyServer> proxy = proxy(server);
    OkHttpClient.Builder client = SHARED.newBuilder().addInterceptor(new ProxyRoute(_ -> proxy));
    tls.accept(client);
    if (proxy.isEmpty()) {
      client.dns(new Checked(addresses));
      client.addNetworkInterceptor(chain -> {
        InetAddress peer =
            Objects.requireNonNull(chain.connection()).route().socketAddress().getAddress();
        // The client does not ask its Dns about a name that looks like a number.
        if (!addresses.contains(peer)) {
          throw new UnknownHostException(server.host());
        }
        servers.put(server.authority(), List.of(peer));
        return chain.proceed(chain.request());
      });
    }
    try {
      return client.build().newCall(request).execute();
    } catch (IOException e) {
      throw Failures.explain(e);
    }
  }

  private static List<InetAddress> lookUp(Address server) {
    try {
      return List.of(InetAddress.getAllByName(server.host()));
    } catch (UnknownHostException e) {
      if (proxy(server).isEmpty()) {
        throw Failures.explain(e);
      }
      return List.of();
    }
  }

  private static Optional<ProxyServer> proxy(Address server) {
    return Proxies.choose(server, System.getenv());
  }
}
