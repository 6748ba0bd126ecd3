package dev.kiln.engine.eval;

import static java.util.Objects.requireNonNull;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Merge;
import dev.kiln.engine.type.SchemaType;
import dev.kiln.engine.type.Type;
import dev.kiln.engine.value.Arguments;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.DictBuilder;
import dev.kiln.engine.value.Display;
import dev.kiln.engine.value.Instance;
import dev.kiln.engine.value.Keys;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.Op;
import dev.kiln.engine.value.Values;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Runs schemas: parents, body, mixins, the index signature, and then the checks. */
final class Instantiator {
  private final Run run;

  /** How many schemas are running, one inside another. */
  int depth;

  Instantiator(Run run) {
    this.run = run;
  }

  /**
   * Makes an instance.
   *
   * @param site where its config was written
   * @param maker a place in the code that asks for it, which for a dict is where it got its type
   */
  Instance instantiate(Schema schema, Arguments arguments, Dict config, Span site, Span maker) {
    Budget budget = run.budget;
    budget.enter();
    depth++;
    run.requirements.open();
    try {
      Instance instance = build(schema, arguments, config, site);
      run.registry.add(instance, maker);
      run.requirements.verifyIfOutermost(instance);
      return instance;
    } catch (KclError error) {
      throw error.note("while building this " + schema.type.name(), site);
    } finally {
      run.requirements.close();
      depth--;
      budget.leave();
    }
  }

  /** Runs an instance's schema again, with the configured attributes as they are now. */
  Instance again(Instance changed, Span site) {
    Keys keys = changed.configured();
    Object[] values = new Object[keys.size()];
    Op[] ops = new Op[keys.size()];
    for (int i = 0; i < values.length; i++) {
      int position = changed.keys().indexOf(keys.get(i));
      values[i] = position < 0 ? Nil.UNDEFINED : changed.value(position);
      ops[i] = position < 0 ? Op.UNION : changed.op(position).overriding();
    }
    Dict config = new Dict(run.budget, keys, values, ops, site);
    Span origin = Objects.requireNonNullElse(changed.origin(), site);
    return instantiate(run.schema(changed.schema()), changed.arguments(), config, origin, site);
  }

  private Instance build(Schema schema, Arguments arguments, Dict config, Span site) {
    Schema.Layout layout = schema.layout(run);
    InstanceScope scope = new InstanceScope(run, schema, layout, config, site);
    List<Body> bodies = layout.plan.bodies;
    for (int i = 0; i < bodies.size(); i++) {
      bodies.get(i).parameters().bind(arguments, scope.frames[i], site);
    }
    for (int i = 0; i < bodies.size(); i++) {
      for (Body.Deprecation deprecation : bodies.get(i).deprecations()) {
        deprecated(deprecation, schema.type, config, scope.frames[i], site);
      }
    }
    scope.runAll();
    scope.settlePrivacy();
    Instance.Recipe recipe = new Instance.Recipe(schema.type, config.keys(), arguments, false);
    Instance instance =
        new Instance(run.budget, recipe, layout.plan.keys, scope.values, scope.ops, site);
    if (!scope.extras.isEmpty()) {
      DictBuilder all = new DictBuilder(run.budget, instance, scope.extras.size());
      scope.extras.forEach(entry -> addIndexed(all, schema, scope, config, entry, site));
      instance = all.build(recipe, site);
    }
    boolean whole = run.requirements.note(instance, layout.required);
    try {
      check(scope, config, schema.type, site);
    } catch (KclError error) {
      // A check often fails only because an attribute is missing, which is the clearer error.
      if (!whole && !error.isLimit()) {
        run.requirements.verify(instance);
      }
      throw error;
    }
    run.budget.unretain(scope.retained);
    return instance;
  }

  private void addIndexed(
      DictBuilder all, Schema schema, InstanceScope scope, Dict config, int entry, Span site) {
    int indexBody = schema.layout(run).indexBody;
    if (indexBody < 0) {
      all.add(config.key(entry), config.value(entry), config.op(entry));
      return;
    }
    Body body = scope.plan.bodies.get(indexBody);
    Frame frame = scope.frames[indexBody];
    String key = config.key(entry);
    Op op = config.op(entry);
    Object value = config.value(entry);
    if (body.indexDefault() != null && op.merge() != Merge.OVERRIDE) {
      if (body.key() >= 0) {
        frame.locals[body.key()] = run.tracer == null ? key : run.tracer.key(config, entry, site);
      }
      Object fallback = body.indexDefault().eval(frame);
      value = run.defaults.apply(key, fallback, Op.UNION, value, op, site);
      if (run.tracer != null) {
        op = run.tracer.histories.merged(new Setting(value, op), op, new Setting(fallback)).op();
      }
    }
    Type type = requireNonNull(schema.type.shape().index()).value();
    Object converted = run.coercion.attempt(value, type, schema.type.syntax().span());
    if (converted == null) {
      String what = "the attribute `" + key + "` of " + schema.type.name();
      throw run.coercion.mismatch(value, type, what).at(op.span());
    }
    all.add(key, converted, op);
  }

  private void check(InstanceScope scope, Dict config, SchemaType type, Span site) {
    for (int i = 0; i < scope.frames.length; i++) {
      Body body = scope.plan.bodies.get(i);
      if (body.checks().isEmpty()) {
        continue;
      }
      if (body.key() < 0) {
        check(body, scope.frames[i], type, config, null, site);
        continue;
      }
      for (int entry : scope.extras) {
        scope.frames[i].locals[body.key()] = config.key(entry);
        check(body, scope.frames[i], type, config, config.key(entry), site);
      }
    }
  }

  private void check(
      Body body, Frame frame, SchemaType type, Dict config, @Nullable String key, Span site) {
    Validation validation = run.validation;
    if (validation != null && validation.covers(config)) {
      body.checks().forEach(check -> validation.check(check, frame, type, config, key));
      return;
    }
    for (Assertion check : body.checks()) {
      KclError failure = check.failure(frame, "a check");
      if (failure != null) {
        throw failure.at(site).note("the check of " + type.name() + " is here", check.span());
      }
    }
  }

  private void deprecated(
      Body.Deprecation deprecation, SchemaType type, Dict config, Frame frame, Span site) {
    int entry = config.keys().indexOf(deprecation.attribute());
    boolean whole = deprecation.attribute().isEmpty();
    if (!whole && (entry < 0 || config.value(entry) instanceof Nil)) {
      return;
    }
    Arguments arguments = deprecation.arguments().eval(frame);
    String version = Display.of(argument(arguments, 0, "version", ""), run.budget);
    String reason = Display.of(argument(arguments, 1, "reason", ""), run.budget);
    String message =
        (whole ? type.name() : deprecation.attribute())
            + " was deprecated"
            + (version.isEmpty() ? "" : " since version " + version)
            + (reason.isEmpty() ? "" : ", " + reason);
    Span use = whole ? site : Objects.requireNonNullElse(config.op(entry).span(), site);
    if (Values.truthy(argument(arguments, 2, "strict", true))) {
      throw new KclError(message, use).note("it is marked here", deprecation.span());
    }
    run.warn(message, use);
  }

  private static Object argument(Arguments arguments, int position, String name, Object fallback) {
    return position < arguments.positional()
        ? arguments.get(position)
        : Objects.requireNonNullElse(arguments.named(name), fallback);
  }
}
