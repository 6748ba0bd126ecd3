package dev.kiln.engine;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.budget.DeepStack;
import dev.kiln.engine.compile.Selectors;
import dev.kiln.engine.diagnostic.Cause;
import dev.kiln.engine.diagnostic.Place;
import dev.kiln.engine.eval.Explanation;
import dev.kiln.engine.eval.Run;
import dev.kiln.engine.format.Export;
import dev.kiln.engine.format.JavaValues;
import dev.kiln.engine.format.JsonWriter;
import dev.kiln.engine.format.YamlWriter;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.Instance;
import dev.kiln.engine.value.KclList;
import dev.kiln.engine.value.Nil;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The output of a run, as exported data. */
final class Documents implements Output {
  private static final int JSON_INDENT = 4;

  private final KclList documents;

  /** The line between the documents of a stream, or null if this is not one. */
  private final @Nullable String separator;

  /** The result before it was exported, or replaced by a stream. */
  private final Object result;

  private final @Nullable String file;

  /** The run, if it was traced. */
  private final @Nullable Run traced;

  private Documents(
      KclList documents,
      @Nullable String separator,
      Object result,
      @Nullable String file,
      @Nullable Run traced) {
    this.traced = traced;
    this.file = file;
    this.result = result;
    this.documents = documents;
    this.separator = separator;
  }

  /**
   * Returns the stream that a run wrote, or else what the program's settings take of its result.
   */
  static Output of(Program program, Run run, Object result) {
    Budget budget = run.budget();
    Run.Stream stream = run.stream();
    Run traced = program.has(Request.Flag.TRACE) ? run : null;
    boolean sort = program.has(Request.Flag.SORT_KEYS);
    boolean dropNone = program.has(Request.Flag.DISABLE_NONE);
    if (stream != null) {
      Object documents =
          sort || dropNone
              ? run.export(sort, Export.Hidden.NONE, dropNone).of(stream.documents(), budget)
              : stream.documents();
      run.undefinedTexts().refuseIn(documents);
      return new Documents(
          (KclList) documents, stream.separator(), result, program.outputFile(), traced);
    }
    Export export =
        run.export(
            sort,
            program.has(Request.Flag.SHOW_HIDDEN) ? Export.Hidden.NONE : Export.Hidden.BARE,
            dropNone);
    Object selected = Selectors.select(result, program.selectors(), budget);
    Object data = export.of(selected, budget);
    run.undefinedTexts().refuseIn(data);
    return new Documents(KclList.of(budget, data), null, selected, program.outputFile(), traced);
  }

  @Override
  public List<@Nullable Object> documents() {
    return JavaValues.view(documents);
  }

  @Override
  public boolean isStream() {
    return separator != null;
  }

  @Override
  public Optional<Place> origin(Object map) {
    return Optional.ofNullable(JavaValues.origin(map)).map(Span::place);
  }

  @Override
  public Optional<Place> position(Object map, @Nullable String key) {
    return Optional.ofNullable(key == null ? JavaValues.origin(map) : JavaValues.place(map, key))
        .map(Span::position);
  }

  @Override
  public List<Cause> explain(Object root, List<Object> steps) {
    Run run = traced;
    return run == null
        ? List.of()
        : DeepStack.call(0, () -> Explanation.of(run, JavaValues.viewed(root), steps));
  }

  @Override
  public Map<?, ?> variables() {
    return JavaValues.view(result) instanceof Map<?, ?> map ? map : Map.of();
  }

  @Override
  public Optional<Place> gap(Object list) {
    return Optional.ofNullable(JavaValues.gap(list)).map(Span::place);
  }

  @Override
  public Map<String, Place> undefinedVariables() {
    Map<String, Place> places = new LinkedHashMap<>();
    if (result instanceof Dict variables && !(result instanceof Instance)) {
      for (int i = 0; i < variables.size(); i++) {
        Span set = variables.op(i).span();
        if (variables.value(i) == Nil.UNDEFINED
            && set != null
            && !variables.key(i).startsWith("_")) {
          places.put(variables.key(i), set.place());
        }
      }
    }
    return Collections.unmodifiableMap(places);
  }

  @Override
  public Map<String, @Nullable Object> replacedVariables() {
    Map<String, @Nullable Object> values = new LinkedHashMap<>();
    if (isStream() && result instanceof Dict variables) {
      for (int i = 0; i < variables.size(); i++) {
        if (!variables.key(i).startsWith("_")) {
          values.put(variables.key(i), JavaValues.view(variables.value(i)));
        }
      }
    }
    return Collections.unmodifiableMap(values);
  }

  @Override
  public boolean isVerbatim(Object map, String key) {
    return JavaValues.isVerbatim(map, key);
  }

  @Override
  public Optional<String> file() {
    return Optional.ofNullable(file);
  }

  @Override
  public String yaml() {
    // The reference prints a result that is a list of dicts as a stream of them.
    KclList printed =
        separator == null
                && documents.get(0) instanceof KclList list
                && list.asList().stream().allMatch(Dict.class::isInstance)
            ? list
            : documents;
    String between = Objects.requireNonNullElse(separator, Run.Stream.SEPARATOR) + "\n";
    return write(printed, data -> YamlWriter.write(data, Budget.unlimited()), between);
  }

  @Override
  public String json() {
    return write(
        documents, data -> JsonWriter.write(data, JSON_INDENT, Budget.unlimited()) + "\n", "");
  }

  /** The run paid for the text when it exported the data, so writing needs no budget. */
  private static String write(KclList all, Function<Object, String> writer, String between) {
    return DeepStack.call(
        0, () -> all.asList().stream().map(writer).collect(Collectors.joining(between)));
  }
}
