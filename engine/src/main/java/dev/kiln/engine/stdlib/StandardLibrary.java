package dev.kiln.engine.stdlib;

import dev.kiln.engine.check.Library;
import dev.kiln.engine.eval.NativeModule;
import dev.kiln.engine.stdlib.builtin.Builtins;
import dev.kiln.engine.stdlib.net.NetModule;
import dev.kiln.engine.stdlib.regex.RegexModule;
import dev.kiln.engine.stdlib.string.StringMethods;
import dev.kiln.engine.stdlib.template.TemplateModule;
import dev.kiln.engine.type.Namespace;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** The builtins and the system modules. A module is built when a program first imports it. */
public final class StandardLibrary implements Library {
  public static final StandardLibrary INSTANCE = new StandardLibrary();

  private static final Set<String> NAMES =
      Set.of(
          "base32",
          "base64",
          "crypto",
          "datetime",
          "file",
          "json",
          "kcl_plugin.helm",
          "kcl_plugin.kube",
          "manifests",
          "math",
          "net",
          "regex",
          "runtime",
          "template",
          "units",
          "yaml");

  private final Map<String, NativeModule> modules = new ConcurrentHashMap<>();
  private final NativeModule builtins = Builtins.create();
  private final NativeModule stringMethods = StringMethods.create();

  private StandardLibrary() {}

  @Override
  public Namespace builtins() {
    return builtins;
  }

  @Override
  public Namespace stringMethods() {
    return stringMethods;
  }

  @Override
  public Set<String> moduleNames() {
    return NAMES;
  }

  @Override
  public Namespace module(String name) {
    return modules.computeIfAbsent(name, StandardLibrary::create);
  }

  private static NativeModule create(String name) {
    return switch (name) {
      case "base32" -> BaseModules.base32();
      case "base64" -> BaseModules.base64();
      case "crypto" -> CryptoModule.create();
      case "datetime" -> DatetimeModule.create();
      case "file" -> FileModule.create();
      case "json" -> JsonModule.create();
      case "kcl_plugin.helm" -> HelmModule.create();
      case "kcl_plugin.kube" -> KubeModule.create();
      case "manifests" -> ManifestsModule.create();
      case "math" -> MathModule.create();
      case "net" -> NetModule.create();
      case "regex" -> RegexModule.create();
      case "runtime" -> RuntimeModule.create();
      case "template" -> TemplateModule.create();
      case "units" -> UnitsModule.create();
      case "yaml" -> YamlModule.create();
      default -> throw new IllegalArgumentException(name);
    };
  }
}
