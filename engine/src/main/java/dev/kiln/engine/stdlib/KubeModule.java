package dev.kiln.engine.stdlib;

import dev.kiln.engine.eval.Call;
import dev.kiln.engine.eval.NativeModule;
import dev.kiln.engine.format.ManifestReader;
import dev.kiln.engine.host.HostFiles;
import dev.kiln.engine.value.ListBuilder;
import java.util.List;
import java.util.regex.Pattern;

/** The {@code kcl_plugin.kube} module, which reads what {@code kubectl apply -R -f} would. */
final class KubeModule {
  private static final Pattern MANIFEST = Pattern.compile("(?s).*\\.(yaml|yml|json)");

  private KubeModule() {}

  static NativeModule create() {
    return new NativeModule("kube").define("read(path: str) -> []", KubeModule::read);
  }

  private static Object read(Call call) {
    ListBuilder objects = new ListBuilder(call.budget());
    visit(call, call.text(0), true, objects);
    return objects.build();
  }

  /** A file that is asked for by name is read whatever its name ends in. */
  private static void visit(Call call, String path, boolean named, ListBuilder objects) {
    call.budget().work(1);
    if (FileModule.on(call, path, "read", HostFiles::isFolder)) {
      String prefix = path.equals(".") ? "" : path.endsWith("/") ? path : path + "/";
      List<String> names = FileModule.on(call, path, "list", HostFiles::list);
      names.forEach(name -> visit(call, prefix + name, false, objects));
    } else if (named || MANIFEST.matcher(path).matches()) {
      byte[] content = FileModule.read(call, path);
      ManifestReader.read(
              FileModule.label(call, path), content, call.run().placer(call.site()), call.budget())
          .forEach(objects::add);
    }
  }
}
