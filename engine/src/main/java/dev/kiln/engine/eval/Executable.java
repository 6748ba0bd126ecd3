package dev.kiln.engine.eval;

import static java.util.Objects.requireNonNull;

import dev.kiln.engine.check.CheckedModule;
import dev.kiln.engine.check.Library;
import dev.kiln.engine.type.Namespace;
import dev.kiln.engine.type.SchemaType;
import dev.kiln.engine.value.Keys;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** A module's code, shared by all runs. A schema is compiled when it is first used. */
public final class Executable {
  final CheckedModule module;
  final NativeModule builtins;
  final NativeModule stringMethods;
  final Keys variables;

  /** Whether this code reports to a {@link Tracer}, and so serves only runs that have one. */
  final boolean traced;

  private final IdentityHashMap<Namespace, Executable> imports;
  private final Map<SchemaType, Schema> schemas = new ConcurrentHashMap<>();
  private final AtomicLong growth = new AtomicLong();
  private volatile @Nullable Plan plan;

  /** Takes a module that has no errors, and the stored modules that it imports. */
  public Executable(
      CheckedModule module, List<Executable> imported, Library library, boolean traced) {
    this.traced = traced;
    this.module = module;
    builtins = (NativeModule) library.builtins();
    stringMethods = (NativeModule) library.stringMethods();
    variables = Keys.of(module.variables());
    imports = new IdentityHashMap<>();
    imported.forEach(other -> imports.put(other.module, other));
  }

  public CheckedModule module() {
    return module;
  }

  /**
   * Returns the bytes of the schemas' layouts that were made since the last call. A layout repeats
   * all that its schema inherits, so its size does not follow from that of the module's text.
   */
  public long takeGrowth() {
    return growth.get() == 0 ? 0 : growth.getAndSet(0);
  }

  void grow(long bytes) {
    growth.addAndGet(bytes);
  }

  Executable imported(Namespace other) {
    return requireNonNull(imports.get(other));
  }

  Plan plan() {
    Plan known = plan;
    if (known == null) {
      known = new Plan(variables, List.of(BodyCompiler.module(this)));
      plan = known;
    }
    return known;
  }

  Schema schema(SchemaType type) {
    Schema known = schemas.get(type);
    return known != null ? known : schemas.computeIfAbsent(type, _ -> new Schema(this, type));
  }
}
