package dev.kiln.operator;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.kiln.operator.cluster.Threads;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final List<String> ORDER =
      List.of(
          "manifest",
          "render",
          "health",
          "plan",
          "cluster",
          "release",
          "observe",
          "act",
          "claim",
          "status",
          "wake",
          "report",
          "notify",
          "prepare",
          "reconcile",
          "dispatch",
          "server");
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.kiln.operator");

  private static String[] packages(List<String> names) {
    return names.stream().map(name -> "dev.kiln.operator." + name).toArray(String[]::new);
  }

  @Test
  void eachPackageUsesOnlyThoseBeforeIt() {
    noClasses().should().resideOutsideOfPackages(packages(ORDER)).check(CLASSES);
    for (int i = 1; i < ORDER.size(); i++) {
      noClasses()
          .that()
          .resideInAnyPackage(packages(ORDER.subList(0, i)))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(packages(ORDER.subList(i, ORDER.size())))
          .check(CLASSES);
    }
  }

  @Test
  void theDriverAndAllThatItRunsNeitherSleepNorReadTheSystemsClock() {
    noClasses()
        .that()
        .resideInAnyPackage(
            packages(
                List.of(
                    "plan", "release", "observe", "act", "claim", "status", "report", "reconcile")))
        .should()
        .callMethod(Instant.class, "now")
        .orShould()
        .dependOnClassesThat()
        .belongToAnyOf(Thread.class, Threads.class)
        .check(CLASSES);
  }

  @Test
  void whatDecidesMakesNoRequests() {
    noClasses()
        .that()
        .resideInAnyPackage(packages(List.of("status")))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(packages(List.of("cluster", "observe", "act")))
        .check(CLASSES);
  }

  @Test
  void onlyTheDispatcherUsesTheSdk() {
    noClasses()
        .that()
        .resideOutsideOfPackage("dev.kiln.operator.dispatch")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("io.javaoperatorsdk..")
        .check(CLASSES);
  }
}
