package dev.kiln.cli;

import java.math.BigInteger;
import java.util.Locale;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.yaml.snakeyaml.DumperOptions;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.constructor.AbstractConstruct;
import org.yaml.snakeyaml.constructor.SafeConstructor;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.Tag;
import org.yaml.snakeyaml.representer.Representer;
import org.yaml.snakeyaml.resolver.Resolver;

/**
 * Reads unquoted scalars as kubectl does, so that a file means the same here as in the cluster:
 * {@code y} is true, {@code 0o17} is 15, {@code 1.0} is 1, and a date or {@code 12:30} is text.
 */
final class KubectlYaml extends SafeConstructor {
  private static final String TRUE = "[yY]|yes|Yes|YES|true|True|TRUE|on|On|ON";
  private static final Pattern BOOL =
      Pattern.compile(TRUE + "|[nN]|no|No|NO|false|False|FALSE|off|Off|OFF");
  private static final Pattern INT =
      Pattern.compile("[-+]?(0[xX][0-9a-fA-F_]+|0[oO][0-7_]+|0[bB][01_]+|0[0-7_]*|[1-9][0-9_]*)");
  private static final Pattern FLOAT =
      Pattern.compile("[-+]?(\\.[0-9][0-9_]*|[0-9][0-9_]*(\\.[0-9_]*)?)([eE][-+]?[0-9]{1,2})?");

  private KubectlYaml(LoaderOptions options) {
    super(options);
    scalar(Tag.BOOL, text -> text.matches(TRUE));
    scalar(Tag.INT, KubectlYaml::integer);
    scalar(Tag.FLOAT, text -> decimal(Double.parseDouble(text.replace("_", ""))));
    scalar(Tag.TIMESTAMP, text -> text);
  }

  static Yaml reader() {
    var options = new LoaderOptions();
    options.setAllowDuplicateKeys(false);
    options.setCodePointLimit(64 << 20);
    options.setNestingDepthLimit(200);
    var resolver =
        new Resolver() {
          @Override
          protected void addImplicitResolvers() {
            addImplicitResolver(Tag.BOOL, KubectlYaml.BOOL, "yYnNtTfFoO");
            addImplicitResolver(Tag.INT, KubectlYaml.INT, "-+0123456789");
            addImplicitResolver(Tag.FLOAT, KubectlYaml.FLOAT, "-+0123456789.");
            addImplicitResolver(Tag.MERGE, MERGE, "<");
            addImplicitResolver(Tag.NULL, NULL, "~nN\0");
            addImplicitResolver(Tag.NULL, EMPTY, null);
          }
        };
    var unused = new DumperOptions();
    return new Yaml(new KubectlYaml(options), new Representer(unused), unused, options, resolver);
  }

  private void scalar(Tag tag, Function<String, Object> read) {
    yamlConstructors.put(
        tag,
        new AbstractConstruct() {
          @Override
          public Object construct(Node node) {
            if (node instanceof ScalarNode scalar) {
              return read.apply(scalar.getValue());
            }
            throw new IllegalArgumentException(tag + " is not on a scalar");
          }
        });
  }

  private static Number integer(String text) {
    String digits = text.replaceAll("[-+_]", "").toLowerCase(Locale.ROOT);
    int radix =
        digits.startsWith("0x")
            ? 16
            : digits.startsWith("0b") ? 2 : digits.startsWith("0") ? 8 : 10;
    var size = new BigInteger(digits.replaceFirst("^0[xob]", "0"), radix);
    BigInteger value = text.startsWith("-") ? size.negate() : size;
    return value.bitLength() < 64 ? narrow(value.longValue()) : (Number) value.doubleValue();
  }

  private static Number decimal(double value) {
    return value == Math.rint(value) && Math.abs(value) < 0x1p63
        ? narrow((long) value)
        : (Number) value;
  }

  private static Number narrow(long value) {
    return value == (int) value ? (Number) (int) value : (Number) value;
  }
}
