package dev.kiln.engine.stdlib;

import dev.kiln.engine.eval.NativeModule;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.value.Utf8;
import java.util.Base64;
import org.apache.commons.codec.binary.Base32;

/** The {@code base64} and {@code base32} modules. */
final class BaseModules {
  private static final String ENCODE = "encode(value: str, encoding: str = 'utf-8') -> str";
  private static final String DECODE = "decode(value: str, encoding: str = 'utf-8') -> str";

  private BaseModules() {}

  static NativeModule base64() {
    return new NativeModule("base64")
        .define(ENCODE, call -> call.result(Base64.getEncoder().encodeToString(call.encoded())))
        .define(
            DECODE,
            call -> {
              call.requireUtf8(1);
              try {
                return Utf8.decode(Base64.getDecoder().decode(call.text(0)), call.budget());
              } catch (IllegalArgumentException _) {
                throw new KclError("the text is not base64");
              }
            });
  }

  static NativeModule base32() {
    Base32 codec = new Base32();
    return new NativeModule("base32")
        .define(ENCODE, call -> call.result(codec.encodeToString(call.encoded())))
        .define(
            DECODE,
            call -> {
              call.requireUtf8(1);
              if (!codec.isInAlphabet(call.text(0))) {
                throw new KclError("the text is not base32");
              }
              return Utf8.decode(codec.decode(call.text(0)), call.budget());
            });
  }
}
