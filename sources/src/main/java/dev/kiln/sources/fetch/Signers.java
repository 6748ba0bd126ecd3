package dev.kiln.sources.fetch;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * The public keys of those who may sign a revision.
 *
 * @param openPgp the text of each {@code *.asc}, by its name
 * @param ssh the text of each {@code *.sshpub}, by its name
 * @param origin where the keys are kept, for messages
 */
public record Signers(
    SortedMap<String, String> openPgp, SortedMap<String, String> ssh, String origin) {

  /** Reads a Secret, and leaves out the keys with other names. */
  public static Signers of(String origin, Map<String, byte[]> data) {
    var signers = new Signers(texts(data, ".asc"), texts(data, ".sshpub"), origin);
    if (signers.openPgp.isEmpty() && signers.ssh.isEmpty()) {
      throw new SourceException(
          SourceException.Kind.UNVERIFIED,
          origin + " has no key whose name ends in .asc (OpenPGP) or .sshpub (SSH)");
    }
    return signers;
  }

  private static SortedMap<String, String> texts(Map<String, byte[]> data, String ending) {
    SortedMap<String, String> texts = new TreeMap<>();
    data.forEach((name, bytes) -> {
      if (name.endsWith(ending)) {
        texts.put(name, text(bytes));
      }
    });
    return texts;
  }

  /** The {@code >} of Windows PowerShell writes UTF-16. */
  private static String text(byte[] file) {
    boolean wide = file.length > 1 && file[0] == (byte) 0xFF && file[1] == (byte) 0xFE;
    return new String(file, wide ? UTF_16 : UTF_8).replace("\uFEFF", "");
  }

  /** Returns a text that differs between any two sets of signers. */
  public String fingerprint() {
    return Digests.key(
        Stream.concat(
                Stream.of(origin),
                Stream.concat(openPgp.entrySet().stream(), ssh.entrySet().stream())
                    .flatMap(file -> Stream.of(file.getKey(), file.getValue())))
            .toArray(String[]::new));
  }

  /** Returns the failure for a file that is not what its name says. It quotes none of it. */
  public SourceException unreadable(String file, String why) {
    return new SourceException(
        SourceException.Kind.UNVERIFIED, "`%s` of %s %s".formatted(file, origin, why));
  }

  @Override
  public String toString() {
    return "the keys of " + origin;
  }
}
