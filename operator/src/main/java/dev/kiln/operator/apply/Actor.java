package dev.kiln.operator.apply;

import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.manifest.ObjectId;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A source, and the API server as it may use it. The account is looked up when first needed. */
public final class Actor {
  private final String key;
  private final Supplier<ApiServer> connect;
  private final Map<ObjectId, List<String>> warnings;
  private @Nullable ApiServer server;

  /**
   * Takes the source's {@code namespace/name}.
   *
   * @param warnings receives what the API server says about each object, on any thread
   */
  public Actor(String key, Supplier<ApiServer> connect, Map<ObjectId, List<String>> warnings) {
    this.key = key;
    this.connect = connect;
    this.warnings = warnings;
  }

  /** Returns the server for a dry run of an object, whose warnings replace the earlier ones. */
  ApiServer checking(ObjectId id) {
    return server()
        .withWarnings(texts -> warnings.compute(id, (_, _) -> texts.isEmpty() ? null : texts));
  }

  public String key() {
    return key;
  }

  public synchronized ApiServer server() {
    if (server == null) {
      server = connect.get();
    }
    return server;
  }
}
