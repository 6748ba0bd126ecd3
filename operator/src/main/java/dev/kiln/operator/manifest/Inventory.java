package dev.kiln.operator.manifest;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kiln.crds.Reason;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Base64;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterInputStream;
import org.jspecify.annotations.Nullable;

/**
 * The objects that a source answers for.
 *
 * <p>Its stored form is {@code v1:} and the base64 of deflated lines, one for each object: a
 * state's letter, then group, kind, namespace and name, each after a slash.
 */
public record Inventory(NavigableMap<ObjectId, State> entries) {
  public static final Inventory EMPTY = new Inventory(new TreeMap<>());

  /** The most objects that a source may render. */
  public static final int MAX_OBJECTS = 10_000;

  /** Leaves room for the spec and the rest of the status in etcd's 1.5 MB. */
  public static final int MAX_ENCODED = 1_100_000;

  private static final int MAX_DECODED = 32 << 20;
  private static final String VERSION = "v1:";

  /** How a source stands to an object. */
  public enum State {
    /** It was the source's when a revision was last applied and pruned. */
    OWNED('o'),
    /** It has been written since then, or is about to be. */
    ADDED('a'),
    /** The source no longer renders it, and keeps it until another that does has taken it. */
    OFFERED('f'),
    /**
     * The source renders it, and does not have it: another owns it, or it may not be written yet.
     */
    WANTED('w');

    private final char letter;

    State(char letter) {
      this.letter = letter;
    }

    private static State of(char letter) {
      for (State state : values()) {
        if (state.letter == letter) {
          return state;
        }
      }
      throw new IllegalArgumentException("unknown state " + letter);
    }
  }

  public Inventory {
    entries = Collections.unmodifiableNavigableMap(new TreeMap<>(entries));
  }

  /**
   * Reads {@code status.inventory}.
   *
   * @throws FailureException if it is damaged, or in the form of a later version
   */
  public static Inventory decode(@Nullable String stored) {
    if (stored == null || stored.isEmpty()) {
      return EMPTY;
    }
    if (!stored.startsWith(VERSION)) {
      throw unreadable();
    }
    NavigableMap<ObjectId, State> entries = new TreeMap<>();
    try (var in =
        new InflaterInputStream(
            new ByteArrayInputStream(
                Base64.getDecoder().decode(stored.substring(VERSION.length()))))) {
      for (String line : new String(in.readNBytes(MAX_DECODED), UTF_8).lines().toList()) {
        String[] parts = line.split("/", 5);
        entries.put(
            new ObjectId(parts[1].intern(), parts[2].intern(), parts[3].intern(), parts[4]),
            State.of(line.charAt(0)));
      }
      if (in.read() >= 0) {
        throw unreadable();
      }
    } catch (IOException | IllegalArgumentException | IndexOutOfBoundsException e) {
      throw unreadable();
    }
    return new Inventory(entries);
  }

  /** Returns an inventory that owns these objects, for its stored form. */
  public static Inventory of(Collection<ObjectId> ids) {
    return EMPTY.with(ids.stream().collect(Collectors.toMap(id -> id, _ -> State.OWNED)));
  }

  private static FailureException unreadable() {
    return Failure.permanent(
            Reason.APPLY_FAILED,
            "status.inventory is damaged, or from a later version of Kiln, so nothing is changed;"
                + " upgrade Kiln, or remove the field to start a new inventory")
        .exception();
  }

  /**
   * Returns the stored form, or null if there are no entries.
   *
   * @throws FailureException if a KclSource cannot hold it
   */
  public @Nullable String encode() {
    if (entries.isEmpty()) {
      return null;
    }
    StringBuilder lines = new StringBuilder();
    entries.forEach((id, state) ->
        lines
            .append(
                String.join(
                    "/",
                    String.valueOf(state.letter),
                    id.group(),
                    id.kind(),
                    id.namespace(),
                    id.name()))
            .append('\n'));
    var bytes = new ByteArrayOutputStream();
    try (var out = new DeflaterOutputStream(bytes)) {
      out.write(lines.toString().getBytes(UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    String encoded = VERSION + Base64.getEncoder().encodeToString(bytes.toByteArray());
    if (encoded.length() > MAX_ENCODED) {
      throw Failure.permanent(
              Reason.LIMIT_EXCEEDED,
              "the names of the old and new objects take %d bytes, and an inventory holds %d; split the source"
                  .formatted(encoded.length(), MAX_ENCODED))
          .exception();
    }
    return encoded;
  }

  public @Nullable State state(ObjectId id) {
    return entries.get(id);
  }

  /** Tells whether the source owns an object and means to keep it. */
  public boolean holds(ObjectId id) {
    State state = entries.get(id);
    return state == State.OWNED || state == State.ADDED;
  }

  /** Returns the objects that the source {@link #holds}, in order. */
  public List<ObjectId> objects() {
    return entries.keySet().stream().filter(this::holds).toList();
  }

  public List<ObjectId> inState(State state) {
    return entries.keySet().stream().filter(id -> entries.get(id) == state).toList();
  }

  /** Returns this inventory with some entries set. */
  public Inventory with(Map<ObjectId, State> changes) {
    if (changes.isEmpty()) {
      return this;
    }
    NavigableMap<ObjectId, State> changed = new TreeMap<>(entries);
    changed.putAll(changes);
    return new Inventory(changed);
  }

  /** Returns this inventory with some entries taken out. */
  public Inventory without(Collection<ObjectId> ids) {
    NavigableMap<ObjectId, State> changed = new TreeMap<>(entries);
    ids.forEach(changed::remove);
    return new Inventory(changed);
  }

  /** Returns the inventory of a revision that has been applied and pruned. */
  public Inventory completed() {
    NavigableMap<ObjectId, State> changed = new TreeMap<>(entries);
    changed.replaceAll((_, state) -> state == State.ADDED ? State.OWNED : state);
    return new Inventory(changed);
  }
}
