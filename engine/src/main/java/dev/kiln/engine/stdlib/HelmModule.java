package dev.kiln.engine.stdlib;

import dev.kiln.engine.eval.Call;
import dev.kiln.engine.eval.NativeModule;
import dev.kiln.engine.format.Export;
import dev.kiln.engine.format.JavaValues;
import dev.kiln.engine.host.Charts;
import dev.kiln.engine.source.KclError;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The {@code kcl_plugin.helm} module, which has the host run a chart of the program's trees. */
final class HelmModule {
  private static final String LABEL = "[a-z0-9]([-a-z0-9]*[a-z0-9])?";
  private static final Pattern NAME =
      Pattern.compile("(?=.{1,53}$)" + LABEL + "(\\." + LABEL + ")*");
  private static final Pattern NAMESPACE = Pattern.compile("(?=.{1,63}$)" + LABEL);
  private static final Export VALUES = new Export(true, Export.Hidden.ATTRIBUTES);

  private HelmModule() {}

  static NativeModule create() {
    return new NativeModule("helm")
        .define(
            "template(chart: str, name: str, namespace: str = None, values: any = None) -> []",
            HelmModule::template);
  }

  private static Object template(Call call) {
    Charts charts =
        call.run()
            .environment()
            .host()
            .charts()
            .orElseThrow(
                () -> new KclError("the application that runs this program runs no charts"));
    Optional<String> target = charts.targetNamespace();
    String name = call.text(1);
    String namespace = call.has(2) ? call.text(2) : target.orElse("default");
    if (!NAME.matcher(name).matches()) {
      throw new KclError("the release's name is not one that Helm allows")
          .hint("use at most 53 lower-case letters, digits, dashes and dots");
    } else if (!NAMESPACE.matcher(namespace).matches()) {
      throw new KclError("the release's namespace is not one that Kubernetes allows")
          .hint("use at most 63 lower-case letters, digits and dashes");
    }
    Map<String, @Nullable Object> values = values(call);
    ChartFiles chart = ChartFiles.find(call, call.text(0));
    Charts.Rendered rendered;
    try {
      rendered =
          charts.template(
              new Charts.Release(chart.files(), chart.packed(), name, namespace, values));
    } catch (Charts.Failure failure) {
      throw chart.error(failure, call.site());
    }
    call.budget().checkClock();
    var objects =
        new ChartObjects(chart, rendered.text(), call.run().placer(call.site()), call.budget());
    if (!rendered.warning().isEmpty()) {
      call.warn("in the chart `" + chart.label() + "`, " + rendered.warning());
    }
    objects.warning().ifPresent(call::warn);
    // Helm puts an object that names no namespace in the release's, and Kiln in the target.
    return objects.list(target.isEmpty() || target.get().equals(namespace) ? null : namespace);
  }

  private static Map<String, @Nullable Object> values(Call call) {
    Map<String, @Nullable Object> values = new TreeMap<>();
    if (JavaValues.view(VALUES.of(call.get(3), call.budget())) instanceof Map<?, ?> given) {
      given.forEach((key, value) -> values.put(String.valueOf(key), value));
    } else if (call.has(3)) {
      throw call.wrong(3, "a dict");
    }
    return values;
  }
}
