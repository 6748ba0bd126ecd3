package dev.kiln.engine.stdlib;

import dev.kiln.engine.eval.Call;
import dev.kiln.engine.eval.NativeModule;
import dev.kiln.engine.format.Export;
import dev.kiln.engine.format.JsonReader;
import dev.kiln.engine.format.JsonWriter;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.DictBuilder;
import dev.kiln.engine.value.Nil;

/** The {@code json} module. */
final class JsonModule {
  private static final String OPTIONS =
      "sort_keys: bool = False, indent: int = None, ignore_private: bool = False,"
          + " ignore_none: bool = False";

  private JsonModule() {}

  static NativeModule create() {
    return new NativeModule("json")
        .define("encode(data, " + OPTIONS + ") -> str", call -> encode(call, 1))
        .define(
            "decode(value: str) -> any",
            call ->
                FileModule.placed(
                    call, JsonReader.read(call.text(0), call.budget()), JsonReader::read))
        .define(
            "dump_to_file(data, filename: str, " + OPTIONS + ") -> any",
            call -> FileModule.write(call, call.text(1), encode(call, 2), false))
        .define("merge(src, patch) -> any", call -> patched(call.get(0), call.get(1), call))
        .define("validate(value: str) -> bool", call -> call.isReadBy(JsonReader::read));
  }

  private static String encode(Call call, int options) {
    Export export =
        call.run()
            .export(
                call.flag(options),
                Export.Hidden.allIf(call.flag(options + 2)),
                call.flag(options + 3));
    long indent = call.has(options + 1) ? call.integer(options + 1) : 0;
    return call.textOf(
        call.get(0),
        JsonWriter.write(export.of(call.get(0), call.budget()), indent, call.budget()));
  }

  /** Applies a merge patch, as RFC 7396 defines it. */
  private static Object patched(Object target, Object patch, Call call) {
    if (!(patch instanceof Dict changes)) {
      return patch;
    }
    DictBuilder result = new DictBuilder(call.budget(), changes.size());
    call.budget().work(changes.size());
    if (target instanceof Dict old) {
      call.budget().work(old.size());
      for (int i = 0; i < old.size(); i++) {
        if (!(changes.get(old.key(i)) instanceof Nil)) {
          result.add(old.key(i), old.value(i), old.op(i));
        }
      }
    }
    for (int i = 0; i < changes.size(); i++) {
      if (!(changes.value(i) instanceof Nil)) {
        int at = result.indexOf(changes.key(i));
        Object value = patched(at < 0 ? Nil.NONE : result.value(at), changes.value(i), call);
        if (at < 0) {
          result.add(changes.key(i), value, changes.op(i));
        } else {
          result.set(at, value, changes.op(i));
        }
      }
    }
    return result.build(call.site());
  }
}
