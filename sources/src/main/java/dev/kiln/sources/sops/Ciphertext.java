package dev.kiln.sources.sops;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.GeneralSecurityException;
import java.security.ProviderException;
import java.util.Base64;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/** One encrypted value, with its parts in base64. */
record Ciphertext(String data, String iv, String tag, String type) {
  static final String START = "ENC[AES256_GCM,";

  private static final Pattern FORM =
      Pattern.compile(
          "ENC\\[AES256_GCM,data:([\\w+/=]*+),iv:([\\w+/=]++),tag:([\\w+/=]++),type:(\\w++)]");

  static Optional<Ciphertext> parse(String text) {
    Matcher parts = FORM.matcher(text.strip());
    return parts.matches()
        ? Optional.of(
            new Ciphertext(parts.group(1), parts.group(2), parts.group(3), parts.group(4)))
        : Optional.empty();
  }

  /** Tells whether a text starts as an encrypted value does, or has a whole one anywhere. */
  static boolean isIn(String text) {
    return text.startsWith(START + "data:") || (text.contains(START) && FORM.matcher(text).find());
  }

  /** Returns the plain bytes, or nothing if this was not encrypted with the key for the place. */
  Optional<byte[]> open(byte[] key, String place) {
    Base64.Decoder base64 = Base64.getDecoder();
    try {
      Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
      cipher.init(
          Cipher.DECRYPT_MODE,
          new SecretKeySpec(key, "AES"),
          new GCMParameterSpec(128, base64.decode(iv)));
      cipher.updateAAD(place.getBytes(UTF_8));
      // In decryption, GCM gives nothing before it has checked the tag.
      cipher.update(base64.decode(data));
      return Optional.of(cipher.doFinal(base64.decode(tag)));
    } catch (GeneralSecurityException | IllegalArgumentException | ProviderException _) {
      return Optional.empty();
    }
  }
}
