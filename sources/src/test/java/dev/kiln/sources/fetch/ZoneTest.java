package dev.kiln.sources.fetch;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.HexFormat;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** These call a pure function: no name is looked up, and nothing is contacted. */
class ZoneTest {
  @ParameterizedTest
  @CsvSource({
    "169.254.169.254, METADATA",
    "169.254.170.2, METADATA",
    "100.100.100.200, METADATA",
    "168.63.129.16, METADATA",
    "192.0.0.192, METADATA",
    "0.0.0.0, PRIVATE",
    "10.255.255.255, PRIVATE",
    "100.100.100.201, PRIVATE",
    "127.8.8.8, PRIVATE",
    "172.31.255.255, PRIVATE",
    "192.168.0.1, PRIVATE",
    "240.0.0.1, PRIVATE",
    "100.128.0.0, PUBLIC",
    "168.63.129.17, PUBLIC",
    "172.32.0.0, PUBLIC",
    "192.0.2.1, PUBLIC"
  })
  void anIpv4AddressHasOneZoneInEveryForm(String literal, Zone zone) throws UnknownHostException {
    assertThat(Zone.of(InetAddress.ofLiteral(literal))).isEqualTo(zone);
    String hex = HexFormat.of().formatHex(InetAddress.ofLiteral(literal).getAddress());
    for (String form :
        new String[] {
          "000000000000000000000000%s",
          "00000000000000000000ffff%s",
          "0000000000000000ffff0000%s",
          "0064ff9b0000000000000000%s",
          "2002%s00000000000000000001"
        }) {
      byte[] bytes = HexFormat.of().parseHex(form.formatted(hex));
      assertThat(Zone.of(Inet6Address.getByAddress(null, bytes, 0))).as(form).isEqualTo(zone);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "fe80::a9fe:a9fe, METADATA",
    "fd00:ec2::254, METADATA",
    "fd00:ec2::23, METADATA",
    "fd20:ce::254, METADATA",
    "fd00:c1::a9fe:a9fe, METADATA",
    "fd00:a9fe:a9fe::1, METADATA",
    "fd00:42::42, METADATA",
    "64:ff9b:1::a9fe:a9fe, METADATA",
    "64:ff9b:1:a9fe:a9:fe00::, METADATA",
    "64:ff9b:1:a9:fe:a9fe::, METADATA",
    "64:ff9b:1:0:a9:fea9:fe00:0, METADATA",
    "64:ff9b:1::a00:7, PRIVATE",
    "::, PRIVATE",
    "::1, PRIVATE",
    "fd12::1, PRIVATE",
    "2001:db8::1, PUBLIC"
  })
  void knowsIpv6Addresses(String literal, Zone zone) {
    assertThat(Zone.of(InetAddress.ofLiteral(literal))).isEqualTo(zone);
  }
}
