package dev.kiln.sources.fetch;

import java.math.BigInteger;

/** A range of IP addresses: those that share their first bits with {@code start}. */
@SuppressWarnings("ArrayRecordComponent")
public record Range(byte[] start, int bits) {
  public boolean contains(byte[] address) {
    int rest = 8 * start.length - bits;
    return address.length == start.length
        && new BigInteger(1, address).xor(new BigInteger(1, start)).shiftRight(rest).signum() == 0;
  }
}
