package dev.kiln.engine.stdlib;

import dev.kiln.engine.eval.NativeModule;
import java.util.HexFormat;
import java.util.List;
import org.apache.commons.codec.digest.Blake3;
import org.apache.commons.codec.digest.DigestUtils;

/** The {@code crypto} module. */
final class CryptoModule {
  private CryptoModule() {}

  static NativeModule create() {
    NativeModule module =
        new NativeModule("crypto")
            .define(
                "uuid() -> str",
                call -> call.result(call.run().environment().host().uuid().toString()));
    for (String name : List.of("md5", "sha1", "sha224", "sha256", "sha384", "sha512", "blake3")) {
      module.define(
          name + "(value: str, encoding: str = 'utf-8') -> str",
          call -> call.result(digest(name, call.encoded())));
    }
    for (String name : List.of("sha256", "sha512", "blake3")) {
      module.define(
          "file" + name + "(filepath: str) -> str",
          call -> call.result(digest(name, FileModule.read(call, call.text(0)))));
    }
    return module;
  }

  private static String digest(String name, byte[] bytes) {
    return HexFormat.of()
        .formatHex(
            name.equals("blake3")
                ? Blake3.hash(bytes)
                : DigestUtils.getDigest(name.replace("sha", "SHA-")).digest(bytes));
  }
}
