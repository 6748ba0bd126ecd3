package dev.kiln.crds;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLGenerator;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import io.fabric8.crd.generator.annotation.AdditionalPrinterColumn;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.junit.jupiter.api.Test;

class CrdTest {
  private static final Path GENERATED =
      Path.of("target/classes/META-INF/fabric8/kclsources.kiln.dev-v1.yml");
  private static final Path DEPLOYED = Path.of("../deploy/crd.yaml");
  private static final String HEADER =
      "# Generated from crds/. To update: mvn -pl crds test -Dcrd.update\n";
  private static final YAMLMapper YAML =
      YAMLMapper.builder()
          .enable(YAMLGenerator.Feature.MINIMIZE_QUOTES)
          .disable(YAMLGenerator.Feature.SPLIT_LINES, YAMLGenerator.Feature.WRITE_DOC_START_MARKER)
          .build();

  @Test
  void theDeployedCrdIsTheGeneratedOne() throws IOException {
    String expected = HEADER + YAML.writeValueAsString(generated());
    if (Boolean.getBoolean("crd.update")) {
      Files.writeString(DEPLOYED, expected);
    }
    assertThat(DEPLOYED).as(HEADER).hasContent(expected);
  }

  @Test
  void everyFieldOfTheSpecHasADescription() throws IOException {
    JsonNode spec = generated().at("/spec/versions/0/schema/openAPIV3Schema/properties/spec");
    assertThat(spec.findValues("properties")).isNotEmpty();
    assertDescribed(spec);
  }

  private static void assertDescribed(JsonNode schema) {
    for (var field : schema.path("properties").properties()) {
      assertThat(field.getValue().path("description").asText()).as(field.getKey()).isNotEmpty();
      assertDescribed(field.getValue());
      assertDescribed(field.getValue().path("items"));
    }
  }

  /** Returns the generator's CRD, with what its annotations cannot say. */
  private static JsonNode generated() throws IOException {
    JsonNode crd = YAML.readTree(GENERATED.toFile());
    orderColumns(crd);
    // The generator finds the rule of a record's component on its field and on its accessor.
    for (JsonNode rules : crd.findValues("x-kubernetes-validations")) {
      List<JsonNode> distinct = rules.valueStream().distinct().toList();
      ((ArrayNode) rules).removeAll().addAll(distinct);
    }
    ((ObjectNode)
            crd.at("/spec/versions/0/schema/openAPIV3Schema/properties/spec/properties/arguments"))
        .put("type", "object");
    // Only Kiln writes it, so a record of who owns each field would only slow every write.
    ((ObjectNode) crd.at("/spec/versions/0/schema/openAPIV3Schema/properties/status"))
        .put("x-kubernetes-map-type", "atomic");
    return crd;
  }

  /** The generator sorts printer columns by path; this puts them back as they are declared. */
  private static void orderColumns(JsonNode crd) {
    List<String> order =
        Arrays.stream(KclSource.class.getAnnotationsByType(AdditionalPrinterColumn.class))
            .map(AdditionalPrinterColumn::name)
            .toList();
    var columns = (ArrayNode) crd.at("/spec/versions/0/additionalPrinterColumns");
    List<JsonNode> sorted = new ArrayList<>(columns.valueStream().toList());
    sorted.sort(Comparator.comparingInt(column -> order.indexOf(column.get("name").asText())));
    columns.removeAll().addAll(sorted);
  }
}
