package dev.kiln.operator.manifest;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import com.fasterxml.jackson.databind.JsonNode;
import java.net.URLEncoder;
import java.util.Base64;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** Takes known secret values out of text, in the spellings that messages give them. */
public final class Redactor {
  public static final Redactor NONE = new Redactor(Set.of());
  public static final String MASK = "***";

  /** A shorter value is taken out only where it stands as a word of its own. */
  private static final int SHORT = 6;

  /** Nothing longer is ever shown, so nothing longer is searched. */
  private static final int MAX_TEXT = 16_384;

  /** A message may cut a value short, so a long run from its start counts as the value. */
  private static final int PREFIX = 16;

  private static final Pattern QUOTED_VALUE =
      Pattern.compile(
          "((?:(?:Invalid|Unsupported|Duplicate) value|Not found): |, got (?=&)|\\[=|[\\[,](?!name=)[\\w-]++=)(?:\"(?:[^\"\\\\]++|\\\\.)*+(?:\"|$)|&.*|-?[0-9]+)");

  private final Set<String> values;

  private Redactor(Set<String> values) {
    this.values = values;
  }

  /** Returns the values of a rendered Secret, as text. */
  public static List<String> valuesOf(JsonNode secret) {
    return secret
        .path("data")
        .valueStream()
        .map(value -> new String(Base64.getMimeDecoder().decode(value.asText()), UTF_8))
        .toList();
  }

  public Redactor with(Collection<String> more) {
    Set<String> all = new HashSet<>(values);
    more.stream().filter(value -> !value.isBlank()).forEach(all::add);
    return all.size() == values.size() ? this : new Redactor(Set.copyOf(all));
  }

  public Redactor with(Redactor other) {
    return with(other.values);
  }

  /**
   * Returns a text with a mask for each value. The values that an API server quotes go too, as a
   * program may have made them from a secret.
   */
  public String redact(String whole) {
    if (values.isEmpty()) {
      return whole;
    }
    String text = whole.substring(0, Math.min(whole.length(), MAX_TEXT + PREFIX));
    BitSet hidden = places(text);
    // The cut may have left too little of a value for it to be known.
    hidden.set(Math.min(text.length(), MAX_TEXT), text.length());
    StringBuilder out = new StringBuilder();
    int at = 0;
    for (int next = hidden.nextSetBit(0); next >= 0; next = hidden.nextSetBit(at)) {
      out.append(text, at, next).append(MASK);
      at = hidden.nextClearBit(next);
    }
    return QUOTED_VALUE.matcher(out.append(text, at, text.length())).replaceAll("$1" + MASK);
  }

  /** Does the same for a text that is no server's, and leaves one that has no value as it is. */
  public String withoutValues(String text) {
    return findsIn(text) ? redact(text) : text;
  }

  /** Tells whether a text of any length has one of the values. */
  public boolean findsIn(String text) {
    return !places(text).isEmpty();
  }

  private BitSet places(String text) {
    BitSet hidden = new BitSet();
    for (String value : values) {
      spellings(value).forEach(spelling -> mark(text, spelling, hidden));
    }
    return hidden;
  }

  private static Set<String> spellings(String value) {
    Set<String> spellings = new HashSet<>();
    spellings.add(value.strip());
    spellings.add(new String(JsonStringEncoder.getInstance().quoteAsString(value.strip())));
    spellings.add(URLEncoder.encode(value, UTF_8));
    spellings.add(Base64.getEncoder().withoutPadding().encodeToString(value.getBytes(UTF_8)));
    value.lines().map(String::strip).filter(line -> line.length() >= SHORT).forEach(spellings::add);
    return spellings;
  }

  private static void mark(String text, String secret, BitSet hidden) {
    int needed = Math.min(secret.length(), PREFIX);
    for (int at = 0; at + needed <= text.length(); at++) {
      if (!text.regionMatches(true, at, secret, 0, needed)) {
        continue;
      }
      int length = needed;
      while (length < secret.length() && text.regionMatches(true, at + length, secret, length, 1)) {
        length++;
      }
      if (length >= SHORT || !(inWord(text, at - 1) || inWord(text, at + length))) {
        hidden.set(at, at + length);
      }
      at += Math.max(0, length - PREFIX);
    }
  }

  private static boolean inWord(String text, int at) {
    return at >= 0 && at < text.length() && Character.isLetterOrDigit(text.charAt(at));
  }
}
