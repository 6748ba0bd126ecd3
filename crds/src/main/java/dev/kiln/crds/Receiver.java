package dev.kiln.crds;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Where to report what happens to a KclSource. */
@JsonInclude(JsonInclude.Include.NON_EMPTY)
public record Receiver(
    @Required
        @JsonPropertyDescription(
            "GitHub, GitLab or Gitea for a commit status; Slack or Webhook for a message.")
        Type type,
    @Size(min = 1, max = 2048) @JsonPropertyDescription("The URL to report to.")
        @Nullable String address,
    @JsonPropertyDescription("A Secret that may have token and address.")
        Source.@Nullable SecretRef secretRef,
    @Size(max = 5) @JsonPropertyDescription("What to report. Default: everything.")
        List<Event> events) {

  /** Makes an absent list empty. */
  public Receiver {
    events = Absent.list(events);
  }

  /** The protocol of a receiver. */
  public enum Type {
    @JsonProperty("GitHub")
    GITHUB,
    @JsonProperty("GitLab")
    GITLAB,
    @JsonProperty("Gitea")
    GITEA,
    @JsonProperty("Slack")
    SLACK,
    @JsonProperty("Webhook")
    WEBHOOK
  }

  /** A change of state that is worth a message. */
  public enum Event {
    @JsonProperty("Failure")
    FAILURE,
    @JsonProperty("Rollback")
    ROLLBACK,
    @JsonProperty("Held")
    HELD,
    @JsonProperty("Drift")
    DRIFT,
    @JsonProperty("Recovery")
    RECOVERY
  }
}
