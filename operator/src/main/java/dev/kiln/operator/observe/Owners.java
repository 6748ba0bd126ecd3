package dev.kiln.operator.observe;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Resource;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Asks the API server, and never a watch, what another source owns. */
public final class Owners {
  private static final Pattern KEY = Pattern.compile("([a-z0-9][-a-z0-9]*)/([a-z0-9][-a-z0-9.]*)");

  private final ApiServer server;
  private final BiPredicate<String, ObjectId> letsGo;
  private final Map<String, Inventory> read = new HashMap<>();

  Owners(ApiServer server, BiPredicate<String, ObjectId> letsGo) {
    this.letsGo = letsGo;
    this.server = server;
  }

  /**
   * Returns the KclSource of a {@code namespace/name}, which may be any text from an annotation.
   */
  public static Optional<ObjectNode> find(ApiServer server, String key) {
    Matcher parts = KEY.matcher(key);
    return parts.matches()
        ? server.get(Resource.KCL_SOURCES.path(parts.group(1), parts.group(2)))
        : Optional.empty();
  }

  /**
   * Returns how a source stands to an object that has just been read. A source records an object
   * before it writes it, so only an inventory that is read afterwards can show that it has none.
   */
  synchronized Inventory.@Nullable State state(String owner, ObjectId id) {
    Inventory known = read.get(owner);
    if (known == null || !(known.holds(id) || known.state(id) == Inventory.State.OFFERED)) {
      try {
        known =
            Inventory.decode(
                find(server, owner)
                    .map(source -> source.at("/status/inventory").textValue())
                    .orElse(null));
      } catch (ApiException e) {
        if (e.is(Refusal.Forbidden.class)) {
          return Inventory.State.OWNED;
        }
        throw e;
      }
      read.put(owner, known);
    }
    return known.holds(id) && letsGo.test(owner, id) ? Inventory.State.OFFERED : known.state(id);
  }
}
