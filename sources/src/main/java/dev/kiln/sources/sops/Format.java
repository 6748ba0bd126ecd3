package dev.kiln.sources.sops;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kiln.sources.sops.Node.Entry;
import dev.kiln.sources.sops.Node.Mapping;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * The formats of SOPS. The content tells which one a file has, as names such as x.yaml.enc do not.
 */
enum Format {
  YAML("(?m)^[\"']?sops[\"']?:"),
  JSON("\"sops\"\\s*+:\\s*+\\{"),
  DOTENV("(?m)^sops_(mac|lastmodified)="),
  INI("(?m)^\\[sops]");

  private final Pattern sign;

  Format(String sign) {
    this.sign = Pattern.compile(sign);
  }

  /** Returns the format whose metadata a text seems to have. */
  static Optional<Format> of(String text) {
    return (text.stripLeading().startsWith("{") ? List.of(JSON) : List.of(YAML, DOTENV, INI))
        .stream().filter(format -> format.sign.matcher(text).find()).findFirst();
  }

  List<Mapping> read(String text) {
    return switch (this) {
      case YAML -> YamlReader.read(text);
      case JSON -> List.of(JsonFile.read(text));
      case DOTENV -> List.of(DotenvFile.read(text));
      case INI -> throw unsupported();
    };
  }

  /** A binary file is stored as JSON with the one key {@code data}, so only its name tells. */
  byte[] write(List<Mapping> documents, String name) {
    Mapping first = documents.getFirst();
    return switch (this) {
      case YAML -> YamlWriter.write(documents).getBytes(UTF_8);
      case JSON ->
          !name.matches("(?s).*\\.(json|ya?ml)")
                  && first.items().size() == 1
                  && first.items().getFirst() instanceof Entry(String key, Scalar data)
                  && key.equals("data")
              ? data.bytes()
              : JsonFile.write(first).getBytes(UTF_8);
      case DOTENV -> DotenvFile.write(first).getBytes(UTF_8);
      case INI -> throw unsupported();
    };
  }

  private static SopsException unsupported() {
    return new SopsException(
        "Kiln does not read the INI format of SOPS. Encrypt it with `--input-type binary --output-type binary`");
  }
}
