package dev.kiln.e2e;

import dev.kiln.e2e.rig.Programs;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Revisions of a large program. Each renders the ConfigMap {@code app} with its own number. */
public final class Revisions {
  private Revisions() {}

  /** Returns the files that no revision changes: 20 imported ones, and others that are not read. */
  public static Map<String, String> unchanged(int unread) {
    Map<String, String> files = new HashMap<>();
    for (int i = 0; i < 20; i++) {
      files.put("base/part%d.k".formatted(i), schemas("Base" + i, 10, 0));
    }
    for (int i = 0; i < unread; i++) {
      files.put("docs/topic%d/page%d.md".formatted(i / 50, i), "Page " + i);
    }
    return files;
  }

  /** Returns the files that a revision changes: 50 KiB of code, and 256 KiB of data. */
  public static Map<String, String> changed(int revision) {
    Map<String, String> files = new HashMap<>();
    for (int i = 0; i < 10; i++) {
      files.put("apps/part%d.k".formatted(i), "import base\n" + schemas("App" + i, 20, revision));
    }
    files.put("dashboard.json", "%08d".formatted(revision).repeat(32 << 10));
    files.put(
        "main.k",
        "import apps\nimport file\n_size = len(file.read(\"dashboard.json\"))\n"
            + items("apps.App0x0 {}"));
    return files;
  }

  /** Returns a revision as one file of 50 KiB. */
  public static String inline(int revision) {
    return schemas("App", 200, revision) + items("Appx0 {}");
  }

  private static String items(String instance) {
    return "_app = %s\n".formatted(instance)
        + Programs.items(Programs.configMap("app", "${_app.revision}"));
  }

  private static String schemas(String prefix, int count, int revision) {
    return IntStream.range(0, count)
        .mapToObj(i ->
            """
            schema %sx%d:
                revision: int = %d
                name: str = "app-${revision}"
                labels: {str:str} = {app = name, tier = "web", team = "shop"}
                ports: [int] = [8000 + p for p in range(3)]
                check:
                    len(name) < 64, "the name is too long"
            """
                .formatted(prefix, i, revision))
        .collect(Collectors.joining());
  }
}
