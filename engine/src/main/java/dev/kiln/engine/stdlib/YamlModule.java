package dev.kiln.engine.stdlib;

import dev.kiln.engine.eval.Call;
import dev.kiln.engine.eval.NativeModule;
import dev.kiln.engine.format.Export;
import dev.kiln.engine.format.YamlReader;
import dev.kiln.engine.format.YamlWriter;
import dev.kiln.engine.source.Difference;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.value.KclList;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.TextBuilder;
import java.util.List;

/** The {@code yaml} module. */
final class YamlModule {
  /**
   * Lines are written as a block wherever they can be, so {@code multiline_string} adds nothing.
   */
  private static final String OPTIONS =
      "sort_keys: bool = False, ignore_private: bool = False, ignore_none: bool = False,"
          + " multiline_string: bool = False";

  private YamlModule() {}

  static NativeModule create() {
    return new NativeModule("yaml")
        .define("encode(data, " + OPTIONS + ") -> str", call -> encode(call, call.get(0), 1))
        .define("encode_all(data: [], " + OPTIONS + ") -> str", call -> encodeAll(call, 1))
        .define("decode(value: str) -> any", YamlModule::decode)
        .define("decode_all(value: str) -> []", call -> KclList.copyOf(call.budget(), read(call)))
        .define(
            "dump_to_file(data, filename: str, " + OPTIONS + ") -> any",
            call -> FileModule.write(call, call.text(1), encode(call, call.get(0), 2), false))
        .define(
            "dump_all_to_file(data: [], filename: str, " + OPTIONS + ") -> any",
            call -> FileModule.write(call, call.text(1), encodeAll(call, 2), false))
        .define(
            "validate(value: str) -> bool",
            call -> call.isReadBy((text, budget) -> YamlReader.read(text, budget, () -> {})));
  }

  private static String encode(Call call, Object value, int options) {
    Export export =
        call.run()
            .export(
                call.flag(options),
                Export.Hidden.allIf(call.flag(options + 1)),
                call.flag(options + 2));
    String text = YamlWriter.write(export.of(value, call.budget()), call.budget());
    return call.textOf(call.get(0), text);
  }

  private static String encodeAll(Call call, int options) {
    KclList documents = call.list(0);
    TextBuilder out = new TextBuilder(call.budget());
    for (int i = 0; i < documents.size(); i++) {
      out.append(i == 0 ? "" : "\n---\n").append(encode(call, documents.get(i), options));
    }
    return out.toString();
  }

  private static List<Object> read(Call call) {
    List<Object> documents =
        YamlReader.read(
            call.text(0), call.budget(), () -> call.differsIf(true, Difference.MERGE_KEY));
    return documents.isEmpty()
        ? List.of(Nil.NONE)
        : FileModule.placed(call, documents, YamlReader::read);
  }

  private static Object decode(Call call) {
    List<Object> documents = read(call);
    if (documents.size() > 1) {
      throw new KclError("the text has " + documents.size() + " YAML documents")
          .hint("use `yaml.decode_all`");
    }
    return documents.getFirst();
  }
}
