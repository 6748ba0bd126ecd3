package dev.kiln.operator.observe;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.RemoteCluster;
import dev.kiln.operator.cluster.ApiException;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.cluster.ClusterId;
import dev.kiln.operator.cluster.Refusal;
import dev.kiln.operator.manifest.Inventory;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Owner;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.plan.Clusters;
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
  private final @Nullable RemoteCluster cluster;
  private final BiPredicate<String, ObjectId> letsGo;
  private final Map<String, Inventory> read = new HashMap<>();
  private @Nullable String home;

  /**
   * Prepares to ask.
   *
   * @param server the one that has the KclSources
   * @param cluster the one that has the objects, if that is another
   * @param letsGo tells whether a source is about to offer an object, which only a diff can foresee
   */
  public Owners(
      ApiServer server, @Nullable RemoteCluster cluster, BiPredicate<String, ObjectId> letsGo) {
    this.server = server;
    this.cluster = cluster;
    this.letsGo = letsGo;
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

  /** Tells whether a mark names a source of another management cluster, which cannot be asked. */
  synchronized boolean isUnreachable(String mark) {
    String theirs = Owner.home(mark);
    if (cluster != null) {
      return !(theirs.isEmpty() ? cluster.id() : theirs).equals(cluster.home());
    } else if (theirs.isEmpty()) {
      return false;
    }
    home = home == null ? ClusterId.of(server) : home;
    return !theirs.equals(home);
  }

  /**
   * Returns how a source stands to an object that has just been read. A source records an object
   * before it writes it, so only an inventory that is read afterwards can show that it has none.
   */
  synchronized Inventory.@Nullable State state(String mark, ObjectId id) {
    Inventory known = read.get(mark);
    if (known == null || !(known.holds(id) || known.state(id) == Inventory.State.OFFERED)) {
      try {
        known =
            Inventory.decode(
                find(server, Owner.key(mark))
                    .map(KclSource::of)
                    // A source that has moved to another cluster has left its marks behind.
                    .filter(owner ->
                        Owner.of(owner).equals(mark)
                            && !Clusters.areOthers(cluster, owner.statusOrEmpty().cluster()))
                    .map(owner -> owner.statusOrEmpty().inventory())
                    .orElse(null));
      } catch (ApiException e) {
        if (e.is(Refusal.Forbidden.class)) {
          return Inventory.State.OWNED;
        }
        throw e;
      }
      read.put(mark, known);
    }
    return known.holds(id) && letsGo.test(Owner.key(mark), id)
        ? Inventory.State.OFFERED
        : known.state(id);
  }
}
