package dev.kiln.engine.eval;

import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.Op;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;

/**
 * The private names that loops and builtins have taken from dicts. A computed key is data, unless
 * it is one of these very strings, as in <code>{k = v for k, v in instance}</code>.
 */
final class PrivateKeys {
  /** By identity: these are strings of the syntax tree, which no decoded or quoted key is. */
  private final Set<String> taken = Collections.newSetFromMap(new IdentityHashMap<>());

  /** Notes that a program is about to get the keys of a value, if that is a dict. */
  void takeFrom(Object value) {
    if (value instanceof Dict dict) {
      for (int i = 0; i < dict.size(); i++) {
        if (dict.isPrivate(i)) {
          taken.add(dict.key(i));
        }
      }
    }
  }

  boolean isTaken(String key) {
    return taken.contains(key);
  }

  /** Returns the operator that a computed key gets. */
  Op operatorOf(String key, Op written) {
    return key.startsWith("_") ? written.asBare(taken.contains(key)) : written;
  }
}
