package dev.kiln.sources;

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
          .importPackages("dev.kiln.sources");

  @Test
  void packagesFormNoCycle() {
    slices().matching("dev.kiln.(**)").should().beFreeOfCycles().check(CLASSES);
  }

  @Test
  void onlyTheGitPackageKnowsJGit() {
    noClasses()
        .that()
        .resideOutsideOfPackage("..sources.git")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.eclipse.jgit..")
        .check(CLASSES);
    noClasses()
        .that()
        .resideOutsideOfPackages("..sources.git", "..sources.keys")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.apache.sshd..")
        .check(CLASSES);
  }

  @Test
  void everyFetchPassesThroughRemotesWhichChecksThePolicy() {
    noClasses()
        .that()
        .resideOutsideOfPackages(
            "..sources.remote",
            "..sources.git",
            "..sources.oci",
            "..sources.chart",
            "..sources.flux")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("..sources.git", "..sources.oci", "..sources.chart", "..sources.flux")
        .check(CLASSES);
  }
}
