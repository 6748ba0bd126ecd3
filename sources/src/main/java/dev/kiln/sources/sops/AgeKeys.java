package dev.kiln.sources.sops;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.exceptionfactory.jagged.RecipientStanzaReader;
import com.exceptionfactory.jagged.bech32.Bech32;
import com.exceptionfactory.jagged.framework.armor.ArmoredDecryptingChannelFactory;
import com.exceptionfactory.jagged.x25519.X25519RecipientStanzaReaderFactory;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.bouncycastle.math.ec.rfc7748.X25519;

/** Identities of age, which are private keys. */
public final class AgeKeys {
  /** The environment variable that holds keys. */
  public static final String KEY = "SOPS_AGE_KEY";

  /** The environment variable that names a file of keys. */
  public static final String KEY_FILE = "SOPS_AGE_KEY_FILE";

  private static final String PREFIX = "AGE-SECRET-KEY-1";
  private static final int MAX_KEYS = 1000;
  private static final int MAX_FILE = 1 << 20;

  /** What age makes of a data key for one recipient is a tenth of this. */
  private static final int MAX_MESSAGE = 4096;

  private final Map<String, RecipientStanzaReader> byRecipient = new LinkedHashMap<>();

  private AgeKeys() {}

  /**
   * Reads files as {@code age-keygen} writes them. The identities of plugins and post-quantum ones
   * are passed over.
   *
   * @param textsByName each file's content, by what a message should call it
   * @throws SopsException if a line is not a key, or there is no key at all
   */
  public static AgeKeys parse(Map<String, String> textsByName) {
    var keys = new AgeKeys();
    Map<String, String> sorted = new TreeMap<>(textsByName);
    sorted.forEach((name, text) -> {
      List<String> lines = text.replace("\uFEFF", "").lines().toList();
      for (int i = 0; i < lines.size(); i++) {
        for (String word : lines.get(i).split("#", 2)[0].split("\\s+", -1)) {
          if (!word.isEmpty() && !word.matches("AGE-(PLUGIN|SECRET-KEY-PQ)-.*")) {
            keys.add(word, name + ", line " + (i + 1));
          }
        }
      }
    });
    if (keys.byRecipient.isEmpty()) {
      throw new SopsException(
          "there is no age key%s. Kiln needs a line that starts with %s, as `age-keygen` writes it"
              .formatted(
                  sorted.isEmpty() ? "" : " in " + String.join(" or ", sorted.keySet()), PREFIX));
    }
    return keys;
  }

  /** Reads the keys of both variables. A relative file name starts at {@code directory}. */
  static AgeKeys fromEnvironment(Map<String, String> environment, Path directory) {
    Map<String, String> texts = new TreeMap<>();
    if (!environment.getOrDefault(KEY, "").isEmpty()) {
      texts.put(KEY, environment.getOrDefault(KEY, ""));
    }
    String file = environment.getOrDefault(KEY_FILE, "");
    if (file.contains("AGE-SECRET-KEY-")) {
      throw new SopsException(
          KEY_FILE + " holds a key, not a file's name. Set " + KEY + " instead");
    } else if (!file.isEmpty()) {
      String name = file + " (" + KEY_FILE + ")";
      try (InputStream in = Files.newInputStream(directory.resolve(file))) {
        texts.put(name, Text.of(in.readNBytes(MAX_FILE)));
      } catch (NoSuchFileException _) {
        throw new SopsException(name + " does not exist");
      } catch (IOException | InvalidPathException _) {
        throw new SopsException(name + " is not a file that you may read");
      }
    }
    return parse(texts);
  }

  private void add(String key, String place) {
    if (!key.startsWith(PREFIX)) {
      throw new SopsException(
          "%s: this is %s. Kiln needs the line that starts with %s, as `age-keygen` writes it"
              .formatted(
                  place, key.startsWith("age1") ? "a public key" : "not an age key", PREFIX));
    } else if (byRecipient.size() == MAX_KEYS) {
      throw new SopsException(place + ": there are more keys than the limit of " + MAX_KEYS);
    }
    try {
      RecipientStanzaReader reader =
          X25519RecipientStanzaReaderFactory.newRecipientStanzaReader(key);
      byte[] point = new byte[X25519.POINT_SIZE];
      X25519.generatePublicKey(Bech32.getDecoder().decode(key).getData(), 0, point, 0);
      byRecipient.put(Bech32.getEncoder().encode("age", point).toString(), reader);
    } catch (GeneralSecurityException | RuntimeException _) {
      // The library's message may quote the key.
      throw new SopsException(place + ": this age key is cut short or mistyped. Copy it again");
    }
  }

  /** Returns the public keys. */
  Set<String> recipients() {
    return byRecipient.keySet();
  }

  /** Decrypts an armored message for one of the {@link #recipients}. */
  byte[] open(String recipient, String message) {
    RecipientStanzaReader reader = byRecipient.get(recipient);
    if (reader != null && message.length() <= MAX_MESSAGE) {
      var armored = new ByteArrayInputStream((message.strip() + "\n").getBytes(UTF_8));
      try (InputStream plain =
          Channels.newInputStream(
              new ArmoredDecryptingChannelFactory()
                  .newDecryptingChannel(Channels.newChannel(armored), List.of(reader)))) {
        return plain.readAllBytes();
      } catch (GeneralSecurityException | IOException | RuntimeException _) {
        // It gets the message below.
      }
    }
    throw SopsException.damaged("its data key for " + recipient + " cannot be read");
  }
}
