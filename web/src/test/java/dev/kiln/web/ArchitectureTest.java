package dev.kiln.web;

import static com.tngtech.archunit.core.domain.JavaCall.Predicates.target;
import static com.tngtech.archunit.core.domain.properties.HasName.Predicates.nameMatching;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.kiln.operator.cluster.ApiServer;
import dev.kiln.operator.cluster.Destination;
import dev.kiln.view.cluster.Connection;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.kiln.web", "gg.jte.generated");

  /** What these give is not masked, and only the read model may have it. */
  @Test
  void noPageOrTemplateReadsAClusterASpecOrARender() {
    noClasses()
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "dev.kiln.crds..",
            "dev.kiln.engine..",
            "dev.kiln.sources..",
            "dev.kiln.operator.render..",
            "dev.kiln.operator.release..",
            "dev.kiln.operator.observe..",
            "com.fasterxml..",
            "io.fabric8..")
        .orShould()
        .dependOnClassesThat()
        .belongToAnyOf(Connection.class, ApiServer.class, Destination.class)
        .check(CLASSES);
  }

  @Test
  void noRequestIsAnsweredAsynchronously() {
    noClasses()
        .should()
        .callMethodWhere(target(nameMatching("sse|async|future")))
        .because("Javalin can loop for ever on such a request once its browser has left")
        .check(CLASSES);
  }
}
