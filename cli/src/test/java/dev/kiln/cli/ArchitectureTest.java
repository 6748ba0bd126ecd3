package dev.kiln.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.kiln.cli");

  @Test
  void noTopicDependsOnOneThatDependsOnIt() {
    slices().matching("dev.kiln.cli.(*)..").should().beFreeOfCycles().check(CLASSES);
  }

  @Test
  void noToolDependsOnOneThatDependsOnIt() {
    JavaClasses tools = new ClassFileImporter().importPackages("dev.kiln.tools");

    slices().matching("dev.kiln.tools.(*)..").should().beFreeOfCycles().check(tools);
  }

  @Test
  void theOperatorAndAPlainRunLoadNothingOfTheToolsOrTheWebView() {
    noClasses()
        .that()
        .resideInAnyPackage(
            "dev.kiln.cli",
            "dev.kiln.cli.command",
            "dev.kiln.cli.cluster",
            "dev.kiln.cli.fetch",
            "dev.kiln.cli.operator",
            "dev.kiln.cli.program")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("dev.kiln.tools..", "dev.kiln.web..")
        .check(CLASSES);
  }
}
