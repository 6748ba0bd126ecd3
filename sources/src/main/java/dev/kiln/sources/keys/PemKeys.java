package dev.kiln.sources.keys;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kiln.sources.fetch.SourceException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.util.ArrayList;
import java.util.List;
import org.apache.sshd.common.NamedResource;
import org.apache.sshd.common.config.keys.FilePasswordProvider;
import org.apache.sshd.common.util.security.SecurityUtils;

/** Private keys in the forms that OpenSSH and OpenSSL write. */
public final class PemKeys {
  private PemKeys() {}

  /** Returns at least one key. */
  public static List<KeyPair> read(String name, String pem, String passphrase) {
    List<KeyPair> keys = new ArrayList<>();
    try {
      Iterable<KeyPair> found =
          SecurityUtils.loadKeyPairIdentities(
              null,
              NamedResource.ofName(name),
              new ByteArrayInputStream(pem.getBytes(UTF_8)),
              FilePasswordProvider.of(passphrase));
      if (found != null) {
        found.forEach(keys::add);
      }
    } catch (IOException | GeneralSecurityException | RuntimeException e) {
      // The parser's message may quote the key.
    }
    if (keys.isEmpty()) {
      String doubt = name.equals("identity") ? "`password` is not its passphrase" : "is encrypted";
      throw SourceException.invalid(
          "the Secret's `" + name + "` is not a private key, or " + doubt);
    }
    return keys;
  }
}
