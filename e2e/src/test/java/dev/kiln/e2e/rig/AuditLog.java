package dev.kiln.e2e.rig;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.crds.Names;
import dev.kiln.operator.manifest.Json;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;

/** The requests that the operator has made, as the API server recorded them. */
public final class AuditLog {
  /** A request. Its actor is the impersonated account, if there is one. */
  public record Request(
      String verb,
      String actor,
      String resource,
      String namespace,
      String name,
      boolean dryRun,
      int code) {
    public boolean isWrite() {
      return !dryRun && !verb.equals("get") && !verb.equals("list");
    }

    /** Tells whether it wrote to something that is not Kiln's own bookkeeping. */
    public boolean writesAnObject() {
      return isWrite()
          && !Set.of("kclsources", "events", "leases").contains(resource)
          && !name.matches(
              Names.DEFAULT_SERVICE_ACCOUNT + "|kiln-[-0-9a-f]{36}(-release-[-0-9]+)?");
    }
  }

  private final Path file;
  private final List<Request> requests = new ArrayList<>();
  private long offset;

  AuditLog(Path file) {
    this.file = file;
  }

  public synchronized List<Request> all() {
    byte[] fresh =
        Io.get(() -> {
          try (InputStream in = Files.newInputStream(file)) {
            in.skipNBytes(offset);
            return in.readAllBytes();
          }
        });
    int start = 0;
    for (int end = 0; end < fresh.length; end++) {
      if (fresh[end] == '\n') {
        add(Json.parse(Arrays.copyOfRange(fresh, start, end)));
        start = end + 1;
      }
    }
    offset += start;
    return List.copyOf(requests);
  }

  private void add(JsonNode event) {
    if (!event.at("/user/username").asText().equals(ControlPlane.OPERATOR)) {
      return;
    }
    JsonNode object = event.path("objectRef");
    requests.add(
        new Request(
            event.path("verb").asText().intern(),
            event
                .at("/impersonatedUser/username")
                .asText(event.at("/user/username").asText())
                .intern(),
            object.path("resource").asText().intern(),
            object.path("namespace").asText().intern(),
            object.path("name").asText(),
            event.path("requestURI").asText().contains("dryRun=All"),
            event.at("/responseStatus/code").asInt()));
  }
}
