package dev.kiln.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicContainer;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/**
 * Runs the files of {@code src/test/scripts}. {@code -Dscripts.update} rewrites what they expect.
 */
class ScriptTest {
  @TestFactory
  List<DynamicContainer> eachScriptGivesWhatItExpects() throws IOException {
    List<DynamicContainer> files = new ArrayList<>();
    for (Path file : Script.files()) {
      if (Boolean.getBoolean("scripts.update")) {
        Files.writeString(
            file,
            Script.read(file).stream().map(Script::updated).collect(Collectors.joining("\n")));
      }
      Stream<DynamicTest> cases =
          Script.read(file).stream()
              .map(s ->
                  DynamicTest.dynamicTest(
                      s.name(),
                      () -> assertThat(s.outcome()).as(s.name()).isEqualTo(s.expected())));
      files.add(DynamicContainer.dynamicContainer(file.getFileName().toString(), cases));
    }
    assertThat(files).isNotEmpty();
    return files;
  }

  @TestFactory
  Stream<DynamicTest> aStrictRunRefusesEachMistakeThatIsElseAWarning() throws IOException {
    return Script.read(Script.FOLDER.resolve("mistakes.txt")).stream()
        .filter(script -> script.expected().startsWith("warning: "))
        .map(script ->
            DynamicTest.dynamicTest(
                script.name(),
                () -> {
                  String warnings = Programs.rendered(Programs.run(script.request()));
                  assertThat(
                          Programs.failure(
                              script.request().flag(Request.Flag.STRICT),
                              Result.Kind.COMPILE_ERROR))
                      .isEqualTo(warnings.replace("warning: ", "error: "));
                }));
  }
}
