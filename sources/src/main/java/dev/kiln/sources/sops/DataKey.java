package dev.kiln.sources.sops;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Recovers the key that a file's values are encrypted with. */
final class DataKey {
  private static final int LENGTH = 32;
  private static final int MAX_GROUPS = 255;
  private static final int MOST_NAMED = 10;
  private static final Map<String, String> OTHER_KINDS =
      new TreeMap<>(
          Map.of(
              "pgp", "PGP",
              "kms", "AWS KMS",
              "gcp_kms", "GCP KMS",
              "hckms", "Huawei Cloud KMS",
              "azure_kv", "Azure Key Vault",
              "hc_vault", "Vault"));

  private DataKey() {}

  /**
   * With several key groups, each holds a share of the key, and a stated number of them give it.
   */
  static byte[] recover(Metadata metadata, AgeKeys keys) {
    List<Metadata> groups =
        metadata.list("key_groups").isEmpty() ? List.of(metadata) : metadata.list("key_groups");
    if (groups.size() > MAX_GROUPS) {
      throw SopsException.damaged("it has more than " + MAX_GROUPS + " key groups");
    }
    List<byte[]> shares = new ArrayList<>();
    List<Metadata> closed = new ArrayList<>();
    for (Metadata group : groups) {
      group.list("age").stream()
          .filter(entry -> keys.recipients().contains(recipient(entry)))
          .findFirst()
          .ifPresentOrElse(
              entry -> shares.add(keys.open(recipient(entry), entry.text("enc"))),
              () -> closed.add(group));
    }
    boolean shared = groups.size() > 1;
    String threshold = metadata.text("shamir_threshold");
    int needed =
        shared && threshold.matches("[1-9]\\d{0,2}")
            ? Math.min(Integer.parseInt(threshold), groups.size())
            : groups.size();
    if (shares.size() < needed) {
      String count =
          "it needs keys of %d key groups, and those given open %d. Of the others, "
              .formatted(needed, shares.size());
      throw new SopsException((shared ? count : "") + whyClosed(closed, keys));
    } else if (shares.stream().anyMatch(share -> share.length != LENGTH + (shared ? 1 : 0))) {
      throw SopsException.damaged("its data key has the wrong length");
    }
    return shared ? combine(shares) : shares.getFirst();
  }

  private static String recipient(Metadata entry) {
    return entry.text("recipient").strip();
  }

  private static String whyClosed(List<Metadata> groups, AgeKeys keys) {
    List<String> recipients =
        groups.stream()
            .flatMap(group -> group.list("age").stream())
            .map(DataKey::recipient)
            .toList();
    String advice = "Add a recipient whose key Kiln has to .sops.yaml, and run `sops updatekeys`";
    if (!recipients.isEmpty()) {
      return "no key matches: it is encrypted for %s, and the keys given are for %s. %s"
          .formatted(named(recipients), named(keys.recipients()), advice);
    }
    String kinds =
        OTHER_KINDS.entrySet().stream()
            .filter(kind -> groups.stream().anyMatch(group -> !group.list(kind.getKey()).isEmpty()))
            .map(Map.Entry::getValue)
            .collect(joining(" and "));
    if (kinds.isEmpty()) {
      throw SopsException.damaged("its `sops` block lists no key");
    }
    return "it is encrypted only for %s, and Kiln decrypts with age. %s".formatted(kinds, advice);
  }

  private static String named(Collection<String> recipients) {
    return recipients.stream()
            .limit(MOST_NAMED)
            .map(name -> name.length() > 100 ? name.substring(0, 100) + "..." : name)
            .collect(joining(", "))
        + (recipients.size() > MOST_NAMED ? " and others" : "");
  }

  /** Shamir's scheme: interpolates each byte at zero. A share ends in its x coordinate. */
  private static byte[] combine(List<byte[]> shares) {
    byte[] key = new byte[LENGTH];
    for (int i = 0; i < shares.size(); i++) {
      int weight = 1;
      for (int j = 0; j < shares.size(); j++) {
        if (j != i) {
          int x = shares.get(j)[LENGTH] & 0xFF;
          weight = times(weight, times(x, inverse(x ^ (shares.get(i)[LENGTH] & 0xFF))));
        }
      }
      for (int at = 0; at < LENGTH; at++) {
        key[at] ^= (byte) times(shares.get(i)[at] & 0xFF, weight);
      }
    }
    return key;
  }

  /** Multiplies in the field of AES, in constant time. */
  private static int times(int a, int b) {
    int product = 0;
    for (int bit = 7; bit >= 0; bit--) {
      product = (product << 1) ^ ((product >> 7) * 0x11B) ^ (((b >> bit) & 1) * a);
    }
    return product;
  }

  /** The inverse is the 254th power, which is the product of the powers 2, 4, ... 128. */
  private static int inverse(int a) {
    int inverse = 1;
    int power = a;
    for (int i = 0; i < 7; i++) {
      power = times(power, power);
      inverse = times(inverse, power);
    }
    return inverse;
  }
}
