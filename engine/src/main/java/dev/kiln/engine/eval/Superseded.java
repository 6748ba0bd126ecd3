package dev.kiln.engine.eval;

import dev.kiln.engine.source.SourceFile;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Member;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The entries that overlays and overrides took out of the syntax, so that they never ran. */
public final class Superseded {
  private final Map<Span, List<Member.Entry>> byWinner = new HashMap<>();

  /** The whole override, for the text of each and for the text of its value. */
  private final Map<SourceFile, Span> overrides = new HashMap<>();

  private final Map<String, Span> inSettings = new HashMap<>();

  /** Notes that a piece of syntax, which was parsed by itself, is part of an override. */
  public void partOfOverride(Span part, Span override) {
    overrides.put(part.file(), override);
  }

  /** Notes where a settings file gives an override. */
  public void placeOverride(String text, Span place) {
    inSettings.put(text, place);
  }

  /** Returns where a user wrote something, which differs from its span only in an override. */
  Span written(Span span) {
    Span override = overrides.get(span.file());
    return override == null ? span : inSettings.getOrDefault(override.file().text(), override);
  }

  /** Notes that what is written at a place has replaced an entry. An item is one with no path. */
  public void add(Span winner, Member.Entry entry) {
    List<Member.Entry> earlier = List.copyOf(of(entry.key().span()));
    List<Member.Entry> all = byWinner.computeIfAbsent(winner, _ -> new ArrayList<>());
    if (!entry.key().span().equals(winner)) {
      all.addAll(earlier);
      all.add(entry);
    }
  }

  /** Returns the entries that one has replaced, in their written order. */
  List<Member.Entry> of(Span winner) {
    return byWinner.isEmpty() ? List.of() : byWinner.getOrDefault(winner, List.of());
  }
}
