package dev.kiln.operator.manifest;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.engine.diagnostic.Place;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds the lines of the fields that a cluster speaks of, in one rendered object. */
public final class FieldPlaces {
  /**
   * A server's message starts with the path of the field, or quotes a field that it does not know.
   */
  private static final Pattern SUBJECT =
      Pattern.compile(
          "(?:unknown|duplicate) field \"([^\"]++)\"|^(?:errors:\\s++)?(\\.?[a-zA-Z](?:\\[[^]]*+]|[^\\s:\\[])*+): ");

  private final Manifest manifest;
  private final Object tree;

  public FieldPlaces(Manifest manifest) {
    this.manifest = manifest;
    tree = Json.plain(manifest.object());
  }

  /** Returns the line of a field of the rendered object, if the program sets it. */
  public Optional<Place> of(List<Object> steps) {
    if (manifest.id().isSecret() && !steps.isEmpty() && steps.getFirst().equals("data")) {
      List<Object> asText = new ArrayList<>(steps);
      asText.set(0, "stringData");
      return manifest.lines().find(asText).or(() -> manifest.lines().find(steps));
    }
    return manifest.lines().find(steps);
  }

  /**
   * Returns the lines of those fields that the program sets, by their paths.
   *
   * @param applied the object that the paths are of, in which a server may have added to the lists
   */
  public Map<String, Place> ofAll(List<String> paths, JsonNode applied) {
    Object theirs = Json.plain(applied);
    Map<String, Place> places = new LinkedHashMap<>();
    for (String path : paths) {
      FieldSearch.of(path, theirs, "")
          .found()
          .flatMap(field -> field.counterpart(theirs, tree))
          .flatMap(field -> of(field.steps()))
          .ifPresent(place -> places.put(path, place));
    }
    return places;
  }

  /**
   * Returns the line to mend for a server's complaint: that of the field that it names first, or of
   * the nearest around it that the program sets, or else that of the object.
   */
  public @Nullable Place ofComplaint(String message) {
    Matcher subject = SUBJECT.matcher(message);
    return subject.find()
        ? nearest(subject.group(subject.group(1) != null ? 1 : 2))
        : manifest.origin();
  }

  /** Does the same, given the path. */
  public @Nullable Place nearest(String path) {
    List<Object> steps = FieldSearch.of(path, tree, "").reached().steps();
    for (int end = steps.size(); end > 0; end--) {
      Optional<Place> place = of(steps.subList(0, end));
      if (place.isPresent()) {
        return place.get();
      }
    }
    return manifest.origin();
  }
}
