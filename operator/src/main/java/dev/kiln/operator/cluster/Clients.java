package dev.kiln.operator.cluster;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import dev.kiln.crds.KclSource;
import dev.kiln.operator.manifest.Json;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.Status;
import io.fabric8.kubernetes.client.Config;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientBuilder;
import io.fabric8.kubernetes.client.okhttp.OkHttpClientFactory;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.time.Duration;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import okhttp3.Dispatcher;
import okhttp3.OkHttpClient;

/** Opens fabric8 clients on OkHttp. Each has connections of its own. */
final class Clients {
  /** Longer than an API server waits for a webhook, so that its verdict arrives. */
  static final Duration TIMEOUT = Duration.ofSeconds(45);

  /** OkHttp ends a connection that has not answered one ping by the time of the next. */
  private static final Duration PING = Duration.ofSeconds(10);

  /** Typed objects are only KclSources and leases, of which this field would be the larger half. */
  @JsonIgnoreProperties(value = "managedFields", ignoreUnknown = true)
  private interface WithoutManagedFields {}

  private Clients() {}

  /** Returns a client that never retries by itself, as its caller decides what is worth it. */
  static KubernetesClient open(Config config, Consumer<OkHttpClient.Builder> more) {
    config.setRequestRetryBackoffLimit(0);
    config.setRequestTimeout(Math.toIntExact(TIMEOUT.toMillis()));
    config.setWebsocketPingInterval(PING.toMillis());
    config.setUserAgent("kiln");
    var serialization =
        new KubernetesSerialization(
            Json.newMapper().addMixIn(ObjectMeta.class, WithoutManagedFields.class), false);
    // An unknown kind is read into maps first, written out, and read again.
    serialization.registerKubernetesResource(KclSource.class);
    // Without this class, an informer cannot see that its version has expired, and never lists.
    serialization.registerKubernetesResource(Status.class);
    return new KubernetesClientBuilder()
        .withKubernetesSerialization(serialization)
        .withConfig(config)
        .withHttpClientFactory(
            new OkHttpClientFactory() {
              @Override
              protected Dispatcher initDispatcher() {
                // Each watch holds a thread for as long as it lasts.
                var dispatcher = new Dispatcher(Executors.newVirtualThreadPerTaskExecutor());
                dispatcher.setMaxRequests(Integer.MAX_VALUE);
                dispatcher.setMaxRequestsPerHost(Integer.MAX_VALUE);
                return dispatcher;
              }

              @Override
              protected void additionalConfig(OkHttpClient.Builder http) {
                more.accept(http);
              }
            })
        .build();
  }
}
