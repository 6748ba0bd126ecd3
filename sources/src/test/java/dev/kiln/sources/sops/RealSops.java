package dev.kiln.sources.sops;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Runs the sops that the variable SOPS names, and the age-keygen beside it, in a folder. */
record RealSops(Path folder) {
  record KeyFile(String file, String recipient) {
    AgeKeys parsed() {
      return AgeKeys.parse(Map.of("test.agekey", file));
    }
  }

  private static Path program() {
    assertThat(System.getenv("SOPS")).as("SOPS, which `make test` sets").isNotNull();
    return Path.of(System.getenv("SOPS"));
  }

  KeyFile newKey() {
    String file = new String(run(program().resolveSibling("age-keygen"), List.of(), ""), UTF_8);
    return new KeyFile(file, file.replaceFirst("(?s).*public key: (\\S+).*", "$1"));
  }

  String encrypt(String name, byte[] plain, String... flags) {
    return new String(sops("encrypt", name, plain, "", flags), UTF_8);
  }

  byte[] decrypt(String name, String encrypted, KeyFile key) {
    return sops("decrypt", name, encrypted.getBytes(UTF_8), key.file());
  }

  private byte[] sops(String verb, String name, byte[] content, String key, String... flags) {
    try {
      Files.write(folder.resolve(name), content);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    List<String> words = new ArrayList<>(List.of(verb));
    words.addAll(List.of(flags));
    words.add(name);
    return run(program(), words, key);
  }

  private byte[] run(Path program, List<String> words, String key) {
    List<String> command = new ArrayList<>(words);
    command.addFirst(program.toString());
    Path errors = folder.resolve("errors");
    var builder =
        new ProcessBuilder(command).directory(folder.toFile()).redirectError(errors.toFile());
    builder.environment().clear();
    builder.environment().putAll(Map.of("HOME", folder.toString(), "SOPS_AGE_KEY", key));
    try {
      Process process = builder.start();
      byte[] out = process.getInputStream().readAllBytes();
      assertThat(process.onExit().join().exitValue()).as(Files.readString(errors)).isZero();
      return out;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
