package dev.kiln.operator.render;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;

/**
 * A semaphore whose queue is of tenants, so that a tenant gains nothing by asking many times. A
 * free permit goes to the waiting tenant that holds the fewest, and among equals to the one whose
 * last turn is the longest ago. One tenant's requests are served in their order.
 */
final class FairPermits {
  private static final class Tenant {
    final Deque<Ticket> waiting = new ArrayDeque<>();
    int held;
  }

  /** A place in the queue, and then a permit. Closing it gives up either. */
  final class Ticket implements AutoCloseable {
    private final String tenant;
    private final CountDownLatch granted = new CountDownLatch(1);

    private Ticket(String tenant) {
      this.tenant = tenant;
    }

    boolean isGranted() {
      return granted.getCount() == 0;
    }

    void await() throws InterruptedException {
      granted.await();
    }

    @Override
    public void close() {
      giveUp(this);
    }
  }

  /** The tenants that hold or want a permit, in the order of their turns. */
  private final LinkedHashMap<String, Tenant> tenants = new LinkedHashMap<>();

  private final int mostForOneTenant;
  private int free;

  FairPermits(int permits, int mostForOneTenant) {
    free = permits;
    this.mostForOneTenant = mostForOneTenant;
  }

  synchronized Ticket request(String tenant) {
    var ticket = new Ticket(tenant);
    tenants.computeIfAbsent(tenant, _ -> new Tenant()).waiting.add(ticket);
    grant();
    return ticket;
  }

  private synchronized void giveUp(Ticket ticket) {
    Tenant tenant = requireNonNull(tenants.get(ticket.tenant));
    if (ticket.isGranted()) {
      tenant.held--;
      free++;
      tenants.putLast(ticket.tenant, tenant);
    } else {
      tenant.waiting.remove(ticket);
    }
    if (tenant.held == 0 && tenant.waiting.isEmpty()) {
      tenants.remove(ticket.tenant);
    }
    grant();
  }

  /** A request or a release makes at most one more grant possible. */
  private void grant() {
    Tenant next = free == 0 ? null : next();
    if (next != null) {
      free--;
      next.held++;
      next.waiting.remove().granted.countDown();
    }
  }

  private @Nullable Tenant next() {
    Tenant next = null;
    for (Tenant tenant : tenants.values()) {
      if (!tenant.waiting.isEmpty()
          && tenant.held < (next == null ? mostForOneTenant : next.held)) {
        next = tenant;
      }
    }
    return next;
  }
}
