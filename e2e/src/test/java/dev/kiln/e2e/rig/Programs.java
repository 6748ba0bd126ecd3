package dev.kiln.e2e.rig;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.crds.Names;
import dev.kiln.operator.manifest.Json;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Small KCL programs and their parts. */
public final class Programs {
  private Programs() {}

  /** Returns a program with each object on a line of its own, from line 2. */
  public static String items(String... objects) {
    return "items = [\n" + String.join("\n", objects) + "\n]\n";
  }

  /** Returns a program of objects that are given as trees. */
  public static String of(List<? extends JsonNode> objects) {
    return "import json\nitems = json.decode(r'''" + Json.MAPPER.valueToTree(objects) + "''')\n";
  }

  /** Returns a program of ConfigMaps whose {@code data.value} is {@code one}. */
  public static String configMaps(String... names) {
    return items(Stream.of(names).map(name -> configMap(name, "one")).toArray(String[]::new));
  }

  /** Returns a program of ConfigMaps named by a prefix and a number. */
  public static String numbered(String prefix, int count) {
    return "items = [{apiVersion = \"v1\", kind = \"ConfigMap\", metadata.name = \"%s${i}\", data.value = \"one\"} for i in range(%d)]\n"
        .formatted(prefix, count);
  }

  public static String configMap(String name, String value, String... entries) {
    return object(
        "v1", "ConfigMap", name, "data.value = \"" + value + "\"", String.join(", ", entries));
  }

  public static String deployment(String name, String image, String... entries) {
    return object(
        "apps/v1",
        "Deployment",
        name,
        "spec: {selector.matchLabels.app = \"web\", template: {metadata.labels.app = \"web\", spec.containers = [{name = \"app\", image = \""
            + image
            + "\"}]}}",
        String.join(", ", entries));
  }

  /** Returns a Job that runs once for each release. */
  public static String migration(String name, int wave) {
    return object(
        "batch/v1",
        "Job",
        name,
        annotation(Names.APPLY, "each-release"),
        wave(wave),
        "spec.template.spec = {restartPolicy = \"Never\", containers = [{name = \"a\", image = \"migrate\"}]}");
  }

  public static String wave(int number) {
    return annotation(Names.WAVE, String.valueOf(number));
  }

  /**
   * Returns the CRD of {@code Widget} in the group {@code $ns.example.com}, with {@code spec.size}.
   */
  public static String widgetCrd(String scope, String... entries) {
    return object(
        "apiextensions.k8s.io/v1",
        "CustomResourceDefinition",
        "widgets.$ns.example.com",
        """
        spec = {group = "$ns.example.com", scope = "%s", names = {kind = "Widget", plural = "widgets"}, versions = [{\
        name = _v, served = True, storage = _v == "v1", subresources = {status = {}}, "schema" = {openAPIV3Schema = {"type" = "object", properties = {\
        spec = {"type" = "object", properties = {size = {"type" = "integer"}}}, \
        status = {"type" = "object", "x-kubernetes-preserve-unknown-fields" = True}}}}} for _v in ["v1", "v2"]]}\
        """
            .formatted(scope),
        String.join(", ", entries));
  }

  public static String widget(String version, String name, String... entries) {
    return object("$ns.example.com/" + version, "Widget", name, entries);
  }

  public static String annotation(String name, String value) {
    return "metadata: {annotations: {\"" + name + "\" = \"" + value + "\"}}";
  }

  public static String object(String apiVersion, String kind, String name, String... entries) {
    return Stream.concat(
            Stream.of(
                "apiVersion = \"%s\", kind = \"%s\", metadata.name = \"%s\""
                    .formatted(apiVersion, kind, name)),
            Stream.of(entries))
        .filter(entry -> !entry.isEmpty())
        .collect(Collectors.joining(", ", "{", "}"));
  }
}
