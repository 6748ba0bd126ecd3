package dev.kiln.operator.cluster;

import dev.kiln.sources.fetch.Address;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.net.Proxies;
import dev.kiln.sources.net.ProxyRoute;
import dev.kiln.sources.net.ProxyServer;
import io.fabric8.kubernetes.api.model.NamedCluster;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.internal.KubeConfigUtils;
import java.io.File;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The way to an API server. As for kubectl, a kubeconfig's {@code proxy-url} comes first. */
final class ApiProxy {
  private ApiProxy() {}

  /** Takes the choice over from fabric8, which reads the variables by rules of its own. */
  static ProxyRoute takeOver(Config config, Map<String, String> environment) {
    config.setHttpProxy(null);
    config.setHttpsProxy(null);
    config.setNoProxy(new String[0]);
    try {
      Address server = Address.parse(config.getMasterUrl());
      Optional<ProxyServer> proxy =
          proxyUrl(config)
              .map(url -> ProxyServer.parse("the kubeconfig's proxy-url", url))
              .or(() -> Proxies.choose(server, environment));
      // The same client renews an OIDC token at its issuer.
      return new ProxyRoute(
          to -> to.server().equals(server.server()) ? proxy : Proxies.choose(to, environment));
    } catch (SourceException e) {
      throw new KubernetesClientException(e.getMessage());
    }
  }

  private static Optional<String> proxyUrl(Config config) {
    File kubeconfig = config.getFileWithCluster();
    if (kubeconfig == null) {
      return Optional.empty();
    }
    String name = config.getCurrentContext().getContext().getCluster();
    return KubeConfigUtils.parseConfig(kubeconfig).getClusters().stream()
        .filter(named -> name.equals(named.getName()))
        .map(NamedCluster::getCluster)
        .flatMap(cluster -> Stream.ofNullable(cluster.getProxyUrl()))
        .filter(url -> !url.isEmpty())
        .findFirst();
  }
}
