package dev.kiln.engine.stdlib.net;

import dev.kiln.engine.eval.Call;
import dev.kiln.engine.eval.NativeModule;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.stdlib.net.Address.Block;
import dev.kiln.engine.value.DictBuilder;
import dev.kiln.engine.value.Display;
import dev.kiln.engine.value.ListBuilder;
import java.math.BigInteger;
import java.util.Map;
import java.util.TreeMap;

/** The members of {@code net} that work on CIDR blocks. */
final class Subnets {
  private Subnets() {}

  static void addTo(NativeModule module) {
    module
        .define("parse_CIDR(cidr: str) -> {str:}", Subnets::parse)
        .define("is_IP_in_CIDR(ip: str, cidr: str) -> bool", Subnets::contains)
        .define(
            "CIDR_subnet(cidr: str, additional_bits: int, net_num: int) -> str", Subnets::subnet)
        .define("CIDR_subnets(cidr: str, additional_bits: [int]) -> [str]", Subnets::subnets)
        .define("CIDR_host(cidr: str, host_num: int) -> str", Subnets::host)
        .define("CIDR_netmask(cidr: str) -> str", Subnets::netmask);
  }

  private static Block block(Call call, int argument) {
    Block block = Block.parse(call.text(argument));
    if (block == null) {
      throw new KclError(Display.brief(call.get(argument)) + " is not a CIDR block");
    }
    return block;
  }

  private static Object parse(Call call) {
    Block block = Block.parse(call.text(0));
    DictBuilder parts = new DictBuilder(call.budget(), 2);
    if (block != null) {
      parts.put("ip", block.first().toString()).put("mask", (long) block.prefix());
    }
    return parts.build(call.site());
  }

  private static Object contains(Call call) {
    Address address = Address.parse(call.text(0));
    if (address == null) {
      throw new KclError(Display.brief(call.get(0)) + " is not an IP address");
    }
    Block block = block(call, 1);
    return block.contains(block.first().isV4() ? address : address.toV6());
  }

  /** Returns the first of the smaller blocks that so many more bits give. */
  private static Block narrowed(Block block, Object more) {
    if (!(more instanceof Long bits) || bits < 0 || bits > block.first().bits() - block.prefix()) {
      throw new KclError("the prefix of " + block + " cannot grow by " + Display.brief(more));
    }
    return new Block(block.first(), block.prefix() + bits.intValue());
  }

  private static Object subnet(Call call) {
    Block block = block(call, 0);
    Block first = narrowed(block, call.get(1));
    Address start = block.at(first.size().multiply(BigInteger.valueOf(call.integer(2))));
    if (!block.contains(start)) {
      throw new KclError(block + " has no subnet number " + call.integer(2) + " of this size");
    }
    return call.result(new Block(start, first.prefix()).toString());
  }

  /** Each subnet takes the first place that is free, so a later one can fill an earlier gap. */
  private static Object subnets(Call call) {
    Block block = block(call, 0);
    TreeMap<BigInteger, BigInteger> taken = new TreeMap<>();
    ListBuilder subnets = new ListBuilder(call.budget());
    for (Object more : call.list(1)) {
      Block shape = narrowed(block, more);
      BigInteger size = shape.size();
      BigInteger offset = BigInteger.ZERO;
      call.budget().work(taken.size() * 8L);
      for (Map.Entry<BigInteger, BigInteger> used : taken.entrySet()) {
        if (used.getKey().compareTo(offset.add(size)) < 0
            && used.getValue().compareTo(offset) > 0) {
          offset = used.getValue().add(size).subtract(BigInteger.ONE).divide(size).multiply(size);
        }
      }
      if (!block.contains(block.at(offset))) {
        throw new KclError(block + " has no room left for a /" + shape.prefix());
      }
      taken.put(offset, offset.add(size));
      subnets.add(call.result(new Block(block.at(offset), shape.prefix()).toString()));
    }
    return subnets.build();
  }

  private static Object host(Call call) {
    Block block = block(call, 0);
    BigInteger number = BigInteger.valueOf(call.integer(1));
    Address host = block.at(number.signum() < 0 ? block.size().add(number) : number);
    if (!block.contains(host)) {
      throw new KclError(block + " has no host number " + number);
    }
    return call.result(host.toString());
  }

  private static Object netmask(Call call) {
    Block block = block(call, 0);
    if (!block.first().isV4()) {
      throw new KclError("only an IPv4 block has a netmask");
    }
    return call.result(
        new Address(BigInteger.ONE.shiftLeft(32).subtract(block.size()), 32).toString());
  }
}
