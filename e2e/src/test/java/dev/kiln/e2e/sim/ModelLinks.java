package dev.kiln.e2e.sim;

import dev.kiln.crds.KclSource;
import dev.kiln.operator.prepare.Links;
import dev.kiln.operator.wake.Interests;
import dev.kiln.operator.wake.Topic;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;

/** Links to model clusters, which a simulation points elsewhere and breaks. */
final class ModelLinks implements Links {
  private final Interests interests;
  private final Function<KclSource, State> states;
  private final Map<String, String> users = new TreeMap<>();

  ModelLinks(Interests interests, Function<KclSource, State> states) {
    this.interests = interests;
    this.states = states;
  }

  @Override
  public State state(KclSource source) {
    users.put(source.key(), Links.key(source));
    return states.apply(source);
  }

  @Override
  public void drop(String source) {
    users.remove(source);
  }

  void changed() {
    List.copyOf(users.values()).forEach(link -> interests.fire(new Topic.Linked(link)));
  }
}
