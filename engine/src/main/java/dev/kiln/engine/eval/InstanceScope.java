package dev.kiln.engine.eval;

import static java.util.Objects.requireNonNull;

import dev.kiln.engine.source.Difference;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Merge;
import dev.kiln.engine.type.SchemaType;
import dev.kiln.engine.value.Copies;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.KclList;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.Op;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The attributes of one instance while its schema runs. The config follows every assignment. */
final class InstanceScope extends Scope {
  /** In {@link #flags}: the config has been merged into the value. */
  private static final byte MERGED = 1;

  /** In {@link #flags}: the value has its attribute's type. */
  private static final byte CONVERTED = 2;

  /** In {@link #flags}: the value was read after a merge, so a later one may be made from it. */
  private static final byte READ = 4;

  /** In {@link #flags}: the step that is assigning it has read it so. */
  private static final byte UPDATING = 8;

  final Frame[] frames;
  final Op[] ops;
  private final SchemaType type;
  private final Schema.Layout layout;
  private final Dict config;
  private final Span site;
  private final byte[] flags;

  /** For each slot, its position in the config plus one, or 0. */
  private final int[] entries;

  /** The positions in the config of the keys that are not attributes. */
  final List<Integer> extras;

  InstanceScope(Run run, Schema schema, Schema.Layout layout, Dict config, Span site) {
    super(run, layout.plan);
    this.type = schema.type;
    this.layout = layout;
    this.config = config;
    this.site = site;
    ops = Copies.of(layout.unset, new Op[layout.unset.length]);
    flags = new byte[values.length];
    entries = new int[values.length];
    List<Integer> others = List.of();
    for (int i = 0; i < config.size(); i++) {
      int slot = plan.keys.indexOf(config.key(i));
      if (slot >= 0) {
        entries[slot] = i + 1;
      } else if (admits(type, config, i)) {
        others = others.isEmpty() ? new ArrayList<>() : others;
        others.add(i);
      }
    }
    extras = others;
    frames = new Frame[plan.bodies.size()];
    for (int i = 0; i < frames.length; i++) {
      frames[i] = new Frame(run, plan.bodies.get(i).frameSize(), this, plan.attributes[i], null);
    }
  }

  /** Tells whether a schema takes an entry. One that it does not must be {@code Undefined}. */
  static boolean admits(SchemaType type, Dict config, int entry) {
    String key = config.key(entry);
    boolean admitted = type.typeOfKey(key) != null;
    if (!admitted && config.value(entry) != Nil.UNDEFINED) {
      throw type.noAttribute(key)
          .caughtAs("No attribute named '%s' in the schema '%s'".formatted(key, type.name()))
          .at(config.op(entry).span());
    }
    return admitted;
  }

  /**
   * Returns the argument, or what the config gives, for a name that is not an attribute; or null.
   */
  @Nullable Object extra(String name) {
    for (int body = frames.length - 1; body >= 0; body--) {
      int slot = plan.bodies.get(body).parameters().indexOf(name);
      if (slot >= 0) {
        return frames[body].locals[slot];
      }
    }
    return extras.isEmpty() ? null : config.get(name);
  }

  @Override
  boolean execute(Plan.Placed placed) {
    Body.Step step = placed.step();
    int slot = placed.slot();
    if (slot < 0) {
      return step.value().holds(frames[placed.body()]);
    }
    if (step.action() != Body.Action.DEFAULT || !isOverridden(slot)) {
      assign(slot, step, step.value().eval(frames[placed.body()]));
      boolean mergedInto =
          entries[slot] > 0
              && !isOverridden(slot)
              && (values[slot] instanceof Dict || values[slot] instanceof KclList);
      if (mergedInto && Tracer.bare(step.value()) instanceof Variable) {
        run.differsInOwnCode(Difference.DEFAULT_SHARED, configOp(slot).span());
      }
    } else if (run.tracer != null) {
      // The config replaces this below, before anything can read it.
      assign(
          slot,
          step,
          new Unevaluated(step.value() instanceof Tracer.Traced traced ? traced.expr() : null));
    }
    boolean updated = (flags[slot] & UPDATING) != 0 && step.updates();
    flags[slot] &= READ;
    if (updated && configOp(slot).merge() == Merge.INSERT) {
      // The new value was made from one that has the config's items.
      ops[slot] = mergedOp(slot);
      flags[slot] |= MERGED;
      run.differs(Difference.APPEND_REPEATED, ops[slot].span());
      return true;
    }
    if (step.action() != Body.Action.DEFAULT && entries[slot] > 0 && !isOverridden(slot)) {
      // Unlike a default, an assigned dict becomes an instance before the config meets it.
      convert(slot, false);
    }
    mergeConfig(slot);
    return true;
  }

  private void assign(int slot, Body.Step step, Object value) {
    if (run.tracer == null) {
      values[slot] = value;
      ops[slot] = step.op();
    } else {
      set(slot, run.tracer.assigned(step, value, new Setting(values[slot], ops[slot])));
    }
  }

  private void set(int slot, Setting traced) {
    values[slot] = traced.value();
    ops[slot] = traced.op();
  }

  private boolean isOverridden(int slot) {
    if (entries[slot] == 0) {
      return false;
    }
    Op op = configOp(slot);
    return op.merge() == Merge.OVERRIDE && op.index() == null && !op.extended();
  }

  private Op configOp(int slot) {
    return config.op(entries[slot] - 1);
  }

  /** Returns the operator of an attribute once the config is merged into it. */
  private Op mergedOp(int slot) {
    Op op = configOp(slot);
    if (op.index() != null) {
      return op.overriding();
    }
    if (op.whole() != Op.Whole.NO) {
      return op.replacing(Op.Whole.NO);
    }
    return op.merge() == Merge.INSERT
            && op.appended() == null
            && config.value(entries[slot] - 1) instanceof KclList given
            && values[slot] instanceof KclList all
            && all.size() > given.size()
        ? op.appending(new Op.Appended(given, type))
        : op;
  }

  private void mergeConfig(int slot) {
    int entry = entries[slot] - 1;
    if (entry >= 0 && (flags[slot] & MERGED) == 0) {
      Op op = config.op(entry);
      Merger merger = (flags[slot] & READ) != 0 ? run.repeats : run.defaults;
      Object value = config.value(entry);
      Op.Appended given = op.appended();
      if (given != null && type.descendsFrom(given.schema())) {
        // The rest of the list is the work of this very schema, which is doing it again.
        run.differs(Difference.APPEND_REPEATED, op.span());
        value = given.items();
        op = op.appending(null);
      }
      Object old = values[slot];
      Op oldOp = ops[slot];
      values[slot] = merger.apply(config.key(entry), old, oldOp, value, op, site);
      ops[slot] = mergedOp(slot);
      if (Merger.isIgnored(value, op, values[slot])) {
        ops[slot] = ops[slot].writtenAs(oldOp);
      } else if (run.tracer != null) {
        set(
            slot,
            run.tracer.histories.merged(
                new Setting(values[slot], ops[slot]), op, new Setting(old, oldOp)));
      }
      flags[slot] = (byte) (MERGED | (flags[slot] & READ));
    }
  }

  @Override
  void prepare(int slot, boolean last) {
    if (last || layout.bare[slot]) {
      mergeConfig(slot);
    }
    if (!last && (flags[slot] & MERGED) != 0) {
      flags[slot] |= isAssigning(slot) ? READ | UPDATING : READ;
    }
    convert(slot, last);
  }

  /** Lets each attribute's declaration, and not the config, say whether it is private. */
  void settlePrivacy() {
    for (int slot : layout.underscored) {
      ops[slot] = ops[slot].with(layout.unset[slot].key());
    }
  }

  private void convert(int slot, boolean last) {
    Object value = values[slot];
    if (value instanceof Nil || (flags[slot] & CONVERTED) != 0) {
      return;
    }
    Span declared = requireNonNull(layout.unset[slot].span());
    Object converted = run.coercion.attempt(value, layout.types[slot], declared);
    if (converted != null) {
      values[slot] = converted;
      flags[slot] |= CONVERTED;
    } else if (last) {
      String what = "the attribute `" + plan.keys.get(slot) + "` of " + type.name();
      throw run.coercion
          .mismatch(value, layout.types[slot], what)
          .at(ops[slot].span())
          .note("it is declared here", declared);
    }
  }
}
