package dev.kiln.engine.eval;

import dev.kiln.engine.diagnostic.Cause;
import dev.kiln.engine.diagnostic.Cause.Kind;
import dev.kiln.engine.source.SourceFile;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.KclList;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.Op;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Tells how one value of a traced run came about. */
public final class Explanation {
  /** Inputs are followed until there are this many lines. What was overridden is always told. */
  private static final int ENOUGH = 100;

  private static final int MOST_CALLS = 5;
  private static final int MOST_BRANCHES = 4;

  /** How many copies and computations are followed from a value, on one line or several. */
  private static final int MOST_HOPS = 200;

  /** A line of a lambda is another setting for each call. */
  private record Told(Span span, @Nullable Span call) {}

  private record Line(SourceFile file, int number) {}

  private final Tracer tracer;
  private final Links links;
  private final List<Cause> causes = new ArrayList<>();
  private final Set<Told> told = new HashSet<>();
  private final Set<Line> lines = new HashSet<>();
  private final Set<Object> visited = Collections.newSetFromMap(new IdentityHashMap<>());

  private Explanation(Tracer tracer) {
    this.tracer = tracer;
    links = tracer.links;
  }

  /** Returns the causes of what some keys and positions lead to, from a value of a traced run. */
  public static List<Cause> of(Run run, Object root, List<Object> steps) {
    if (run.tracer == null) {
      return List.of();
    }
    // A list has no place of its own, so the documents of a stream have that of its call.
    Run.Stream stream = root instanceof KclList ? run.stream() : null;
    return new Explanation(run.tracer).explain(root, stream == null ? null : stream.site(), steps);
  }

  /** A value with no place of its own, such as {@code None} in a list, has that of its holder. */
  private List<Cause> explain(Object root, @Nullable Span around, List<Object> steps) {
    Setting placed = new Setting(root);
    Span span = around != null ? around : spanOf(placed);
    for (Object step : steps) {
      List<Setting> parts = Histories.parts(placed.value(), step);
      if (parts.isEmpty()) {
        return List.of();
      }
      placed = parts.getFirst();
      Span own = spanOf(placed);
      span = own != null ? own : span;
    }
    if (span != null) {
      tell(placed, span);
    }
    return List.copyOf(causes);
  }

  private void tell(Setting placed, Span span) {
    told.add(told(span, placed.value()));
    Setting outside = isIn(Cause.OVERRIDE, span) ? null : outsideOrigin(placed.value());
    if (outside != null) {
      add(Kind.SET, 0, Objects.requireNonNull(outside.op().span()));
    }
    int depth = outside == null ? 0 : 1;
    add(outside == null ? Kind.SET : Kind.THROUGH, depth, span);
    int head = causes.size();
    // What was overridden is told as such, also where the value was computed from it.
    if (outside != null) {
      earlier(outside, 0);
    }
    earlier(placed, 0);
    List<Cause> overridden = List.copyOf(causes.subList(head, causes.size()));
    causes.subList(head, causes.size()).clear();
    inputs(placed.value(), depth + 1, 0);
    calls(placed.value(), depth + 1, MOST_CALLS);
    branches(span, depth + 1, 0);
    causes.addAll(overridden);
  }

  /**
   * Returns the argument or the override that a value is an unchanged copy of, if that stands
   * outside any file. Editing a line on its way would not be how to change such a value.
   */
  private @Nullable Setting outsideOrigin(Object value) {
    Links.Link link = links.of(value);
    for (int hops = 0; link != null && link.inputs().size() == 1 && hops < MOST_HOPS; hops++) {
      Setting input = link.inputs().getFirst();
      boolean copy = value.equals(input.value());
      // The setting of an argument has only its place, and `option` gives its value.
      if (isIn(Cause.ARGUMENT, input.op().span())
          || (copy && isIn(Cause.OVERRIDE, input.op().span()))) {
        return input;
      }
      link = copy ? links.of(input.value()) : null;
    }
    return null;
  }

  private boolean isIn(String file, @Nullable Span span) {
    return span != null && tracer.superseded.written(span).file().label().equals(file);
  }

  private @Nullable Span spanOf(Setting placed) {
    if (placed.op().span() != null) {
      return placed.op().span();
    } else if (placed.value() instanceof Dict dict) {
      return dict.origin() != null || dict.size() == 0 ? dict.origin() : dict.op(0).span();
    }
    Links.Link link = links.of(placed.value());
    return link == null ? null : link.span();
  }

  private Told told(Span span, Object value) {
    Links.Link link = links.of(value);
    // A schema runs again at each merge, which makes no new setting of its defaults.
    Links.Calls calls =
        link == null || !tracer.enclosures.schema(span).isEmpty() ? null : link.calls();
    return new Told(span, calls == null ? null : calls.site());
  }

  private void calls(Object value, int depth, int most) {
    Links.Link link = links.of(value);
    Links.Calls calls = link == null ? null : link.calls();
    for (int i = 0; calls != null && i < most; i++, calls = calls.outer()) {
      addIfNew(Kind.CALL, depth, calls.site());
    }
  }

  /** Tells the conditions under which a line ran, and what they were computed from. */
  private void branches(Span span, int depth, int hops) {
    List<Enclosures.Branch> around = tracer.enclosures.branches(span);
    for (Enclosures.Branch branch : around.subList(0, Math.min(around.size(), MOST_BRANCHES))) {
      boolean added = addIfNew(branch.outcome() ? Kind.IF : Kind.ELSE, depth, branch.condition());
      inputs(tracer.tested(branch.condition()), added ? depth + 1 : depth, hops + 1);
    }
  }

  /** Tells what a value overrode, the latest first. A long history must not need a deep stack. */
  private void earlier(Setting placed, int depth) {
    Deque<Op.Earlier> pending = new ArrayDeque<>();
    push(placed, pending);
    while (!pending.isEmpty()) {
      Op.Earlier earlier = pending.pop();
      var old = new Setting(earlier.value(), earlier.op());
      Span span = old.value() == Nil.UNDEFINED ? null : spanOf(old);
      if (span != null && told.add(told(span, old.value()))) {
        add(earlier.joined() ? Kind.MERGED : Kind.OVERRIDDEN, depth, span);
        calls(old.value(), depth + 1, 1);
      }
      push(old, pending);
    }
  }

  private void push(Setting placed, Deque<Op.Earlier> pending) {
    push(placed.op().earlier(), pending);
    Links.Link link = links.of(placed.value());
    if (link != null && placed.op().span() == null) {
      push(link.earlier(), pending);
    }
  }

  private void push(Op.@Nullable Earlier oldest, Deque<Op.Earlier> pending) {
    for (Op.Earlier each = oldest; each != null && visited.add(each); each = each.later()) {
      pending.push(each);
    }
  }

  /** Tells the other lines that a value was made from. */
  private void inputs(Object value, int depth, int hops) {
    Links.Link link = links.of(value);
    if (value instanceof Dict dict && dict.origin() != null && hops == 0) {
      addIfNew(Kind.INPUT, depth, dict.origin());
    }
    if (link == null || hops > MOST_HOPS || causes.size() >= ENOUGH || !visited.add(link)) {
      return;
    }
    int level = input(link.span(), value, depth) ? depth + 1 : depth;
    for (Setting input : link.inputs()) {
      Span written = input.op().span();
      boolean added = written != null && input(written, input.value(), level);
      inputs(input.value(), added ? level + 1 : level, hops + 1);
      if (written != null) {
        if (added) {
          branches(written, level + 1, hops);
        }
        earlier(input, added ? level + 1 : level);
      }
    }
    earlier(new Setting(value), level);
  }

  private boolean input(Span span, Object value, int depth) {
    told.add(told(span, value));
    return addIfNew(Kind.INPUT, depth, span);
  }

  private boolean addIfNew(Kind kind, int depth, Span span) {
    boolean isNew = !lines.contains(line(span));
    if (isNew) {
      add(kind, depth, span);
    }
    return isNew;
  }

  private void add(Kind kind, int depth, Span span) {
    lines.add(line(span));
    causes.add(
        new Cause(
            kind,
            depth,
            tracer.superseded.written(span).entryPlace(),
            tracer.enclosures.schema(span)));
  }

  private Line line(Span span) {
    Span written = tracer.superseded.written(span);
    return new Line(written.file(), written.position().line());
  }
}
