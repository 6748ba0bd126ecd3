package dev.kiln.sources.net;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kiln.sources.fetch.Address;
import dev.kiln.sources.fetch.SourceException;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.net.NoRouteToHostException;
import java.net.Proxy;
import java.net.SocketException;
import java.net.UnknownHostException;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import okhttp3.Authenticator;
import okhttp3.Interceptor;
import okhttp3.Request;
import okhttp3.Response;
import okhttp3.Route;
import org.jspecify.annotations.Nullable;

/** Sends each of a client's requests through the proxy that is chosen for its server, if any. */
public record ProxyRoute(Function<Address, Optional<ProxyServer>> choice) implements Interceptor {
  private static final String HEADER = "Proxy-Authorization";
  private static final Pattern TUNNEL_REFUSED =
      Pattern.compile("Unexpected response code for CONNECT: (\\d+)");

  /** The proxy failed, and not the server behind it. The message is fit for users. */
  public static final class ProxyException extends SocketException {
    private static final long serialVersionUID = 1;

    ProxyException(String message) {
      super(message);
    }
  }

  /** A record, as an open connection is used again only for an equal authenticator. */
  private record Login(ProxyServer proxy) implements Authenticator {
    String header() {
      return okhttp3.Credentials.basic(proxy.user(), proxy.password(), UTF_8);
    }

    @Override
    public @Nullable Request authenticate(@Nullable Route route, Response response) {
      Request request = response.request();
      // A 407 from inside a tunnel is the server's, which must not get the proxy's login.
      boolean fromProxy = request.method().equals("CONNECT") || !request.isHttps();
      return fromProxy && proxy.hasLogin() && request.header(HEADER) == null
          ? request.newBuilder().header(HEADER, header()).build()
          : null;
    }
  }

  @Override
  public Response intercept(Chain chain) throws IOException {
    Optional<ProxyServer> chosen;
    try {
      chosen = choice.apply(Address.of(chain.request().url().uri()));
    } catch (SourceException e) {
      throw new ProxyException(String.valueOf(e.getMessage()));
    }
    if (chosen.isEmpty()) {
      return chain.withProxy(Proxy.NO_PROXY).proceed(chain.request());
    }
    ProxyServer proxy = chosen.get();
    try {
      return proxy.isSocks() ? overSocks(chain, proxy) : overHttp(chain, proxy);
    } catch (IOException e) {
      throw explain(e, proxy);
    }
  }

  private static Response overSocks(Chain chain, ProxyServer proxy) throws IOException {
    SocksLogins.offer(proxy);
    return chain.withProxy(at(Proxy.Type.SOCKS, proxy)).proceed(chain.request());
  }

  private static Response overHttp(Chain chain, ProxyServer proxy) throws IOException {
    var login = new Login(proxy);
    Chain routed = chain.withProxy(at(Proxy.Type.HTTP, proxy)).withProxyAuthenticator(login);
    if (proxy.scheme().equals("https")) {
      routed = routed.withSocketFactory(new ProxySockets(chain.getX509TrustManagerOrNull()));
    }
    Request request = chain.request();
    // A redirect could take the header into a tunnel, so such a client waits to be asked for it.
    if (proxy.hasLogin() && !request.isHttps() && !chain.getFollowRedirects()) {
      request = request.newBuilder().header(HEADER, login.header()).build();
    }
    Response response = routed.proceed(request);
    if (response.code() == 407 && !request.isHttps()) {
      response.close();
      throw denied(proxy);
    }
    return response;
  }

  private static Proxy at(Proxy.Type type, ProxyServer proxy) {
    return new Proxy(type, InetSocketAddress.createUnresolved(proxy.host(), proxy.port()));
  }

  private static IOException explain(IOException failure, ProxyServer proxy) {
    String message = String.valueOf(failure.getMessage());
    Matcher tunnel = TUNNEL_REFUSED.matcher(message);
    if (tunnel.matches()) {
      return new ProxyException(
          "the proxy " + proxy + " refused the connection (HTTP " + tunnel.group(1) + ")");
    }
    if (message.equals("Failed to authenticate with proxy")) {
      return denied(proxy);
    }
    boolean unreached =
        failure instanceof ConnectException
            || failure instanceof NoRouteToHostException
            || failure instanceof UnknownHostException;
    if (unreached) {
      return new ProxyException("cannot connect to the proxy " + proxy);
    }
    return proxy.isSocks() && failure instanceof SocketException
        ? new ProxyException("the connection through the proxy " + proxy + " failed: " + message)
        : failure;
  }

  private static ProxyException denied(ProxyServer proxy) {
    String why = proxy.hasLogin() ? " refused the login" : " requires a login";
    return new ProxyException("the proxy " + proxy + why + " (HTTP 407)");
  }
}
