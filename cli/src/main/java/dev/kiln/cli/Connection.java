package dev.kiln.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.manifest.Resource;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import java.util.List;

/** The KclSources of one cluster, as the user who runs a command sees them. */
final class Connection implements AutoCloseable {
  private final KubernetesClient client;
  private final ApiServer server;
  private final String namespace;

  Connection(KubernetesClient client, String namespace) {
    this.client = client;
    this.server = new ApiServer(client);
    this.namespace = namespace;
  }

  ApiServer server() {
    return server;
  }

  String namespace() {
    return namespace;
  }

  /**
   * Returns a KclSource as the server has it. The name may start with its kind, as kubectl prints
   * it.
   */
  ObjectNode object(String name) {
    String bare = name.replaceFirst("(?i)^kcl(sources?(\\.kiln\\.dev)?)?/", "");
    if (bare.isEmpty() || bare.contains("/")) {
      throw new CommandException("`" + name + "` is not a name; give a namespace with -n", 2);
    }
    return server
        .get(Resource.KCL_SOURCES.path(namespace, bare))
        .orElseThrow(() ->
            new CommandException(
                "there is no KclSource `" + bare + "` in the namespace " + namespace));
  }

  KclSource source(String name) {
    return typed(object(name));
  }

  KclSource typed(JsonNode object) {
    return client.getKubernetesSerialization().convertValue(object, KclSource.class);
  }

  List<JsonNode> list(boolean allNamespaces) {
    return server
        .get(Resource.KCL_SOURCES.collection(allNamespaces ? "" : namespace))
        .orElseThrow(() ->
            new CommandException("Kiln is not installed in this cluster: it has no KclSource CRD"))
        .path("items")
        .valueStream()
        .toList();
  }

  /** Merges a patch into a source, under a field manager other than the operator's. */
  KclSource patch(KclSource source, ObjectNode patch) {
    var context =
        new PatchContext.Builder()
            .withPatchType(PatchType.JSON_MERGE)
            .withFieldManager("kiln-cli")
            .build();
    return client
        .resources(KclSource.class)
        .inNamespace(namespace)
        .withName(source.getMetadata().getName())
        .patch(context, patch.toString());
  }

  @Override
  public void close() {
    client.close();
  }
}
