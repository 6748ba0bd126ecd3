package dev.kiln.web.page;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a request asks for, in a form that outlives it.
 *
 * @param background whether a script asks, for a page that is on the screen already
 */
public record Query(
    Map<String, String> path, Map<String, List<String>> parameters, boolean background) {
  /** No one is waiting for a page that is read in the background. */
  private static final Duration BACKGROUND_PATIENCE = Duration.ofMinutes(1);

  public String namespace() {
    return path.getOrDefault("namespace", "");
  }

  public String name() {
    return path.getOrDefault("name", "");
  }

  /** Returns a parameter, or the empty string. */
  String text(String name) {
    return parameters.getOrDefault(name, List.of()).stream().findFirst().orElse("");
  }

  /** Returns a parameter, or null if it is absent. */
  @Nullable Integer number(String name) {
    String text = text(name);
    if (!text.matches("[0-9]{0,9}")) {
      throw new BadRequest(400, "`" + name + "` in the address must be a number.");
    }
    return text.isEmpty() ? null : Integer.valueOf(text);
  }

  /** Returns how long to wait for something slow. */
  public Duration patience(Duration ofAPerson) {
    return background ? BACKGROUND_PATIENCE : ofAPerson;
  }
}
