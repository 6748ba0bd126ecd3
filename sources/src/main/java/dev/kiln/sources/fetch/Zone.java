package dev.kiln.sources.fetch;

import java.net.InetAddress;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** Where an IP address leads. An IPv6 address that carries an IPv4 one leads where that does. */
public enum Zone {
  /** Link-local, or another address at which a cloud serves an instance's credentials. */
  METADATA,
  /** Loopback, or any other address that the internet does not route to. */
  PRIVATE,
  PUBLIC;

  private static final List<Range> METADATA_RANGES =
      ranges(
          "169.254.0.0/16",
          "fe80::/10",
          "100.100.100.200/32", // Alibaba Cloud
          "168.63.129.16/32", // Azure's WireServer
          "192.0.0.192/32", // Oracle Cloud Classic
          "fd00:ec2::/32", // AWS, with EKS Pod Identity
          "fd20:ce::254/128", // Google Cloud
          "fd00:c1::a9fe:a9fe/128", // Oracle Cloud
          "fd00:a9fe:a9fe::1/128", // Akamai
          "fd00:42::42/128"); // Scaleway

  private static final List<Range> PRIVATE_RANGES =
      ranges(
          "0.0.0.0/8",
          "10.0.0.0/8",
          "100.64.0.0/10",
          "127.0.0.0/8",
          "172.16.0.0/12",
          "192.0.0.0/24",
          "192.168.0.0/16",
          "198.18.0.0/15",
          "224.0.0.0/3",
          "64:ff9b:1::/48",
          "fc00::/7",
          "fec0::/10",
          "ff00::/8");

  /** Compatible, mapped, translated, and NAT64's well-known prefix. */
  private static final List<Range> ENDS_IN_IPV4 =
      Stream.concat(
              ranges("::/96", "::ffff:0:0:0/96", "64:ff9b::/96").stream(),
              Stream.of(
                  new Range(new byte[] {0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -1, -1, 0, 0, 0, 0}, 96)))
          .toList();

  private static final Range SIX_TO_FOUR = range("2002::/16");
  private static final Range LOCAL_NAT64 = range("64:ff9b:1::/48");

  /** The bytes that hold the IPv4 address after a prefix of 48, 56, 64 and 96 bits: RFC 6052. */
  private static final int[][] NAT64_LAYOUTS = {
    {6, 7, 9, 10}, {7, 9, 10, 11}, {9, 10, 11, 12}, {12, 13, 14, 15}
  };

  public static Zone of(InetAddress address) {
    return of(address.getAddress());
  }

  private static Zone of(byte[] address) {
    if (within(ENDS_IN_IPV4, address)) {
      return of(pick(address, 12, 13, 14, 15));
    }
    if (SIX_TO_FOUR.contains(address)) {
      return of(pick(address, 2, 3, 4, 5));
    }
    boolean translated =
        LOCAL_NAT64.contains(address)
            && Arrays.stream(NAT64_LAYOUTS).anyMatch(at -> of(pick(address, at)) == METADATA);
    if (translated || within(METADATA_RANGES, address)) {
      return METADATA;
    }
    return within(PRIVATE_RANGES, address) ? PRIVATE : PUBLIC;
  }

  private static byte[] pick(byte[] address, int... at) {
    return new byte[] {address[at[0]], address[at[1]], address[at[2]], address[at[3]]};
  }

  private static boolean within(List<Range> ranges, byte[] address) {
    return ranges.stream().anyMatch(range -> range.contains(address));
  }

  private static List<Range> ranges(String... texts) {
    return Arrays.stream(texts).map(Zone::range).toList();
  }

  private static Range range(String text) {
    String[] parts = text.split("/", 2);
    return new Range(InetAddress.ofLiteral(parts[0]).getAddress(), Integer.parseInt(parts[1]));
  }
}
