package dev.kiln.e2e.rig;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.e2e.rig.Shell.Ended;
import dev.kiln.operator.manifest.Json;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** A user at a terminal, with a namespace of the {@link DevCluster} and a folder to work in. */
public final class Tenant {
  private final DevCluster cluster;
  private final String namespace;
  private final Path folder;

  Tenant(DevCluster cluster, String namespace, Path folder) {
    this.cluster = cluster;
    this.namespace = namespace;
    this.folder = folder;
    kubectl("create", "namespace", namespace);
  }

  public String namespace() {
    return namespace;
  }

  public Path folder() {
    return folder;
  }

  /** Returns a shell whose {@code kubectl} and {@code kiln} reach the cluster. */
  public Shell shell(Path directory) {
    return cluster.shell(directory);
  }

  /** Runs a command that works on the cluster. */
  public Ended kiln(String... arguments) {
    return local(
        Shell.words(List.of(arguments), "--kubeconfig", cluster.kubeconfig(), "-n", namespace));
  }

  /** Runs a command that takes no cluster. */
  public Ended local(String... arguments) {
    return Shell.kiln(folder, arguments);
  }

  public String kubectl(String... arguments) {
    return shell(folder).run(kubectlWith(arguments)).ok();
  }

  public void apply(String manifests) {
    shell(folder).feed(manifests, kubectlWith("apply", "-f", "-")).ok();
  }

  public JsonNode get(String object) {
    return Json.parse(kubectl("get", object, "-o", "json").getBytes(StandardCharsets.UTF_8));
  }

  /** Returns the {@code data.value} of a ConfigMap. */
  public String value(String configMap) {
    return get("configmap/" + configMap).at("/data/value").asText();
  }

  /** Has a source reconciled, which must make it Ready. */
  public void reconcile(String name) {
    assertThat(kiln("reconcile", name, "--timeout", "1m").ok()).contains("Succeeded");
  }

  /** Writes {@code app/main.k}. */
  public void program(String text) throws IOException {
    Shell.write(folder, Map.of("app/main.k", text));
  }

  /** Writes that program, and applies it as the KclSource {@code app}. */
  public void pack(String text) throws IOException {
    program(text);
    apply(local("pack", "app", "--name", "app").ok());
  }

  /** Packs a program, and waits until it is Ready. */
  public void deploy(String text) throws IOException {
    pack(text);
    reconcile("app");
  }

  private String[] kubectlWith(String... arguments) {
    return Shell.words(List.of(cluster.kubectl(), "-n", namespace), arguments);
  }
}
