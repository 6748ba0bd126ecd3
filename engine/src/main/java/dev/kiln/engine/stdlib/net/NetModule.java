package dev.kiln.engine.stdlib.net;

import dev.kiln.engine.eval.Call;
import dev.kiln.engine.eval.NativeModule;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.value.Display;
import dev.kiln.engine.value.KclList;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The {@code net} module. Only {@code fqdn} needs the host. */
public final class NetModule {
  private static final String[] NOT_GLOBAL =
      ("0.0.0.0/8 10.0.0.0/8 100.64.0.0/10 127.0.0.0/8 169.254.0.0/16 172.16.0.0/12 192.0.0.0/24"
              + " 192.0.2.0/24 192.168.0.0/16 198.18.0.0/15 198.51.100.0/24 203.0.113.0/24"
              + " 224.0.0.0/3 ::/127 2001:db8::/32 fc00::/7 fe80::/10 ff00::/8")
          .split(" ");

  private NetModule() {}

  public static NativeModule create() {
    NativeModule module =
        new NativeModule("net")
            .define("split_host_port(ip_end_point: str) -> [str]", NetModule::splitHostPort)
            .define("join_host_port(host: str, port: int | str) -> str", NetModule::joinHostPort)
            .define("fqdn(name: str = '') -> str", NetModule::fqdn)
            .define("to_IP4(ip: str) -> str", call -> canonical(call, Address::toV4))
            .define("to_IP6(ip: str) -> str", call -> canonical(call, Address::toV6));
    for (String name : List.of("parse_IP", "to_IP16", "IP_string")) {
      module.define(name + "(ip: str) -> str", call -> canonical(call, address -> address));
    }
    test(module, "is_IP", _ -> true);
    test(module, "is_IPv4", Address::isV4);
    test(module, "is_IPv6", ip -> !ip.isV4());
    test(module, "is_loopback_IP", ip -> ip.isIn("127.0.0.0/8", "::1"));
    test(module, "is_multicast_IP", ip -> ip.isIn("224.0.0.0/4", "ff00::/8"));
    test(module, "is_interface_local_multicast_IP", ip -> hasScope(ip, 1));
    test(module, "is_link_local_multicast_IP", ip -> ip.isIn("224.0.0.0/24") || hasScope(ip, 2));
    test(module, "is_link_local_unicast_IP", ip -> ip.isIn("169.254.0.0/16", "fe80::/10"));
    test(module, "is_global_unicast_IP", ip -> !ip.isIn(NOT_GLOBAL));
    test(module, "is_unspecified_IP", ip -> ip.number().signum() == 0);
    Subnets.addTo(module);
    return module;
  }

  private static void test(NativeModule module, String name, Predicate<Address> test) {
    module.define(
        name + "(ip: str) -> bool",
        call -> {
          Address address = Address.parse(call.text(0));
          return address != null && test.test(address);
        });
  }

  /** Tells whether an address is an IPv6 multicast one with a given scope. */
  private static boolean hasScope(Address address, int scope) {
    return address.isIn("ff00::/8") && (address.number().shiftRight(112).intValue() & 0xF) == scope;
  }

  @FunctionalInterface
  private interface Form {
    @Nullable Address of(Address address);
  }

  private static String canonical(Call call, Form form) {
    Address address = Address.parse(call.text(0));
    return call.result(Objects.toString(address == null ? null : form.of(address), ""));
  }

  private static Object splitHostPort(Call call) {
    String text = call.text(0);
    int colon = text.lastIndexOf(':');
    String host = text.substring(0, Math.max(0, colon));
    boolean bracketed = host.startsWith("[") && host.endsWith("]");
    String bare = bracketed ? host.substring(1, host.length() - 1) : host;
    String rest = bare + text.substring(colon + 1);
    if (colon < 0
        || rest.contains("[")
        || rest.contains("]")
        || (!bracketed && host.contains(":"))) {
      throw new KclError(Display.brief(text) + " is neither `host:port` nor `[host]:port`");
    }
    return KclList.of(call.budget(), call.result(bare), call.result(text.substring(colon + 1)));
  }

  private static Object joinHostPort(Call call) {
    String host = call.text(0);
    String port = call.get(1) instanceof Long number ? number.toString() : call.text(1);
    return call.result((host.contains(":") ? "[" + host + "]" : host) + ":" + port);
  }

  private static Object fqdn(Call call) {
    return call.run().environment().host().qualifiedName(call.text(0)).orElse(call.text(0));
  }
}
