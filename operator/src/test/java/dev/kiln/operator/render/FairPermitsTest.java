package dev.kiln.operator.render;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.operator.render.FairPermits.Ticket;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class FairPermitsTest {
  private static List<Ticket> request(FairPermits permits, String... tenants) {
    return Stream.of(tenants).map(permits::request).toList();
  }

  @Test
  void tenantsTakeTurnsHoweverManyRequestsEachHasMade() {
    List<Ticket> tickets = request(new FairPermits(1, 1), "a", "a", "a", "a", "b", "b", "c");
    List<Ticket> open = new ArrayList<>(tickets);
    List<Integer> order = new ArrayList<>();
    while (!open.isEmpty()) {
      List<Ticket> granted = open.stream().filter(Ticket::isGranted).toList();
      assertThat(granted).hasSize(1);
      order.add(tickets.indexOf(granted.getFirst()));
      open.remove(granted.getFirst());
      granted.getFirst().close();
    }
    assertThat(order).containsExactly(0, 4, 6, 1, 5, 2, 3);
  }

  @Test
  void aTenantAtItsMostLeavesAPermitForAnother() {
    assertThat(request(new FairPermits(3, 2), "a", "a", "a", "b"))
        .map(Ticket::isGranted)
        .containsExactly(true, true, false, true);
  }

  @Test
  void aFreePermitGoesToTheTenantThatHoldsTheFewest() {
    List<Ticket> tickets = request(new FairPermits(2, 2), "a", "b", "a", "c");
    tickets.get(1).close();
    assertThat(tickets.subList(2, 4)).map(Ticket::isGranted).containsExactly(false, true);
  }

  @Test
  void aRequestThatIsGivenUpNeitherTakesNorAddsAPermit() {
    List<Ticket> tickets = request(new FairPermits(1, 1), "a", "b", "c");
    tickets.get(1).close();
    assertThat(tickets.get(2).isGranted()).isFalse();
    tickets.get(0).close();
    assertThat(tickets.get(2).isGranted()).isTrue();
  }
}
