package dev.kiln.engine.format;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.DictBuilder;
import dev.kiln.engine.value.KclList;
import dev.kiln.engine.value.ListBuilder;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.Op;
import dev.kiln.engine.value.Quantity;
import java.math.BigInteger;
import java.util.AbstractList;
import java.util.AbstractMap;
import java.util.AbstractSet;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.RandomAccess;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Converts between KCL data and plain Java values. */
public final class JavaValues {
  private JavaValues() {}

  /** Returns an unmodifiable view of a value. What is not data is null in it. */
  public static @Nullable Object view(Object data) {
    return switch (data) {
      case Dict dict -> new MapView(dict);
      case KclList list -> new ListView(list);
      case String _, Long _, Boolean _, Double _ -> data;
      case Quantity quantity -> quantity.value();
      default -> null;
    };
  }

  /** Returns an unmodifiable view of a list that {@link Export} gave. */
  public static List<@Nullable Object> view(KclList data) {
    return new ListView(data);
  }

  /** Returns where the program built a map that {@link #view} gave. */
  public static @Nullable Span origin(Object map) {
    return map instanceof MapView view ? view.dict.origin() : null;
  }

  /** Returns the dict or the list that {@link #view} gave a view of. */
  public static Object viewed(Object view) {
    return view instanceof MapView map
        ? map.dict
        : view instanceof ListView items ? items.list : view;
  }

  /** Returns where an entry of a map that {@link #view} gave was written. */
  public static @Nullable Span place(Object map, String key) {
    if (!(map instanceof MapView view)) {
      return null;
    }
    int position = view.dict.keys().indexOf(key);
    return position < 0 ? null : view.dict.op(position).span();
  }

  /** Returns the {@link KclList#gap} of a list that {@link #view} gave. */
  public static @Nullable Span gap(Object list) {
    return list instanceof ListView view ? view.list.gap() : null;
  }

  /** Tells whether an entry of a map that {@link #view} gave is a manifest's. */
  public static boolean isVerbatim(Object map, String key) {
    return map instanceof MapView view
        && view.containsKey(key)
        && view.dict.op(view.dict.keys().indexOf(key)).key() == Op.Key.MANIFEST;
  }

  /** Returns the KCL value of null, a boolean, a number, a string, or a list or map of these. */
  public static Object from(@Nullable Object value, Budget budget) {
    budget.enter();
    try {
      return switch (value) {
        case null -> Nil.NONE;
        case Boolean _, String _, Long _, Double _ -> value;
        case Integer _, Short _, Byte _ -> ((Number) value).longValue();
        case BigInteger big when big.bitLength() < Long.SIZE -> big.longValue();
        case BigInteger _ -> throw new KclError("a number is too large for a 64-bit integer");
        case Number number -> number.doubleValue();
        case Collection<?> items -> {
          ListBuilder list = new ListBuilder(budget, items.size());
          items.forEach(item -> list.add(from(item, budget)));
          yield list.build();
        }
        case Map<?, ?> map -> {
          DictBuilder dict = new DictBuilder(budget, map.size());
          map.forEach(
              (key, item) -> Decoded.put(dict, String.valueOf(key), from(item, budget), budget));
          yield dict.build(null);
        }
        default -> throw new KclError("KCL has no value for a " + value.getClass().getSimpleName());
      };
    } finally {
      budget.leave();
    }
  }

  private static final class ListView extends AbstractList<@Nullable Object>
      implements RandomAccess {
    private final KclList list;

    ListView(KclList list) {
      this.list = list;
    }

    @Override
    public @Nullable Object get(int index) {
      return view(list.get(Objects.checkIndex(index, list.size())));
    }

    @Override
    public int size() {
      return list.size();
    }
  }

  private static final class MapView extends AbstractMap<String, @Nullable Object> {
    private final Dict dict;

    MapView(Dict dict) {
      this.dict = dict;
    }

    @Override
    public boolean containsKey(Object key) {
      return key instanceof String name && dict.get(name) != null;
    }

    @Override
    public @Nullable Object get(Object key) {
      Object value = key instanceof String name ? dict.get(name) : null;
      return value == null ? null : view(value);
    }

    @Override
    public Set<Map.Entry<String, @Nullable Object>> entrySet() {
      return new AbstractSet<>() {
        @Override
        public Iterator<Map.Entry<String, @Nullable Object>> iterator() {
          return IntStream.range(0, dict.size()).mapToObj(MapView.this::entry).iterator();
        }

        @Override
        public int size() {
          return dict.size();
        }
      };
    }

    private Map.Entry<String, @Nullable Object> entry(int position) {
      return new SimpleImmutableEntry<>(dict.key(position), view(dict.value(position)));
    }
  }
}
