package dev.kiln.crds;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import org.jspecify.annotations.Nullable;

/** A recurring time in which new releases may begin, or may not. */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Window(
    @Required @JsonPropertyDescription("Allow or Deny.") Kind kind,
    @Required
        @Size(max = 256)
        @Pattern("^ *[^ ]+( +[^ ]+){4} *$")
        @JsonPropertyDescription("When the window opens, as five fields of cron.")
        String schedule,
    @Required
        @Size(max = 64)
        @Pattern(Durations.PATTERN)
        @ValidationRule(value = "duration(self) >= duration('1s')", message = "must be at least 1s")
        @JsonPropertyDescription("How long it lasts.")
        String duration,
    @Size(min = 1, max = 64)
        @JsonPropertyDescription("The schedule's zone, such as Europe/Berlin. Default: UTC.")
        @Nullable String timeZone) {

  /** Whether releases may begin in the window. */
  public enum Kind {
    @JsonProperty("Allow")
    ALLOW,
    @JsonProperty("Deny")
    DENY
  }
}
