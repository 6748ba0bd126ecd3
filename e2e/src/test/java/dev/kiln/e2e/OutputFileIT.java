package dev.kiln.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.e2e.rig.Checkout;
import dev.kiln.e2e.rig.Launcher;
import dev.kiln.e2e.rig.Shell;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code kiln run -o}, where the write cannot finish or the file is no plain one. */
class OutputFileIT {
  @TempDir Path folder;

  @Test
  void aWriteThatFailsLeavesTheFileAsItWas() throws IOException {
    Shell.write(folder, Map.of("main.k", "a = 'x' * 1000000", "out.yaml", "a: old\n"));

    assertThat(shell("ulimit -f 200; kiln run -o out.yaml").failed(1))
        .contains("cannot write out.yaml");
    assertThat(folder.resolve("out.yaml")).hasContent("a: old\n");
    assertThat(folder.toFile().list()).containsOnly("main.k", "out.yaml");
  }

  @Test
  void standardOutputIsWrittenAsAStream() throws IOException {
    Shell.write(folder, Map.of("main.k", "a = 1", "log", "earlier\n"));

    shell("kiln run -o /dev/stdout >>log").ok();
    assertThat(folder.resolve("log")).hasContent("earlier\na: 1\n");
  }

  private Shell.Ended shell(String line) {
    String kiln = "\"$0\" -XX:TieredStopAtLevel=1 -XX:-UsePerfData -jar \"$1\"";
    return new Shell(folder)
        .run("sh", "-c", line.replace("kiln", kiln), Launcher.JAVA, Checkout.JAR);
  }
}
