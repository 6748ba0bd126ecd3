package dev.kiln.engine.stdlib;

import dev.kiln.engine.eval.Call;
import dev.kiln.engine.eval.NativeModule;
import dev.kiln.engine.eval.Run;
import dev.kiln.engine.format.Export;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.ListBuilder;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.Values;
import java.util.Objects;

/** The {@code manifests} module. */
final class ManifestsModule {
  private ManifestsModule() {}

  static NativeModule create() {
    return new NativeModule("manifests")
        .define("yaml_stream(values: [], opts: {str:} = None) -> any", ManifestsModule::stream);
  }

  private static Object stream(Call call) {
    Export export =
        new Export(
            Values.truthy(option(call, "sort_keys")),
            dropsPrivate(call),
            Values.truthy(option(call, "ignore_none")));
    ListBuilder documents = new ListBuilder(call.budget()).gap(call.list(0).gap());
    call.list(0).forEach(value -> documents.add(export.of(value, call.budget())));
    String separator = option(call, "sep") instanceof String text ? text : Run.Stream.SEPARATOR;
    call.run().stream(new Run.Stream(documents.build(), separator));
    return Nil.NONE;
  }

  /** As in the reference, the documented default holds only if there are options at all. */
  private static boolean dropsPrivate(Call call) {
    Object given = option(call, "ignore_private");
    return given instanceof Nil ? call.has(1) : Values.truthy(given);
  }

  private static Object option(Call call, String name) {
    return call.get(1) instanceof Dict options
        ? Objects.requireNonNullElse(options.get(name), Nil.NONE)
        : Nil.NONE;
  }
}
