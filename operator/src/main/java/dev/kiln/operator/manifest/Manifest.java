package dev.kiln.operator.manifest;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.Names;
import dev.kiln.engine.diagnostic.Place;
import dev.kiln.sources.fetch.Digests;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One rendered object. It is immutable, and compact: every source's are kept, to mend drift. */
public final class Manifest {
  /** The part of a digest that {@link #forRun} leaves the same for every attempt. */
  private static final int OF_RELEASE = 24;

  private static final Pattern WAVE = Pattern.compile("[-+]?[0-9]{1,9}");

  private final ObjectId id;
  private final String apiVersion;
  private final byte[] json;
  private final String digest;
  private final List<String> ignoredPaths;
  private final List<String> generated;
  private final Map<String, String> patterns;
  private final ApplyMode applyMode;
  private final int wave;
  private final boolean creatable;
  private final @Nullable Place origin;
  private final FieldLines lines;

  /** Takes a whole object, with the JSON pointers of {@code ignoreFields} that apply to it. */
  public Manifest(ObjectNode object, List<String> ignoredPaths, @Nullable Place origin) {
    this(object, ignoredPaths, origin, FieldLines.NONE);
  }

  /** Takes the places of its fields too. */
  public Manifest(
      ObjectNode object, List<String> ignoredPaths, @Nullable Place origin, FieldLines lines) {
    this(object, ignoredPaths, List.of(), Map.of(), origin, lines, true);
  }

  private Manifest(
      ObjectNode object,
      List<String> ignoredPaths,
      List<String> generated,
      Map<String, String> patterns,
      @Nullable Place origin,
      FieldLines lines,
      boolean creatable) {
    this.lines = lines;
    this.patterns = Map.copyOf(patterns);
    this.generated = List.copyOf(generated);
    this.creatable = creatable;
    wave = waveOf(object).orElse(0);
    apiVersion = object.path("apiVersion").asText().intern();
    id = idOf(object);
    json = Json.bytes(object);
    digest =
        Digests.key(content(object, generated, patterns), String.join("\n", ignoredPaths))
            .substring(0, 32);
    this.ignoredPaths = List.copyOf(ignoredPaths);
    applyMode = ApplyMode.of(Json.annotation(object, Names.APPLY));
    this.origin =
        origin == null ? null : new Place(origin.file(), origin.line(), origin.column(), 1, "");
  }

  /** Generated values are left out, so that they alone make no release and no drift. */
  private static String content(
      ObjectNode object, List<String> generated, Map<String, String> patterns) {
    if (generated.isEmpty()) {
      return Json.canonical(object);
    }
    ObjectNode rest = object.deepCopy();
    generated.forEach(
        pointer -> Json.set(rest, pointer, rest.textNode(patterns.getOrDefault(pointer, ""))));
    return Json.canonical(rest) + generated;
  }

  private Manifest(Manifest other, byte[] json, List<String> generated, String digest) {
    this.digest = digest;
    id = other.id;
    apiVersion = other.apiVersion;
    this.json = json;
    this.generated = List.copyOf(generated);
    patterns = other.patterns;
    ignoredPaths = other.ignoredPaths;
    applyMode = other.applyMode;
    wave = other.wave;
    creatable = other.creatable;
    origin = other.origin;
    lines = other.lines;
  }

  /** Returns the same object with a digest by which the live one tells which run made it. */
  public Manifest forRun(String sourceUid, int release, int retries) {
    return new Manifest(
        this,
        json,
        generated,
        Digests.key(digest, sourceUid, String.valueOf(release)).substring(0, OF_RELEASE)
            + HexFormat.of().toHexDigits(retries));
  }

  /** Tells whether a digest is of any run for the same release as this one. */
  public boolean isOfSameRelease(String other) {
    return digest.regionMatches(0, other, 0, OF_RELEASE);
  }

  /** Returns the same object in another namespace. */
  public Manifest inNamespace(String namespace) {
    ObjectNode moved = object();
    moved.withObjectProperty("metadata").put("namespace", namespace);
    return new Manifest(moved, ignoredPaths, generated, patterns, origin, lines, creatable);
  }

  /** Returns this Secret in a form that leaves the data of the live one as it is. */
  public Manifest keepingLiveData(boolean mayBeCreated) {
    return new Manifest(
        object(),
        Stream.concat(ignoredPaths.stream(), Stream.of("/data")).toList(),
        generated,
        patterns,
        origin,
        lines,
        mayBeCreated);
  }

  /**
   * Returns this object with the JSON pointers of the fields that differ each time a chart runs.
   */
  public Manifest generating(List<String> pointers, Map<String, String> patterns) {
    return pointers.isEmpty()
        ? this
        : new Manifest(object(), ignoredPaths, pointers, patterns, origin, lines, creatable);
  }

  /**
   * Takes a copy of this object in which only generated fields have been changed.
   *
   * @param kept those of them that are still to keep their live values
   */
  public Manifest withGeneratedValues(ObjectNode changed, List<String> kept) {
    return new Manifest(this, Json.bytes(changed), kept, digest);
  }

  /** Returns the JSON pointers of the fields that keep their live values, once they have any. */
  public List<String> generated() {
    return generated;
  }

  /**
   * Returns the generated fields that are a fixed text around {@link Copies} of generated values,
   * each with that text and the names of those values.
   */
  public Map<String, String> patterns() {
    return patterns;
  }

  /** Returns the wave that an object names, if it names a valid one. */
  public static OptionalInt waveOf(JsonNode object) {
    String wave = Json.annotation(object, Names.WAVE);
    return wave != null && WAVE.matcher(wave).matches()
        ? OptionalInt.of(Integer.parseInt(wave))
        : OptionalInt.empty();
  }

  /** Returns the identity that an object states. */
  public static ObjectId idOf(JsonNode object) {
    return new ObjectId(
        ObjectId.groupOf(object.path("apiVersion").asText()).intern(),
        object.path("kind").asText().intern(),
        Json.metadata(object, "namespace").intern(),
        Json.metadata(object, "name"));
  }

  /** Returns the identity as far as it is known without a cluster, which decides a kind's scope. */
  public ObjectId id() {
    return id;
  }

  public String apiVersion() {
    return apiVersion;
  }

  /** Returns a new copy of the object. */
  public ObjectNode object() {
    return Json.parse(json);
  }

  /** Returns the length of the object's JSON. */
  public int size() {
    return json.length;
  }

  public String digest() {
    return digest;
  }

  public List<String> ignoredPaths() {
    return ignoredPaths;
  }

  public ApplyMode applyMode() {
    return applyMode;
  }

  /** Tells whether a release makes the object anew, unless it {@link #isOnce} and has been made. */
  public boolean isEachRelease() {
    return applyMode == ApplyMode.EACH_RELEASE || isOnce();
  }

  public boolean isOnce() {
    return applyMode == ApplyMode.ONCE;
  }

  public int wave() {
    return wave;
  }

  /** Tells whether the object is created if it is missing. */
  public boolean isCreatable() {
    return creatable;
  }

  /** Returns where the program wrote the fields, for {@link FieldPlaces} to read. */
  public FieldLines lines() {
    return lines;
  }

  /** Returns where the program built the object. */
  public @Nullable Place origin() {
    return origin;
  }
}
