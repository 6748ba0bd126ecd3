package dev.kiln.cli.mod;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.kiln.engine.tree.Blob;
import java.util.Base64;
import java.util.regex.Pattern;

/** Recognises private keys by their content, whatever the file is called. */
final class PrivateKeys {
  /** PEM and its kin, PuTTY and age. A header with no key after it is only a mention. */
  private static final Pattern TEXT =
      Pattern.compile(
          "-----BEGIN [A-Z0-9 ]{0,20}PRIVATE KEY( BLOCK)?-----((?!-----)[\\s\\S]){0,300}?[A-Za-z0-9+/]{40}"
              + "|PuTTY-User-Key-File-\\d: [\\s\\S]{0,4000}?Private-Lines: \\d"
              + "|AGE-SECRET-KEY-1[0-9A-Z]{58}");

  /** The start of PKCS #1 or #8, or SEC 1, in DER; or a key bag in a PKCS #12 file. */
  private static final Pattern BINARY =
      Pattern.compile(
          "(?s)\\x30([\\x00-\\x7f]|\\x81.|\\x82..)\\x02\\x01"
              + "(\\x00\\x30.\\x06|\\x00\\x02\\x82|\\x01\\x04[\\x20\\x30\\x42]"
              + "|\\x03.*\\x2a\\x86\\x48\\x86\\xf7\\x0d\\x01\\x0c\\x0a\\x01[\\x01\\x02])");

  /** PEM in base64, as a Secret's manifest and a kubeconfig hold it. */
  private static final Pattern ENCODED = Pattern.compile("LS0tLS1CRUdJTi[A-Za-z0-9+/]{2,}");

  private PrivateKeys() {}

  static boolean areIn(Blob file) {
    String bytes = new String(file.bytes(), ISO_8859_1);
    return TEXT.matcher(bytes).find()
        || BINARY.matcher(bytes).lookingAt()
        || ENCODED
            .matcher(bytes)
            .results()
            .anyMatch(run -> TEXT.matcher(decode(run.group())).find());
  }

  private static String decode(String base64) {
    String whole = base64.substring(0, base64.length() / 4 * 4);
    return new String(Base64.getDecoder().decode(whole), ISO_8859_1);
  }
}
