package dev.kiln.operator.cluster;

import dev.kiln.sources.fetch.Address;
import dev.kiln.sources.fetch.AddressPolicy;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.keys.Tls;
import io.fabric8.kubernetes.client.Config;
import java.io.IOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.Base64;
import java.util.List;
import java.util.function.Consumer;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;
import okhttp3.Dns;
import okhttp3.Interceptor;
import okhttp3.OkHttpClient;
import okhttp3.Response;
import okhttp3.ResponseBody;
import okio.Buffer;
import okio.ForwardingSource;
import okio.Okio;
import org.jspecify.annotations.Nullable;

/**
 * Sets a client up for a server that a tenant has named. It has the kubeconfig's credentials and no
 * others, trusts only the kubeconfig's authority if there is one, and follows no redirect.
 */
final class RemoteClient implements Consumer<OkHttpClient.Builder> {
  /** The most that one answer, or one line of a watch, may have. */
  private static final long MAX_BYTES = 64 << 20;

  private final Kubeconfig kubeconfig;
  private final AddressPolicy policy;
  private final Address address;

  /** Throws {@link SourceException} if the address is not allowed. */
  RemoteClient(Kubeconfig kubeconfig, AddressPolicy policy) {
    this.kubeconfig = kubeconfig;
    this.policy = policy;
    address = Address.parse(kubeconfig.server());
    policy.checkRepository(address);
    try {
      // The client asks its Dns neither about a number, nor about a name behind a proxy.
      policy.checkHost(address, Dns.SYSTEM.lookup(address.host()));
    } catch (UnknownHostException _) {
      // A proxy may know the name.
    }
  }

  /** Any other way to make a configuration falls back to the Pod's own token. */
  Config config() {
    Config config = Config.empty();
    config.setMasterUrl(kubeconfig.server());
    // With no token at all, not even an empty one, fabric8 looks for one after a 401.
    config.setOauthToken(kubeconfig.token());
    return config;
  }

  @Override
  public void accept(OkHttpClient.Builder http) {
    http.followRedirects(false)
        .followSslRedirects(false)
        .dns(this::lookUp)
        .addInterceptor(RemoteClient::bounded);
    Config keys = Config.empty();
    keys.setCaCertData(kubeconfig.authority().isEmpty() ? null : kubeconfig.authority());
    if (!kubeconfig.key().isEmpty()) {
      keys.setClientCertData(kubeconfig.certificate());
      keys.setClientKeyData(kubeconfig.key());
    }
    CertificateFaults.ofAuthority(keys)
        .ifPresent(fault -> {
          throw SourceException.invalid(fault);
        });
    try {
      var trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      trust.init(authorities());
      var context = SSLContext.getInstance("TLS");
      context.init(
          kubeconfig.key().isEmpty()
              ? new KeyManager[0]
              : Tls.keyManagers(
                  decoded(kubeconfig.certificate()), "client-key-data", decoded(kubeconfig.key())),
          trust.getTrustManagers(),
          null);
      http.sslSocketFactory(
          context.getSocketFactory(), (X509TrustManager) trust.getTrustManagers()[0]);
    } catch (GeneralSecurityException | IOException | IllegalArgumentException _) {
      throw SourceException.invalid(
          "the kubeconfig's certificates and key must each be PEM, encoded in base64");
    }
  }

  private @Nullable KeyStore authorities() throws GeneralSecurityException, IOException {
    return kubeconfig.authority().isEmpty()
        ? null
        : Tls.store(Tls.certificates(decoded(kubeconfig.authority())));
  }

  private static String decoded(String data) {
    return new String(Base64.getMimeDecoder().decode(data), StandardCharsets.UTF_8);
  }

  private List<InetAddress> lookUp(String host) throws UnknownHostException {
    List<InetAddress> addresses = Dns.SYSTEM.lookup(host);
    try {
      policy.checkHost(address, addresses);
    } catch (SourceException e) {
      throw new UnknownHostException(e.getMessage());
    }
    return addresses;
  }

  private static Response bounded(Interceptor.Chain chain) throws IOException {
    Response response = chain.proceed(chain.request());
    boolean lines =
        response.isSuccessful() && chain.request().url().queryParameter("watch") != null;
    ResponseBody body = response.body();
    var counted =
        new ForwardingSource(body.source()) {
          private long bytes;

          @Override
          public long read(Buffer sink, long most) throws IOException {
            long start = sink.size();
            long read = super.read(sink, most);
            bytes = lines && sink.indexOf((byte) '\n', start) >= 0 ? 0 : bytes + read;
            if (bytes > MAX_BYTES) {
              throw new IOException("an answer is larger than " + (MAX_BYTES >> 20) + " MiB");
            }
            return read;
          }
        };
    return response
        .newBuilder()
        .body(ResponseBody.create(Okio.buffer(counted), body.contentType(), -1))
        .build();
  }
}
