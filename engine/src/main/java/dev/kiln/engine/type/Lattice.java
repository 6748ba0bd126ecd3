package dev.kiln.engine.type;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.type.Type.Basic;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;

/** Compares, joins and widens types while one module is checked. */
@SuppressWarnings("ReferenceEquality") // Comparing types by value could take long.
public final class Lattice {
  /** A list of dicts with more keys than this is data, and copying them for each item is slow. */
  private static final int MOST_FIELDS = 512;

  /** A join of more kinds of value than this is {@code any}, which keeps a long list linear. */
  private static final int MOST_MEMBERS = 12;

  private final Budget budget;
  private final Fitting some;
  private final Fitting every;
  private final Fitting covered;
  private final IdentityHashMap<Type, Type> widened = new IdentityHashMap<>();

  public Lattice(Budget budget) {
    this.budget = budget;
    some = new Fitting(Fitting.Way.SOME, budget);
    every = new Fitting(Fitting.Way.EVERY, budget);
    covered = new Fitting(Fitting.Way.COVERED, budget);
  }

  /** Tells whether every value of a type can be used where another is wanted. */
  public boolean fits(Type given, Type wanted) {
    return every.fits(given, wanted);
  }

  /** Tells whether some value of it can. */
  public boolean mayFit(Type given, Type wanted) {
    return some.fits(given, wanted);
  }

  public Type join(Type a, Type b) {
    return join(List.of(a, b));
  }

  /** Returns the type of a value that has one of several. With none, it is {@code any}. */
  public Type join(List<Type> types) {
    List<Type> members = new ArrayList<>();
    for (Type type : types) {
      for (Type member : Types.members(type)) {
        add(member, members);
        if (members.size() > MOST_MEMBERS) {
          List<Type> many = List.copyOf(members);
          members.clear();
          many.forEach(each -> add(widen(each), members));
        }
        if (member == Basic.ANY || members.size() > MOST_MEMBERS) {
          return Basic.ANY;
        }
      }
    }
    return members.isEmpty() ? Basic.ANY : Types.union(members);
  }

  private void add(Type type, List<Type> members) {
    for (int i = 0; i < members.size(); i++) {
      if (covered.fits(type, members.get(i))) {
        members.set(i, withFieldsOf(members.get(i), type));
        return;
      }
    }
    Type all = type;
    for (Iterator<Type> earlier = members.iterator(); earlier.hasNext(); ) {
      Type member = earlier.next();
      if (covered.fits(member, type)) {
        all = withFieldsOf(all, member);
        earlier.remove();
      }
    }
    members.add(all);
  }

  /**
   * Returns a type that also stands for the values of another. A field that the two disagree on is
   * {@code any}.
   */
  public Type withFieldsOf(Type kept, Type other) {
    if (kept instanceof Type.ListOf a && other instanceof Type.ListOf b) {
      Type item = withFieldsOf(a.item(), b.item());
      return item == a.item() ? kept : new Type.ListOf(item);
    }
    if (kept == other
        || !(kept instanceof Type.DictOf a && other instanceof Type.DictOf b)
        || b.fields().isEmpty()) {
      return kept;
    }
    if (a.fields().size() + b.fields().size() > MOST_FIELDS) {
      return new Type.DictOf(a.key(), Basic.ANY);
    }
    budget.allocate(a.fields().size() + b.fields().size(), 8);
    Map<String, Type> fields = new HashMap<>(a.fields());
    b.fields().forEach((name, type) -> fields.merge(name, type, (x, y) -> x == y ? x : Basic.ANY));
    return new Type.DictOf(a.key(), a.value(), fields);
  }

  /** Returns the type of a variable that starts with a value of the given one. */
  public Type widen(Type type) {
    if (!(type instanceof Type.Union
        || type instanceof Type.ListOf
        || type instanceof Type.DictOf
        || type instanceof Type.Function)) {
      return type == Basic.NONE ? Basic.ANY : Types.basic(type);
    }
    Type wide = widened.get(type);
    if (wide == null) {
      budget.allocate(96);
      wide = widenParts(type);
      widened.put(type, wide);
      widened.put(wide, wide);
    }
    return wide;
  }

  private Type widenParts(Type type) {
    return switch (type) {
      case Type.Union union -> join(union.members().stream().map(this::widen).toList());
      case Type.ListOf list -> new Type.ListOf(widen(list.item()));
      case Type.DictOf dict ->
          new Type.DictOf(widen(dict.key()), widen(dict.value()), dict.fields());
      case Type.Function function when function.inferred() ->
          new Type.Function(function.parameters(), false, widen(function.result()), true);
      default -> type;
    };
  }
}
