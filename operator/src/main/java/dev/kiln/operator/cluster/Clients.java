package dev.kiln.operator.cluster;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import dev.kiln.crds.KclSource;
import dev.kiln.operator.manifest.Json;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientBuilder;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Opens clients. */
public final class Clients {
  /** Typed objects are only KclSources and leases, of which this field would be the larger half. */
  @JsonIgnoreProperties(value = "managedFields", ignoreUnknown = true)
  private interface WithoutManagedFields {}

  private Clients() {}

  /**
   * Returns a client that never retries by itself, as {@link ApiServer} decides what is worth it.
   *
   * @param kubeconfig if null, {@code KUBECONFIG}, the user's own file or the Pod's account is used
   */
  public static KubernetesClient open(@Nullable Path kubeconfig, @Nullable String context) {
    return open(
        kubeconfig == null
            ? Config.autoConfigure(context)
            : Config.fromKubeconfig(context, kubeconfig.toFile()));
  }

  /** Returns such a client for a configuration, which it changes. */
  public static KubernetesClient open(Config config) {
    config.setRequestRetryBackoffLimit(0);
    config.setOnlyHttpWatches(true);
    config.setUserAgent("kiln");
    var serialization =
        new KubernetesSerialization(
            Json.newMapper().addMixIn(ObjectMeta.class, WithoutManagedFields.class), false);

    // An unknown kind is read into maps first, written out, and read again.
    serialization.registerKubernetesResource(KclSource.class);
    return new KubernetesClientBuilder()
        .withKubernetesSerialization(serialization)
        .withConfig(config)
        .withHttpClientBuilderConsumer(
            http -> http.addOrReplaceInterceptor("ascii", new AsciiWatches()))
        .build();
  }
}
