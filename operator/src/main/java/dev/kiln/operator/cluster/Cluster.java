package dev.kiln.operator.cluster;

import dev.kiln.operator.manifest.Resource;
import java.util.List;
import java.util.function.Function;

/** All that the reconciler needs of a cluster. {@link Destination} is a real one. */
public interface Cluster {
  /**
   * A request.
   *
   * @param path with its query
   * @param user the one to impersonate, or empty
   * @param body empty for a request without one
   */
  record Request(
      String method, String path, String accept, String user, String contentType, String body) {
    /** As a user: impersonate no one, also where the cluster does so by default. */
    static final String NO_ONE = "-";
  }

  /** A successful answer. */
  @SuppressWarnings("ArrayRecordComponent") // It is read once, and never compared.
  record Reply(byte[] body, List<String> warnings) {}

  /**
   * Blocks until a request is answered.
   *
   * @throws ApiException if it is refused, or gets no answer
   * @throws java.util.concurrent.CancellationException if the thread is interrupted
   */
  Reply send(Request request);

  /** Starts a watch of what a query selects in one namespace, or in all for the empty one. */
  Watch watch(Resource resource, String namespace, String query, Watch.Listener listener);

  /** Maps a list, keeping its order, with as many requests in flight as one source should have. */
  <T, R> List<R> inParallel(List<T> items, Function<T, R> function);
}
