package dev.kiln.operator.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.operator.manifest.FailureException;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.render.Lookups;
import dev.kiln.operator.render.Query;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Reads the objects of lookups from an API server, as one user. */
public record LookupReader(Discovery discovery, Supplier<ApiServer> user)
    implements Lookups.Reader {
  /** Returns where a query's objects are kept, or throws {@link FailureException}. */
  public Resource resource(Query query) {
    return asking(
        query,
        () -> discovery.find(query.apiVersion(), query.kind()).orElseThrow(() -> notServed(query)));
  }

  @Override
  public void read(Query query, Consumer<JsonNode> objects) {
    Resource resource = resource(query);
    String name = query.name();
    var _ =
        asking(
            query,
            () -> {
              if (name == null) {
                return user.get()
                    .list(
                        resource.collection(query.namespace()) + "?" + query.selectors(),
                        ApiServer.JSON,
                        objects);
              } else if (name.matches("\\.\\.?|.*[/%].*")) {
                throw new IllegalArgumentException(
                    "`" + name + "` is not an object's name; give a namespace in its own field");
              }
              user.get().get(resource.path(query.namespace(), name)).ifPresent(objects);
              return "";
            });
  }

  private <T> T asking(Query query, Supplier<T> request) {
    try {
      return request.get();
    } catch (ApiException e) {
      if (e.is(Refusal.NotServed.class)) {
        discovery.forget(ObjectId.groupOf(query.apiVersion()));
        throw notServed(query);
      }
      throw Lookups.unreadable(e.getMessage());
    }
  }

  private static FailureException notServed(Query query) {
    return Lookups.unreadable(
        "the cluster has no kind " + query.kind() + " in " + query.apiVersion());
  }
}
