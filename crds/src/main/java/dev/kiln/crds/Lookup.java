package dev.kiln.crds;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import com.fasterxml.jackson.databind.JsonNode;
import io.fabric8.crd.generator.annotation.PreserveUnknownFields;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An object of the cluster, or a list of them, that a program gets as an argument. */
@JsonInclude(JsonInclude.Include.NON_DEFAULT)
@ValidationRule(
    value = "!has(self.objectName) || !has(self.__namespace__) || self.__namespace__ != '*'",
    message = "objectName needs one namespace")
public record Lookup(
    @Required
        @Size(min = 1, max = 128)
        @JsonPropertyDescription("The name that the program gives to option.")
        String name,
    @Required
        @Size(max = 317)
        @Pattern("^([a-z0-9][-a-z0-9.]*/)?[a-z0-9]+$")
        @JsonPropertyDescription("The objects' apiVersion.")
        String apiVersion,
    @Required @Size(min = 1, max = 63) @JsonPropertyDescription("The objects' kind.") String kind,
    @Size(max = 63)
        @Pattern("^([*]|[a-z0-9]([-a-z0-9]*[a-z0-9])?)$")
        @JsonPropertyDescription("Their namespace, or * for all. Default: the KclSource's own.")
        @Nullable String namespace,
    @Size(min = 1, max = 253)
        @JsonPropertyDescription("The name of one object. Without it, the argument is a list.")
        @Nullable String objectName,
    @PreserveUnknownFields
        @JsonPropertyDescription(
            "A label selector for the list: matchLabels and matchExpressions, or text such as app=web. Default: all objects.")
        @Nullable JsonNode selector,
    @Size(max = 64)
        @JsonPropertyDescription(
            "JSON pointers to the fields to keep, besides apiVersion, kind, name and namespace. Default: all.")
        List<String> paths,
    @JsonPropertyDescription("Whether the object may be missing. The argument is then None.")
        boolean optional) {
  public Lookup {
    paths = Absent.list(paths);
  }
}
