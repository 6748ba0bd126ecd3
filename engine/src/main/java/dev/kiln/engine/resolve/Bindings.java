package dev.kiln.engine.resolve;

import static java.util.Objects.requireNonNull;

import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Member;
import dev.kiln.engine.type.Namespace;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the names of a module mean. Only the resolver changes it, before another thread sees it. */
public final class Bindings {
  final IdentityHashMap<Expr.Name, Binding> names = new IdentityHashMap<>();
  final IdentityHashMap<Expr.Name, Symbol> declarations = new IdentityHashMap<>();
  final IdentityHashMap<Member.Entry, Symbol> keys = new IdentityHashMap<>();
  final IdentityHashMap<Expr.Select, Namespace> qualified = new IdentityHashMap<>();
  final Set<Expr.Name> variableKeys = Collections.newSetFromMap(new IdentityHashMap<>());

  /** Returns the meaning of a name that is read, or assigned to outside a lambda. */
  public Binding of(Expr.Name name) {
    return requireNonNull(names.get(name));
  }

  /** Returns the meaning of a name, or null if it has none, as that of a type or a key. */
  public @Nullable Binding find(Expr.Name name) {
    return names.get(name);
  }

  /** Returns the symbol of a parameter, a loop's variable, an index key or a lambda's target. */
  public @Nullable Symbol declaredBy(Expr.Name name) {
    return declarations.get(name);
  }

  /** Returns the symbol that an entry gives its value to, unless its key is computed. */
  public @Nullable Symbol keyOf(Member.Entry entry) {
    return keys.get(entry);
  }

  /** Tells whether a name of a key is a loop's variable, whose value is then the key. */
  public boolean isVariableKey(Expr.Name name) {
    return variableKeys.contains(name);
  }

  /** Returns the module that an expression such as {@code a.b} takes a member of, if it does. */
  public @Nullable Namespace moduleOf(Expr.Select select) {
    return qualified.get(select);
  }
}
