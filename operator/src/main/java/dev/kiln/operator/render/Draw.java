package dev.kiln.operator.render;

import dev.kiln.engine.host.Charts;
import dev.kiln.engine.host.Host;
import dev.kiln.sources.fetch.Digests;
import java.math.BigInteger;
import java.security.SecureRandom;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.HexFormat;
import java.util.Optional;
import java.util.UUID;

/**
 * What the clock and {@code crypto.uuid} give to a run. A program that runs again with the same
 * draw gives the same objects.
 *
 * @param seed is secret, as an id may serve as a password
 * @param basis a digest of all else that the run read, once that is known
 */
public record Draw(long epochMillis, String seed, String basis) {
  private static final SecureRandom RANDOM = new SecureRandom();

  public static Draw now() {
    return new Draw(System.currentTimeMillis(), new BigInteger(256, RANDOM).toString(16), "");
  }

  Draw on(String other) {
    return new Draw(epochMillis, seed, other);
  }

  /** Returns the host of one run, which tells a witness what the program asks of it. */
  Host host(Witness witness, Charts charts) {
    return new Host() {
      private long ids;

      @Override
      public Optional<Charts> charts() {
        witness.ranChart();
        return Optional.of(charts);
      }

      @Override
      public Clock clock() {
        witness.drew();
        return Clock.fixed(Instant.ofEpochMilli(epochMillis), ZoneOffset.UTC);
      }

      @Override
      public UUID uuid() {
        witness.drew();
        String bits = Digests.key(seed, Long.toString(ids++));
        // Six of the bits say that this is a random id, of version 4.
        return new UUID(
            (HexFormat.fromHexDigitsToLong(bits, 0, 16) & ~0xf000L) | 0x4000L,
            (HexFormat.fromHexDigitsToLong(bits, 16, 32) >>> 2) | Long.MIN_VALUE);
      }

      @Override
      public void optionRead(String name) {
        witness.optionRead(name);
      }
    };
  }

  @Override
  public String toString() {
    return "a draw";
  }
}
