package dev.kiln.operator.cluster;

import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.RequestConfigBuilder;
import io.fabric8.kubernetes.client.http.AsyncBody;
import io.fabric8.kubernetes.client.http.BufferUtil;
import io.fabric8.kubernetes.client.http.HttpRequest;
import io.fabric8.kubernetes.client.http.HttpResponse;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Supplier;
import okhttp3.Call;
import okhttp3.Connection;
import okhttp3.ConnectionPool;
import okhttp3.EventListener;
import okhttp3.Protocol;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A pool of connections to one API server. OkHttp opens another whenever one has as many streams as
 * the server allows, and pings each, so that a silent one fails within 20 seconds.
 */
final class Transport implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Transport.class);
  private static final int IN_FLIGHT = 64;
  private static final Duration LATE = Duration.ofSeconds(1);
  private static final Duration PROBE_TIMEOUT = Duration.ofSeconds(5);

  /** HTTP/1.1 has no ping, so an idle connection is not trusted for longer than one would be. */
  private static final Duration IDLE = Duration.ofSeconds(20);

  private final Access access;
  private final Duration timeout;
  private final String base;
  private final Semaphore permits = new Semaphore(IN_FLIGHT, true);
  private final Breaker breaker;
  private final String user;
  private volatile ConnectionPool pool = newPool();
  private volatile KubernetesClient client;
  private volatile boolean pinged;
  private String certificates;

  /**
   * Makes no request.
   *
   * @param timeout the longest that one request may take
   * @param user the one to impersonate where a request names none, or empty
   * @param probed runs each time that a doubt about the server has been looked into
   */
  Transport(Access access, Duration timeout, String user, Runnable probed) {
    this.user = user;
    breaker = new Breaker(this::probe, Duration.ofMillis(access.isRemote() ? 2_000 : 500), probed);
    this.access = access;
    this.timeout = timeout;
    certificates = access.certificates();
    client = open(pool);
    base = client.getMasterUrl().toString().replaceFirst("/+$", "");
  }

  private static ConnectionPool newPool() {
    return new ConnectionPool(IN_FLIGHT, IDLE.toSeconds(), TimeUnit.SECONDS);
  }

  private KubernetesClient open(ConnectionPool connections) {
    var protocol =
        new EventListener() {
          @Override
          public void connectionAcquired(Call call, Connection connection) {
            pinged = connection.protocol() == Protocol.HTTP_2;
          }
        };
    return access.open(http -> http.connectionPool(connections).eventListener(protocol));
  }

  /** Returns a client on the present connections. It is closed when the certificates change. */
  KubernetesClient typedClient() {
    KubernetesClient present = client;
    return present
        .newClient(
            new RequestConfigBuilder(present.getConfiguration().getRequestConfig())
                .withRequestTimeout(Math.toIntExact(timeout.toMillis()))
                .build())
        .adapt(KubernetesClient.class);
  }

  /** Tells whether the connections answer pings. If not, only a late answer shows a dead one. */
  boolean isPinged() {
    return pinged;
  }

  private HttpRequest.Builder request(Cluster.Request request) {
    HttpRequest.Builder http = request(request.path(), request.accept());
    if (request.user().equals(Cluster.Request.NO_ONE)) {
      http = plain(request.path(), request.accept());
    } else if (!request.user().isEmpty()) {
      http.setHeader("Impersonate-User", request.user());
    }
    return request.body().isEmpty()
        ? http
        : http.method(request.method(), request.contentType(), request.body());
  }

  HttpRequest.Builder request(String path, String accept) {
    return user.isEmpty()
        ? plain(path, accept)
        : plain(path, accept).setHeader("Impersonate-User", user);
  }

  private HttpRequest.Builder plain(String path, String accept) {
    return client
        .getHttpClient()
        .newHttpRequestBuilder()
        .uri(base + path)
        .setHeader("Accept", accept);
  }

  /** Returns the answer to a request, whatever its status, once a permit is free. */
  HttpResponse<byte[]> send(Cluster.Request request) {
    breaker.check();
    Threads.acquire(permits);
    try {
      return sendNow(request);
    } finally {
      permits.release();
    }
  }

  /** Does the same without a permit, for a caller that limits itself. */
  HttpResponse<byte[]> sendNow(Cluster.Request request) {
    breaker.check();
    try {
      HttpResponse<byte[]> response = exchange(request(request), timeout, access.isRemote());
      if (response.code() == 401 || (access.isRemote() && response.code() >= 502)) {
        // The client's certificate may have been renewed, or a gateway may have lost its server.
        breaker.suspect();
      }
      return response;
    } catch (ApiException e) {
      breaker.suspect();
      throw e;
    }
  }

  private HttpResponse<byte[]> exchange(
      HttpRequest.Builder request, Duration limit, boolean impatient) {
    HttpRequest built = request.timeout(limit.toMillis(), TimeUnit.MILLISECONDS).build();
    return await(
        () -> {
          CompletableFuture<HttpResponse<byte[]>> answer =
              client.getHttpClient().sendAsync(built, byte[].class);
          if (impatient) {
            attend(answer, limit);
          }
          return answer;
        },
        limit);
  }

  /**
   * Has the server probed while an answer is late, and gives up if it is found dead. A frozen
   * server would else hold its sources until the request's own time is over.
   */
  private void attend(CompletableFuture<?> answer, Duration limit) {
    try {
      for (long waited = 0; !Threads.await(answer, LATE); waited += LATE.toMillis()) {
        breaker.check();
        if (waited >= limit.toMillis()) {
          throw Replies.noAnswer(base, new TimeoutException());
        }
        breaker.suspect();
      }
    } catch (ApiException | CancellationException e) {
      answer.cancel(true);
      throw e;
    }
  }

  /**
   * Reads a long answer to its end. The next chunk is read only when the last one has been handled.
   *
   * @param limit an answer that has not ended by then counts as broken
   * @param opened runs once the server has accepted the request
   * @param lines runs on another thread; an {@link ApiException} from it ends the answer
   */
  void stream(
      HttpRequest.Builder request, Duration limit, Runnable opened, Consumer<byte[]> lines) {
    breaker.check();
    HttpRequest built =
        request.forStreaming().timeout(limit.toMillis(), TimeUnit.MILLISECONDS).build();
    var refusal = new ByteArrayOutputStream();
    var reader =
        new AtomicReference<Consumer<ByteBuffer>>(
            chunk -> refusal.writeBytes(BufferUtil.toArray(chunk)));
    AsyncBody.Consumer<List<ByteBuffer>> chunks =
        (buffers, body) -> {
          buffers.forEach(reader.get());
          body.consume();
        };
    try {
      HttpResponse<AsyncBody> response =
          await(() -> client.getHttpClient().consumeBytes(built, chunks), timeout);
      try {
        if (response.isSuccessful()) {
          reader.set(new Lines(lines)::accept);
          opened.run();
        }
        response.body().consume();
        await(response.body()::done, limit);
      } finally {
        abandon(response.body());
      }
      if (!response.isSuccessful()) {
        throw Replies.refusal(response.code(), refusal.toByteArray());
      }
    } catch (ApiException e) {
      if (e.is(Refusal.NoAnswer.class)
          || (access.isRemote()
              && (e.is(Refusal.Unavailable.class) || e.is(Refusal.Unauthenticated.class)))) {
        breaker.suspect();
      }
      throw e;
    }
  }

  private static void abandon(AsyncBody body) {
    try {
      if (!body.done().isDone() || body.done().isCancelled()) {
        body.cancel();
      }
    } catch (RejectedExecutionException _) {
      // The client was closed first, and has stopped its readers.
    }
  }

  private <T> T await(Supplier<CompletableFuture<T>> start, Duration limit) {
    CompletableFuture<T> answer;
    try {
      answer = start.get();
    } catch (KubernetesClientException e) {
      // The client has just been replaced.
      throw Replies.noAnswer(base, e);
    }
    try {
      return answer.get(limit.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      answer.cancel(true);
      throw Threads.cancelled();
    } catch (ExecutionException e) {
      throw e.getCause() instanceof ApiException refused
          ? refused
          : Replies.noAnswer(base, e.getCause() == null ? e : e.getCause());
    } catch (TimeoutException | CancellationException e) {
      answer.cancel(true);
      throw Replies.noAnswer(base, e);
    }
  }

  private void probe() {
    reconnect();
    var _ = exchange(plain("/version", "application/json"), PROBE_TIMEOUT, false);
  }

  /** Drops the idle connections, which may be dead too, and takes up renewed certificates. */
  synchronized void reconnect() {
    pool.evictAll();
    access.reload();
    if (client.getHttpClient().isClosed() || certificates.equals(access.certificates())) {
      return;
    }
    certificates = access.certificates();
    try {
      KubernetesClient old = client;
      ConnectionPool connections = newPool();
      client = open(connections);
      pool = connections;
      old.close();
      LOG.info("the certificates for the API server have changed, and connecting again");
    } catch (KubernetesClientException e) {
      LOG.warn("the certificates for the API server have changed, and cannot be read");
    }
  }

  @Override
  public synchronized void close() {
    breaker.close();
    client.close();
  }
}
