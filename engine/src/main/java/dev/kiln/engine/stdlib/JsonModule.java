package dev.kiln.engine.stdlib;

import dev.kiln.engine.eval.Call;
import dev.kiln.engine.eval.NativeModule;
import dev.kiln.engine.format.Export;
import dev.kiln.engine.format.JsonReader;
import dev.kiln.engine.format.JsonWriter;

/** The {@code json} module. */
final class JsonModule {
  private static final String OPTIONS =
      "sort_keys: bool = False, indent: int = None, ignore_private: bool = False,"
          + " ignore_none: bool = False";

  private JsonModule() {}

  static NativeModule create() {
    return new NativeModule("json")
        .define("encode(data, " + OPTIONS + ") -> str", call -> encode(call, 1))
        .define("decode(value: str) -> any", call -> JsonReader.read(call.text(0), call.budget()))
        .define(
            "dump_to_file(data, filename: str, " + OPTIONS + ") -> any",
            call -> FileModule.write(call, call.text(1), encode(call, 2), false))
        .define("validate(value: str) -> bool", call -> call.isReadBy(JsonReader::read));
  }

  private static String encode(Call call, int options) {
    Export export = new Export(call.flag(options), call.flag(options + 2), call.flag(options + 3));
    long indent = call.has(options + 1) ? call.integer(options + 1) : 0;
    return JsonWriter.write(export.of(call.get(0), call.budget()), indent, call.budget());
  }
}
