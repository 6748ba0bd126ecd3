package dev.kiln.operator.cluster;

import dev.kiln.sources.fetch.Digests;
import dev.kiln.sources.net.ProxyRoute;
import io.fabric8.kubernetes.api.model.NamedAuthInfo;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.OAuthTokenProvider;
import io.fabric8.kubernetes.client.internal.KubeConfigUtils;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import okhttp3.OkHttpClient;
import org.jspecify.annotations.Nullable;

/**
 * The address of an API server, and the credentials for it as their files have them now. The
 * address never changes: a kubeconfig that now names another server must not move a running
 * operator to another cluster.
 */
final class Access {
  private final Config config;
  private final ProxyRoute route;
  private final @Nullable RemoteClient remote;
  private String certificates;

  /** Takes over a configuration. fabric8 cannot copy one without mixing in the default context. */
  Access(Config config) {
    this(config, null);
  }

  /** Takes a tenant's credentials, which are in no file and never change. */
  Access(RemoteClient remote) {
    this(remote.config(), remote);
  }

  private Access(Config config, @Nullable RemoteClient remote) {
    this.config = config;
    this.remote = remote;
    route = ApiProxy.takeOver(config, System.getenv());
    tokenFile(config).ifPresent(file -> config.setOauthTokenProvider(new TokenFile(file)));
    certificates = certificates(config);
  }

  /** Opens a client with the credentials as they were last read. */
  synchronized KubernetesClient open(Consumer<OkHttpClient.Builder> settings) {
    if (remote != null) {
      return Clients.open(
          config, settings.andThen(remote).andThen(http -> http.addInterceptor(route)));
    }
    // fabric8 takes any text for an authority, and then trusts no server.
    CertificateFaults.ofAuthority(config)
        .ifPresent(fault -> {
          throw new KubernetesClientException(fault);
        });
    try {
      return Clients.open(config, settings.andThen(http -> http.addInterceptor(route)));
    } catch (RuntimeException e) {
      // fabric8 says only that an error has occurred.
      throw new KubernetesClientException(
          CertificateFaults.ofClient(config)
              .orElse("the kubeconfig's server or TLS settings are not valid"));
    }
  }

  boolean isRemote() {
    return remote != null;
  }

  /** Returns a digest of the certificates as they were last read. */
  synchronized String certificates() {
    return certificates;
  }

  /** Reads the certificates again. fabric8 does that for tokens by itself. */
  synchronized void reload() {
    if (remote != null) {
      return;
    }
    Config fresh;
    try {
      fresh = config.refresh();
    } catch (RuntimeException e) {
      // The file may be half written.
      return;
    }
    String found = certificates(fresh);
    if (found.equals(certificates) || !fresh.getMasterUrl().equals(config.getMasterUrl())) {
      return;
    }
    certificates = found;
    config.setCaCertFile(fresh.getCaCertFile());
    config.setCaCertData(fresh.getCaCertData());
    config.setClientCertFile(fresh.getClientCertFile());
    config.setClientCertData(fresh.getClientCertData());
    config.setClientKeyFile(fresh.getClientKeyFile());
    config.setClientKeyData(fresh.getClientKeyData());
    config.setClientKeyAlgo(fresh.getClientKeyAlgo());
  }

  private static String certificates(Config config) {
    return Digests.key(
        Stream.of(
                config.getCaCertData(),
                config.getClientCertData(),
                config.getClientKeyData(),
                read(config.getCaCertFile()),
                read(config.getClientCertFile()),
                read(config.getClientKeyFile()))
            .map(String::valueOf)
            .toArray(String[]::new));
  }

  private static String read(@Nullable String file) {
    try {
      return file == null ? "" : Files.readString(Path.of(file)).strip();
    } catch (IOException e) {
      return "";
    }
  }

  /** fabric8 ignores this field of a kubeconfig. As for kubectl, it wins over {@code token}. */
  private static Optional<Path> tokenFile(Config config) {
    File kubeconfig = config.getFileWithAuthInfo();
    if (kubeconfig == null) {
      return Optional.empty();
    }
    String user = config.getCurrentContext().getContext().getUser();
    return KubeConfigUtils.parseConfig(kubeconfig).getUsers().stream()
        .filter(named -> user.equals(named.getName()))
        .map(NamedAuthInfo::getUser)
        .flatMap(info -> Stream.ofNullable(info.getTokenFile()))
        .filter(file -> !file.isEmpty())
        .map(file -> kubeconfig.toPath().toAbsolutePath().resolveSibling(file))
        .findFirst();
  }

  /** Reads a token for each request. While its file is being replaced, the last one serves. */
  private static final class TokenFile implements OAuthTokenProvider {
    private final Path file;
    private volatile String last;

    TokenFile(Path file) {
      this.file = file;
      last = read(file.toString());
      if (last.isEmpty()) {
        throw new KubernetesClientException(
            "the tokenFile " + file + " is empty, or cannot be read");
      }
    }

    @Override
    public String getToken() {
      String token = read(file.toString());
      if (!token.isEmpty()) {
        last = token;
      }
      return last;
    }
  }
}
