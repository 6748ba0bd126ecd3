package dev.kiln.engine.compile;

import dev.kiln.engine.eval.Superseded;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Member;
import dev.kiln.engine.syntax.Merge;
import dev.kiln.engine.syntax.Subexpressions;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Orders the entries of configs that were joined into one. As in the reference, the entries of a
 * key move up to its first, and one that overrides drops those before it, so that an entry which
 * uses the key sees the overlay's value. But nothing moves past an {@code if} or a {@code **} that
 * may set the same key: what is written later wins.
 */
final class JoinedConfig {
  private final Expr.Config config;
  private final Consumer<Span> reordered;
  private final @Nullable Superseded superseded;
  private final List<List<Member>> groups = new ArrayList<>();
  private final Map<String, List<Member>> first = new HashMap<>();

  /** For each key, the group that nothing after it may set the key in. */
  private final Map<String, List<Member>> open = new HashMap<>();

  /** The keys that an {@code if} sets. */
  private final Set<String> conditional = new HashSet<>();

  /** The keys that first came after an {@code if} or a {@code **}; null before there is one. */
  private @Nullable Set<String> late;

  private JoinedConfig(
      Expr.Config config, Consumer<Span> reordered, @Nullable Superseded superseded) {
    this.superseded = superseded;
    this.config = config;
    this.reordered = reordered;
  }

  /** Tells {@code reordered} of each place at which the reference lets the other value win. */
  static Expr.Config order(
      Expr.Config config, Consumer<Span> reordered, @Nullable Superseded superseded) {
    var joined = new JoinedConfig(config, reordered, superseded);
    for (Member member : config.entries()) {
      if (member instanceof Member.Entry entry && !entry.path().isEmpty()) {
        joined.entry(entry);
      } else {
        joined.barrier(member);
      }
    }
    return new Expr.Config(config.span(), joined.groups.stream().flatMap(List::stream).toList());
  }

  private void entry(Member.Entry written) {
    String key = written.path().getFirst().name();
    var entry =
        new Member.Entry(
            written.key(),
            written.path(),
            written.index(),
            written.merge(),
            nested(written.value()));
    boolean replaces =
        entry.merge() == Merge.OVERRIDE && entry.path().size() == 1 && entry.index() == null;
    List<Member> group = open.computeIfAbsent(key, _ -> newGroup());
    List<Member> earliest = first.putIfAbsent(key, group);
    if (earliest == null && late != null) {
      late.add(key);
    } else if (earliest != null
        && conditional.contains(key)
        && late != null
        && !late.contains(key)) {
      reordered.accept(entry.key().span());
    }
    if (replaces) {
      if (earliest != null && isRead(key)) {
        drop(earliest, entry);
        earliest.add(entry);
      }
      drop(group, entry);
    }
    group.add(entry);
  }

  private void drop(List<Member> group, Member.Entry winner) {
    if (superseded != null) {
      group.forEach(member -> superseded.add(winner.key().span(), (Member.Entry) member));
    }
    group.clear();
  }

  private Expr nested(Expr value) {
    return switch (value) {
      case Expr.Config inner -> order(inner, reordered, superseded);
      case Expr.Instantiation made ->
          new Expr.Instantiation(
              made.span(),
              made.schema(),
              made.arguments(),
              order(made.config(), reordered, superseded));
      default -> value;
    };
  }

  private boolean isRead(String key) {
    return Subexpressions.anyMatch(
        config, expr -> expr instanceof Expr.Name name && name.name().equals(key));
  }

  private void barrier(Member member) {
    newGroup().add(member);
    block(member);
    if (late == null && !(member instanceof Member.Entry)) {
      late = new HashSet<>();
    }
  }

  private void block(Member member) {
    if (member instanceof Member.If branch) {
      branch.then().forEach(this::block);
      branch.otherwise().forEach(this::block);
    } else if (member instanceof Member.Entry entry && !entry.path().isEmpty()) {
      String key = entry.path().getFirst().name();
      open.remove(key);
      conditional.add(key);
      if (late != null && late.contains(key)) {
        reordered.accept(entry.key().span());
      }
    } else {
      open.clear();
      if (member instanceof Member.Spread spread && late != null && !late.isEmpty()) {
        reordered.accept(spread.value().span());
      }
    }
  }

  private List<Member> newGroup() {
    groups.add(new ArrayList<>());
    return groups.getLast();
  }
}
