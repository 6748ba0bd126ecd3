package dev.kiln.operator.render;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kiln.crds.KclSourceSpec.ArgumentsFrom;
import dev.kiln.crds.KclSourceSpec.ArgumentsFrom.Kind;
import dev.kiln.sources.fetch.SourceException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** The arguments of {@code spec.argumentsFrom}. */
final class Arguments {
  private final References references;
  private final Map<String, String> all = new TreeMap<>();
  private final Set<String> secret = new TreeSet<>();
  private final StringBuilder salt = new StringBuilder();

  Arguments(References references) {
    this.references = references;
  }

  /** Reads an entry, which wins over those before it, and returns its values. */
  Collection<String> add(ArgumentsFrom from) {
    Optional<Data> data =
        from.optional()
            ? Data.find(references, from.kind(), from.name())
            : Optional.of(Data.require(references, from.kind(), from.name()));
    Map<String, String> texts = data.map(found -> texts(from, found)).orElse(Map.of());
    all.putAll(texts);
    secret.removeAll(texts.keySet());
    if (from.kind() == Kind.SECRET) {
      secret.addAll(texts.keySet());
      data.ifPresent(found -> salt.append(found.uid()));
    }
    return texts.values();
  }

  boolean has(String name) {
    return all.containsKey(name);
  }

  Values with(Map<String, Lookups.Answer> lookups, String keys) {
    return new Values(all, secret, lookups, salt.toString(), keys);
  }

  private static Map<String, String> texts(ArgumentsFrom from, Data data) {
    Map<String, String> texts = new TreeMap<>();
    data.values()
        .forEach((key, bytes) -> {
          try {
            texts.put(key, UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString());
          } catch (CharacterCodingException e) {
            throw SourceException.invalid(
                "`"
                    + key
                    + "` of "
                    + Data.describe(from.kind(), from.name())
                    + " is not UTF-8 text, so it cannot be an argument");
          }
        });
    return texts;
  }
}
