package dev.kiln.engine.eval;

import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Merge;
import dev.kiln.engine.syntax.Stmt;
import dev.kiln.engine.type.SchemaType;
import dev.kiln.engine.type.Type;
import dev.kiln.engine.value.Arguments;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.DictBuilder;
import dev.kiln.engine.value.Keys;
import dev.kiln.engine.value.Op;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A schema as a value. It is shared by all runs, and builds its plan when it is first used. */
final class Schema implements Function {
  /** The plan, and what it needs to know of each slot. */
  static final class Layout {
    final Plan plan;
    final Type[] types;

    /** The operator of each attribute while nothing has assigned it. */
    final Op[] unset;

    /** Whether an attribute is first declared with no default, so that its config shows at once. */
    final boolean[] bare;

    final int[] required;

    /** The slots whose names start with {@code _}. */
    final int[] underscored;

    /** The body whose index signature applies, or -1. */
    final int indexBody;

    private Layout(SchemaType type, List<Schema> parts) {
      Map<String, SchemaType.Attribute> attributes = type.shape().attributes();
      List<SchemaType.Attribute> slots = List.copyOf(attributes.values());
      plan = new Plan(Keys.of(attributes.keySet()), parts.stream().map(Schema::body).toList());
      types = slots.stream().map(SchemaType.Attribute::type).toArray(Type[]::new);
      unset =
          slots.stream()
              .map(a -> new Op(Merge.UNION, null, a.span()).asBare(!a.isQuoted()))
              .toArray(Op[]::new);
      required = IntStream.range(0, slots.size()).filter(i -> slots.get(i).required()).toArray();
      underscored =
          IntStream.range(0, slots.size()).filter(i -> plan.keys.get(i).startsWith("_")).toArray();
      bare = new boolean[slots.size()];
      int index = -1;
      for (int i = 0; i < parts.size(); i++) {
        Stmt.Schema syntax = parts.get(i).type.syntax();
        index = syntax.index() != null ? i : index;
        for (Stmt statement : syntax.body()) {
          if (statement instanceof Stmt.Attribute attribute && attribute.value() == null) {
            bare[plan.keys.indexOf(attribute.name().name())] = true;
          }
        }
      }
      indexBody = index;
    }

    /** Returns about how many bytes this keeps alive, apart from the bodies that it shares. */
    private long weight() {
      long names = Arrays.stream(plan.attributes).mapToLong(slots -> 6 + slots.length).sum();
      return 96L * types.length + 48L * plan.steps.length + 4 * names;
    }
  }

  final SchemaType type;
  private final Executable owner;
  private volatile @Nullable Body body;
  private volatile @Nullable Layout layout;

  Schema(Executable owner, SchemaType type) {
    this.owner = owner;
    this.type = type;
  }

  @Override
  public String typeName() {
    return "type";
  }

  @Override
  public Object call(Run run, Arguments arguments, Span site) {
    Dict config = new DictBuilder(run.budget, 0).build(site);
    return run.instantiator.instantiate(this, arguments, config, site, site);
  }

  Layout layout(Run run) {
    Layout known = layout;
    if (known == null) {
      List<Schema> parts = new ArrayList<>();
      collect(run, parts);
      known = new Layout(type, parts);
      layout = known;
      owner.grow(known.weight());
    }
    return known;
  }

  /** Lists the schemas whose bodies run, in order: parents, this one, mixins. */
  private void collect(Run run, List<Schema> parts) {
    run.budget.allocate(64L * (type.syntax().body().size() + 1));
    type.shape().parents().forEach(parent -> run.schema(parent).collect(run, parts));
    parts.add(this);
    type.shape().mixins().forEach(mixin -> run.schema(mixin).collect(run, parts));
  }

  private Body body() {
    Body known = body;
    if (known == null) {
      known = BodyCompiler.schema(owner, type);
      body = known;
    }
    return known;
  }
}
