package dev.kiln.engine.check;

import static java.util.Objects.requireNonNull;

import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.engine.module.LoadedModule;
import dev.kiln.engine.resolve.Binding;
import dev.kiln.engine.resolve.Bindings;
import dev.kiln.engine.resolve.Imports;
import dev.kiln.engine.resolve.Lookup;
import dev.kiln.engine.resolve.Resolver;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.ParsedFile;
import dev.kiln.engine.syntax.Stmt;
import dev.kiln.engine.syntax.TypeExpr;
import dev.kiln.engine.type.Namespace;
import dev.kiln.engine.type.SchemaType;
import dev.kiln.engine.type.Type;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A module with its names bound and its types found, in tables beside the syntax. Only the checker
 * changes it, before any other thread sees it.
 */
public final class CheckedModule implements Namespace {
  private final String name;
  private final String packageName;
  private final Bindings bindings = new Bindings();
  private final boolean own;
  private final List<ParsedFile> files;
  private final Imports imports;
  private final List<Stmt> statements = new ArrayList<>();
  final Map<String, Type> variables = new LinkedHashMap<>();
  final Map<String, SchemaType> schemas = new LinkedHashMap<>();
  final Map<String, Type> aliases = new HashMap<>();
  final IdentityHashMap<TypeExpr, Type> annotations = new IdentityHashMap<>();
  final IdentityHashMap<Expr, Type> types = new IdentityHashMap<>();
  final IdentityHashMap<Expr, KclError> faults = new IdentityHashMap<>();
  final List<KclError> mistakes = new ArrayList<>();
  final List<KclError> errors = new ArrayList<>();
  final List<Diagnostic> warnings = new ArrayList<>();
  boolean listsInstances;

  CheckedModule(LoadedModule loaded, Function<LoadedModule.Edge, Namespace> targets) {
    files = loaded.files();
    imports = new Imports(loaded, targets, errors);
    name = loaded.name();
    own = loaded.own();
    warnings.addAll(loaded.warnings());
    packageName = loaded.packageName();
    loaded.files().forEach(file -> statements.addAll(file.statements()));
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public String packageName() {
    return packageName;
  }

  @Override
  public @Nullable Type member(String member) {
    SchemaType schema = schemas.get(member);
    if (schema == null && aliases.get(member) instanceof SchemaType aliased) {
      schema = aliased;
    }
    if (schema != null) {
      return new Type.Constructor(schema);
    }
    return aliases.containsKey(member) ? Type.Basic.ANY : variables.get(member);
  }

  @Override
  public @Nullable Type type(String member) {
    SchemaType schema = schemas.get(member);
    return schema != null ? schema : aliases.get(member);
  }

  @Override
  public Set<String> names() {
    Set<String> names = new LinkedHashSet<>(variables.keySet());
    names.addAll(schemas.keySet());
    names.addAll(aliases.keySet());
    return names;
  }

  public List<ParsedFile> files() {
    return files;
  }

  public Imports imports() {
    return imports;
  }

  /** Returns what each name would mean in the place of one that a top-level statement reads. */
  public Map<String, Binding> visibleAt(Expr.Name place, Stmt statement, Library library) {
    SchemaType schema =
        statement instanceof Stmt.Schema syntax ? schemas.get(syntax.name().name()) : null;
    return Resolver.visibleAt(
        place, statement, schema, new Lookup(this, library.builtins(), imports));
  }

  /** Returns the statements of all files, in order. */
  public List<Stmt> statements() {
    return statements;
  }

  /** Returns the names of the variables, in the order of their first assignments. */
  public Set<String> variables() {
    return Collections.unmodifiableSet(variables.keySet());
  }

  /** Returns how many attributes the schemas have together, counting those that each inherits. */
  public long attributeCount() {
    long count = 0;
    for (SchemaType schema : schemas.values()) {
      count += schema.shape().attributes().size();
    }
    return count;
  }

  /** Returns what a type in this module's code means. One that is left out is {@code any}. */
  public Type typeOf(@Nullable TypeExpr written) {
    return written == null ? Type.Basic.ANY : requireNonNull(annotations.get(written));
  }

  /**
   * Does the same in code that may not have been checked, such as a schema that is defined again.
   */
  public Type typeIfResolved(@Nullable TypeExpr written) {
    return annotations.getOrDefault(written, Type.Basic.ANY);
  }

  /** Returns the inferred type of an expression of this module. */
  public Type typeOf(Expr expr) {
    return types.getOrDefault(expr, Type.Basic.ANY);
  }

  public Bindings bindings() {
    return bindings;
  }

  /** Returns the error of an expression that fails if a run reaches it, or null. */
  public @Nullable KclError faultOf(Expr expr) {
    return faults.isEmpty() ? null : faults.get(expr);
  }

  /** Returns the mistakes that are no errors unless the run is strict. */
  public List<KclError> mistakes() {
    return mistakes;
  }

  /** Tells whether this is the user's own code, which alone raises warnings. */
  public boolean isOwn() {
    return own;
  }

  /** Tells whether the code may call {@code instances()}, so that a run must keep them. */
  public boolean listsInstances() {
    return listsInstances;
  }

  public List<KclError> errors() {
    return errors;
  }

  public List<Diagnostic> warnings() {
    return warnings;
  }
}
