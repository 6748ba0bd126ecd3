package dev.kiln.engine;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final List<String> LAYERS =
      Stream.of(
              "tree",
              "diagnostic",
              "host",
              "source",
              "budget",
              "syntax",
              "module",
              "type",
              "resolve",
              "check",
              "value",
              "format",
              "eval",
              "stdlib.builtin",
              "stdlib.string",
              "stdlib.regex",
              "stdlib.template",
              "stdlib.net",
              "stdlib",
              "compile",
              "")
          .map(name -> name.isEmpty() ? "dev.kiln.engine" : "dev.kiln.engine." + name)
          .toList();
  private static final JavaClasses ENGINE =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.kiln.engine");

  @Test
  void eachPackageUsesOnlyThoseBeforeIt() {
    noClasses().should().resideOutsideOfPackages(LAYERS.toArray(String[]::new)).check(ENGINE);
    for (int i = 0; i < LAYERS.size() - 1; i++) {
      String[] later = LAYERS.subList(i + 1, LAYERS.size()).toArray(String[]::new);
      noClasses()
          .that()
          .resideInAPackage(LAYERS.get(i))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(later)
          .check(ENGINE);
    }
  }

  @Test
  void theEngineReachesNoDiskNetworkOrEnvironment() {
    noClasses()
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            "java\\.(nio\\.file\\.(Files|Path)|io\\.File\\w*|net\\.(Socket|URL|http\\..*)|lang\\.Process\\w*)")
        .orShould()
        .callMethod(java.net.InetAddress.class, "getByName", String.class)
        .orShould()
        .callMethod(System.class, "getenv", String.class)
        .check(ENGINE);
  }
}
