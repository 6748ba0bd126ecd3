package dev.kiln.engine.format;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.value.DictBuilder;
import dev.kiln.engine.value.Op;
import dev.kiln.engine.value.Values;
import java.math.BigInteger;

/** The rules that YAML and JSON share: decoding loses no value in silence. */
final class Decoded {
  /** What an entry takes for an operator and a place of its own. */
  static final int PLACE_BYTES = 64;

  private Decoded() {}

  /** Adds an entry. A key may come twice only with the same value. */
  static void put(DictBuilder dict, String key, Object value, Budget budget) {
    int known = dict.indexOf(key);
    if (known < 0) {
      dict.add(key, value, Op.ofDecoded(value));
    } else if (!Values.equal(dict.value(known), value, budget)) {
      throw new KclError("the key `" + key + "` comes twice, with different values")
          .hint("keep one of the two");
    }
  }

  static long integer(BigInteger number) {
    if (number.bitLength() >= Long.SIZE) {
      throw new KclError("an integer has more than 64 bits, and would be rounded")
          .hint("if it is text, put it in quotes");
    }
    return number.longValue();
  }

  static KclError notFinite() {
    return new KclError("a number is infinite or NaN, which no result can hold")
        .hint("if it is text, put it in quotes");
  }
}
