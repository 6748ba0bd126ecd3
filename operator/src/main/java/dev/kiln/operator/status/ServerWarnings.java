package dev.kiln.operator.status;

import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.operator.manifest.FieldPlaces;
import dev.kiln.operator.plan.Desired;
import dev.kiln.operator.plan.Observation;
import dev.kiln.operator.plan.Sighting;
import dev.kiln.operator.plan.Target;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Turns what the API server says about objects that it accepts into warnings on their source. */
public final class ServerWarnings {
  private ServerWarnings() {}

  /**
   * Returns one warning for each text, at the line of its field in the first object that has it.
   */
  public static List<Diagnostic> of(Desired desired, Observation seen) {
    Map<String, List<Target>> byText = new LinkedHashMap<>();
    for (Target target : desired.targets().values()) {
      Sighting sighting = seen.objects().get(target.id());
      for (String text : sighting == null ? List.<String>of() : sighting.warnings()) {
        byText.computeIfAbsent(text, _ -> new ArrayList<>()).add(target);
      }
    }
    List<Diagnostic> found = new ArrayList<>();
    byText.forEach((text, warned) -> {
      Target first = warned.getFirst();
      String more = warned.size() == 1 ? "" : " and " + (warned.size() - 1) + " more";
      found.add(
          Diagnostic.warning(
              first.id() + more + ": " + text,
              new FieldPlaces(first.manifest()).ofComplaint(text)));
    });
    return found;
  }
}
