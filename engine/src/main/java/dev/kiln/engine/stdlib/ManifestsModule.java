package dev.kiln.engine.stdlib;

import dev.kiln.engine.eval.Call;
import dev.kiln.engine.eval.NativeModule;
import dev.kiln.engine.eval.Run;
import dev.kiln.engine.format.Export;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.Spelling;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.ListBuilder;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.Values;
import java.util.List;
import java.util.Objects;

/** The {@code manifests} module. */
final class ManifestsModule {
  private static final List<String> OPTIONS =
      List.of("sort_keys", "ignore_private", "ignore_none", "sep");

  private ManifestsModule() {}

  static NativeModule create() {
    return new NativeModule("manifests")
        .define("yaml_stream(values: [], opts: {str:} = None) -> any", ManifestsModule::stream);
  }

  private static Object stream(Call call) {
    if (call.get(1) instanceof Dict options) {
      options.keys().asList().forEach(name -> verify(name, option(call, name)));
    }
    Export export =
        call.run()
            .export(
                Values.truthy(option(call, "sort_keys")),
                hidden(call),
                Values.truthy(option(call, "ignore_none")));
    ListBuilder documents = new ListBuilder(call.budget()).gap(call.list(0).gap());
    call.list(0).forEach(value -> documents.add(export.of(value, call.budget())));
    String separator = option(call, "sep") instanceof String text ? text : Run.Stream.SEPARATOR;
    call.run().stream(new Run.Stream(documents.build(), separator, call.site()));
    return Nil.NONE;
  }

  private static void verify(String name, Object value) {
    if (!OPTIONS.contains(name)) {
      throw new KclError("`yaml_stream` has no option `" + name + "`")
          .hint(Spelling.hint(name, OPTIONS));
    }
    boolean text = name.equals("sep");
    if (!(value instanceof Nil || (text ? value instanceof String : value instanceof Boolean))) {
      throw new KclError(
          "the option `" + name + "` must be " + (text ? "a string" : "True or False"));
    }
  }

  /**
   * With no options the reference hides nothing, so a dict's key such as {@code _redirects} stays.
   */
  private static Export.Hidden hidden(Call call) {
    if (option(call, "ignore_private") instanceof Boolean asked) {
      return Export.Hidden.allIf(asked);
    }
    return call.has(1) ? Export.Hidden.BARE : Export.Hidden.ATTRIBUTES;
  }

  private static Object option(Call call, String name) {
    return call.get(1) instanceof Dict options
        ? Objects.requireNonNullElse(options.get(name), Nil.NONE)
        : Nil.NONE;
  }
}
