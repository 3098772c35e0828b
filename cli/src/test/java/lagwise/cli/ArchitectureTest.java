package lagwise.cli;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.domain.properties.HasModifiers;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.stream.Stream;
import lagwise.analysis.Ensemble;
import lagwise.analysis.SpotCheck;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ArchitectureTest {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .withImportOption(location -> !location.contains("test-classes"))
          .importPackages("lagwise");

  @ParameterizedTest
  @CsvSource(
      delimiter = ':',
      textBlock =
          """
          diagnostics: java
          kernel: org.objectweb.asm com.sun.management
          solver: lagwise.kernel
          models: lagwise.kernel lagwise.solver
          analysis: lagwise.kernel lagwise.solver lagwise.models org.hipparchus org.ejml
          io: org.apache.commons.csv org.apache.xmlgraphics ch.randelshofer
          files: lagwise.solver lagwise.models lagwise.analysis lagwise.io
          validation: lagwise.files lagwise.kernel lagwise.solver lagwise.models lagwise.analysis lagwise.io org.hipparchus
          bench: lagwise.validation lagwise.kernel lagwise.solver lagwise.models lagwise.analysis lagwise.io com.sun.management
          cli: lagwise picocli com.google.gson ch.randelshofer
          """)
  void aModuleUsesOnlyWhatLiesBelowIt(String module, String below) {
    String[] allowed =
        Arrays.stream(
                ("java javax org.jspecify lagwise.diagnostics lagwise." + module + " " + below)
                    .split(" "))
            .map(name -> name + "..")
            .toArray(String[]::new);
    classes()
        .that()
        .resideInAPackage("lagwise." + module + "..")
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(allowed)
        .check(PRODUCT);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"kernel", "solver", "models", "analysis", "io", "files", "validation", "bench"})
  void noModuleUsesTheInternalsOfAnother(String module) {
    // The JMH harnesses belong to bench.
    String harnesses = module.equals("bench") ? "lagwise.jmh.." : "none";
    noClasses()
        .that()
        .resideOutsideOfPackages("lagwise." + module + "..", harnesses)
        .should()
        .dependOnClassesThat()
        .resideInAPackage("lagwise." + module + "..internal..")
        .check(PRODUCT);
  }

  @Test
  void theCommandLineUsesOnlyThePublicApi() {
    noClasses()
        .that()
        .resideInAPackage("lagwise.cli..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("lagwise..internal..", "lagwise..spi..")
        .check(PRODUCT);
  }

  @Test
  void ensemblesAreNotUsedByTheirOwnInternals() {
    noClasses()
        .that()
        .resideInAPackage("lagwise.analysis.internal..")
        .should()
        .dependOnClassesThat()
        .belongToAnyOf(Ensemble.class, SpotCheck.class)
        .check(PRODUCT);
  }

  @Test
  void noStateIsHiddenInThreadsOrSideTables() {
    noClasses()
        .should()
        .dependOnClassesThat()
        .belongToAnyOf(ThreadLocal.class, WeakHashMap.class)
        .check(PRODUCT);
  }

  @Test
  void theCommandLinesPackagesHaveNoCycle() {
    slices()
        .matching("lagwise.(**)")
        .should()
        .beFreeOfCycles()
        .check(PRODUCT.that(resideInAPackage("lagwise.cli..")));
  }

  @Test
  void onlyGeneratedCodeUsesTheIncubator() {
    noClasses().should().dependOnClassesThat().resideInAPackage("jdk.incubator..").check(PRODUCT);
  }

  @Test
  void thePublicApiExposesNoInternalType() {
    List<JavaClass> api = PRODUCT.stream().filter(ArchitectureTest::isApi).toList();
    assertThat(api).isNotEmpty();
    for (JavaClass type : api) {
      Stream<JavaClass> inMembers =
          type.getMembers().stream()
              .filter(ArchitectureTest::isVisible)
              .map(JavaMember::getAllInvolvedRawTypes)
              .flatMap(Set::stream);
      Stream<JavaClass> inherited =
          Stream.concat(type.getAllRawSuperclasses().stream(), type.getAllRawInterfaces().stream());
      assertThat(Stream.concat(inMembers, inherited).filter(ArchitectureTest::isInternal))
          .as("internal types that %s exposes", type.getName())
          .isEmpty();
    }
  }

  private static boolean isApi(JavaClass type) {
    return isVisible(type)
        && !isInternal(type)
        && !type.getPackageName().startsWith("lagwise.cli")
        && type.getEnclosingClass().map(ArchitectureTest::isApi).orElse(true);
  }

  private static boolean isInternal(JavaClass type) {
    return type.getPackageName().matches("lagwise\\..*\\b(internal|spi)\\b.*");
  }

  private static boolean isVisible(HasModifiers element) {
    return element.getModifiers().contains(JavaModifier.PUBLIC)
        || element.getModifiers().contains(JavaModifier.PROTECTED);
  }
}
