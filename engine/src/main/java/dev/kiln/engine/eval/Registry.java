package dev.kiln.engine.eval;

import dev.kiln.engine.module.LoadedModule;
import dev.kiln.engine.source.Difference;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.type.SchemaType;
import dev.kiln.engine.value.Instance;
import dev.kiln.engine.value.KclList;
import dev.kiln.engine.value.ListBuilder;
import dev.kiln.engine.value.Values;
import java.util.ArrayList;
import java.util.List;

/** The instances that a run has made, for {@code instances()}. */
final class Registry {
  private static final class Entry {
    final Instance instance;
    final boolean ofMain;

    /** Whether the statement that made it has finished. */
    boolean kept;

    /** Whether an update of its variable has replaced it. */
    boolean superseded;

    Entry(Instance instance, boolean ofMain) {
      this.instance = instance;
      this.ofMain = ofMain;
    }
  }

  private final Run run;
  private final boolean needed;
  private final List<Entry> entries = new ArrayList<>();

  Registry(Run run, boolean needed) {
    this.run = run;
    this.needed = needed;
  }

  /** Notes an instance, given a place in the code that asked for it. */
  void add(Instance instance, Span maker) {
    if (needed) {
      run.budget.retain(Values.weight(instance));
      entries.add(new Entry(instance, run.environment.isMain().test(maker.file())));
    }
  }

  int mark() {
    return entries.size();
  }

  /** Notes that the statement which began at a mark has finished. */
  void keepSince(int mark) {
    run.budget.work(entries.size() - mark);
    for (int i = mark; i < entries.size(); i++) {
      entries.get(i).kept = true;
    }
  }

  /** Forgets what an abandoned statement made, since it will make that again. */
  void dropSince(int mark) {
    entries.subList(mark, entries.size()).removeIf(entry -> !entry.kept);
  }

  /** Returns the position of an instance if it is the last, and was made since a mark; else -1. */
  int madeSince(int mark, Object value) {
    return entries.size() > mark && entries.getLast().instance.equals(value)
        ? entries.size() - 1
        : -1;
  }

  /** Stops listing an instance that {@link #madeSince} found. */
  void supersede(int position, Object instance) {
    if (position < entries.size() && entries.get(position).instance.equals(instance)) {
      entries.get(position).superseded = true;
    }
  }

  /**
   * Lists the instances of a schema and of its children. As in the reference, those of a nested
   * package come {@linkplain Instance#isDetached detached}.
   */
  KclList instancesOf(SchemaType schema, boolean everywhere, Span site) {
    run.budget.work(entries.size());
    boolean detached = schema.owner().packageName().contains(".");
    ListBuilder found = new ListBuilder(run.budget);
    for (Entry entry : entries) {
      Instance instance = entry.instance;
      if (!(everywhere || entry.ofMain) || !instance.schema().descendsFrom(schema)) {
        continue;
      }
      if (entry.superseded) {
        run.differs(Difference.INSTANCE_REPEATED, site);
        continue;
      }
      if (!everywhere && !isListedByReference(instance.schema(), schema)) {
        run.differs(Difference.CHILDREN_LEFT_OUT, site);
      }
      found.add(detached ? instance.detached(run.budget) : instance);
    }
    return found.build();
  }

  private static boolean isListedByReference(SchemaType own, SchemaType asked) {
    SchemaType child = own;
    while (!child.equals(asked) && !child.shape().parents().getFirst().equals(asked)) {
      child = child.shape().parents().getFirst();
    }
    return own.equals(asked) || child.owner().name().equals(LoadedModule.MAIN);
  }
}
