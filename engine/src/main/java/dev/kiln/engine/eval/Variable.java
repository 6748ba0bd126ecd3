package dev.kiln.engine.eval;

import static java.util.Objects.requireNonNull;

import dev.kiln.engine.source.Difference;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.type.Namespace;

/** A name that is resolved. It can be read, and be given a changed copy of its value. */
sealed interface Variable extends Node {
  /** Replaces the value where it lives, for an assignment such as {@code name.key = value}. */
  void store(Frame frame, Object value, Span site);

  /** A slot of the frame. While that is empty the name means what it does further out. */
  record Local(int slot, Variable outer) implements Variable {
    @Override
    public Object eval(Frame frame) {
      Object value = frame.locals[slot];
      return value != null ? value : outer.eval(frame);
    }

    @Override
    public void store(Frame frame, Object value, Span site) {
      if (frame.locals[slot] != null) {
        if (frame.holdsKeywordArgument(slot)) {
          frame.run.differs(Difference.PART_SHARED, site);
        }
        frame.writeThrough(slot, value);
      } else {
        outer.store(frame, value, site);
      }
    }
  }

  /**
   * A name in a schema. It is an attribute if the instance has one of that name, which may come
   * from a child, or from a mixin's host.
   *
   * @param open whether an argument or a key of the config counts too, as in rules and mixins
   */
  record Attribute(int number, String name, boolean open, Variable outer) implements Variable {
    @Override
    public Object eval(Frame frame) {
      InstanceScope self = requireNonNull(frame.self);
      int slot = frame.attributes[number];
      if (slot >= 0) {
        return self.read(slot);
      }
      Object extra = open ? self.extra(name) : null;
      return extra != null ? extra : outer.eval(frame);
    }

    @Override
    public void store(Frame frame, Object value, Span site) {
      int slot = frame.attributes[number];
      if (slot >= 0) {
        requireNonNull(frame.self).overwrite(slot, value);
      } else {
        outer.store(frame, value, site);
      }
    }
  }

  record Global(Namespace module, int slot) implements Variable {
    @Override
    public Object eval(Frame frame) {
      return frame.run.scope(module).read(slot);
    }

    @Override
    public void store(Frame frame, Object value, Span site) {
      frame.run.scope(module).overwrite(slot, value);
    }
  }

  /** A schema, a builtin, or something else that never changes. */
  record Fixed(Node value) implements Variable {
    static final Fixed UNDEFINED = new Fixed(Constant.UNDEFINED);

    @Override
    public Object eval(Frame frame) {
      return value.eval(frame);
    }

    @Override
    public void store(Frame frame, Object changed, Span site) {
      // A module's member stays as it is. An assignment never gets here with any other value.
    }
  }
}
