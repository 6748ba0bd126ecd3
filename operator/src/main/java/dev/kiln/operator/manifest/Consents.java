package dev.kiln.operator.manifest;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.crds.Names;
import java.util.List;

/** The annotations that allow a deletion if they are {@code enabled}. */
public final class Consents {
  public static final List<String> NAMES = List.of(Names.PRUNE, Names.RECREATE);
  public static final String ENABLED = "enabled";

  private Consents() {}

  /** Returns the names of those that an object has enabled. */
  public static List<String> given(JsonNode object) {
    return NAMES.stream().filter(name -> ENABLED.equals(Json.annotation(object, name))).toList();
  }
}
