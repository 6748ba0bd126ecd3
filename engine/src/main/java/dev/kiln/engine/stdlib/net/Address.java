package dev.kiln.engine.stdlib.net;

import static java.util.Objects.requireNonNull;

import java.math.BigInteger;
import java.net.Inet6Address;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An IP address, as a number of 32 or 128 bits. Nothing here asks a name server. */
record Address(BigInteger number, int bits) {
  private static final String OCTET = "(25[0-5]|2[0-4][0-9]|1[0-9][0-9]|[1-9]?[0-9])";
  private static final Pattern V4 = Pattern.compile(OCTET + ("\\." + OCTET).repeat(3));
  private static final Pattern V6 = Pattern.compile("[0-9a-fA-F:.]{2,45}");
  private static final BigInteger MAPPED = BigInteger.valueOf(0xFFFF);

  static @Nullable Address parse(String text) {
    if (V4.matcher(text).matches()) {
      long number = 0;
      for (String octet : text.split("\\.", -1)) {
        number = number * 256 + Integer.parseInt(octet);
      }
      return new Address(BigInteger.valueOf(number), 32);
    }
    if (!text.contains(":") || !V6.matcher(text).matches()) {
      return null;
    }
    try {
      byte[] bytes = Inet6Address.ofLiteral(text).getAddress();
      return new Address(new BigInteger(1, bytes), bytes.length * 8).toV6();
    } catch (IllegalArgumentException _) {
      return null;
    }
  }

  boolean isV4() {
    return bits == 32;
  }

  Address toV6() {
    return isV4() ? new Address(MAPPED.shiftLeft(32).or(number), 128) : this;
  }

  /** Returns the IPv4 address that this one is, or holds in its last 32 bits with no other. */
  @Nullable Address toV4() {
    BigInteger high = number.shiftRight(32);
    return high.signum() == 0 || high.equals(MAPPED)
        ? new Address(BigInteger.valueOf(number.longValue() & 0xFFFFFFFFL), 32)
        : null;
  }

  /** Tells whether the address is in one of some blocks, such as {@code 10.0.0.0/8}. */
  boolean isIn(String... blocks) {
    return Stream.of(blocks).anyMatch(block -> requireNonNull(Block.parse(block)).contains(this));
  }

  @Override
  public String toString() {
    if (isV4()) {
      return IntStream.of(24, 16, 8, 0)
          .mapToObj(shift -> Long.toString((number.longValue() >> shift) & 0xFF))
          .collect(Collectors.joining("."));
    }
    if (number.shiftRight(32).equals(MAPPED)) {
      return "::ffff:" + toV4();
    }
    String text =
        IntStream.range(0, 8)
            .mapToObj(i -> Integer.toHexString(number.shiftRight(112 - 16 * i).intValue() & 0xFFFF))
            .collect(Collectors.joining(":", ":", ":"));
    for (int zeros = 8; zeros > 1 && !text.contains("::"); zeros--) {
      text = text.replaceFirst(":0".repeat(zeros) + ":", "::");
    }
    return text.substring(
        text.startsWith("::") ? 0 : 1, text.length() - (text.endsWith("::") ? 0 : 1));
  }

  /** A block of addresses. Its first address has no bits set past the prefix. */
  record Block(Address first, int prefix) {
    static @Nullable Block parse(String text) {
      int slash = text.indexOf('/');
      String length = text.substring(slash + 1);
      Address first = Address.parse(slash < 0 ? text : text.substring(0, slash));
      if (first == null || (slash >= 0 && !length.matches("[0-9]{1,3}"))) {
        return null;
      }
      Block block = new Block(first, slash < 0 ? first.bits : Integer.parseInt(length));
      return block.prefix <= first.bits && first.number.mod(block.size()).signum() == 0
          ? block
          : null;
    }

    BigInteger size() {
      return BigInteger.ONE.shiftLeft(first.bits - prefix);
    }

    Address at(BigInteger offset) {
      return new Address(first.number.add(offset), first.bits);
    }

    boolean contains(Address address) {
      BigInteger offset = address.number.subtract(first.number);
      return address.bits == first.bits && offset.signum() >= 0 && offset.compareTo(size()) < 0;
    }

    @Override
    public String toString() {
      return first + "/" + prefix;
    }
  }
}
