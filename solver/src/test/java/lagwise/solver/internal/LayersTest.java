package lagwise.solver.internal;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.List;
import org.junit.jupiter.api.Test;

class LayersTest {
  /** The solver's packages, from the bottom up. */
  private static final List<String> LAYERS =
      List.of(
          "system",
          "tile",
          "past",
          "rhs",
          "method",
          "control",
          "events",
          "output",
          "lockstep",
          "step");

  private static final String ROOT = "lagwise.solver.internal.";
  private static final JavaClasses SOLVER =
      new ClassFileImporter()
          .withImportOption(location -> !location.contains("test-classes"))
          .importPackages("lagwise.solver", "lagwise.kernel");

  @Test
  void everyPackageIsALayer() {
    assertThat(
            SOLVER.stream()
                .map(JavaClass::getPackageName)
                .filter(name -> name.startsWith(ROOT))
                .distinct())
        .containsExactlyInAnyOrderElementsOf(LAYERS.stream().map(layer -> ROOT + layer).toList());
  }

  @Test
  void aLayerUsesOnlyThoseBelowIt() {
    for (int i = 1; i < LAYERS.size(); i++) {
      String[] below =
          LAYERS.subList(0, i).stream().map(layer -> ROOT + layer).toArray(String[]::new);
      noClasses()
          .that()
          .resideInAnyPackage(below)
          .should()
          .dependOnClassesThat()
          .resideInAPackage(ROOT + LAYERS.get(i))
          .check(SOLVER);
    }
    noClasses()
        .that()
        .resideInAPackage(ROOT + ".")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("lagwise.solver.spi.run")
        .check(SOLVER);
  }

  @Test
  void onlyTheHistoryLayerKnowsHowSegmentsAreStored() {
    noClasses()
        .that()
        .resideOutsideOfPackage(ROOT + "past")
        .should()
        .dependOnClassesThat()
        .haveNameMatching(".*\\.past\\.(SegmentRing|OverlapIteration|LagCache|\\w+Step\\w*Reader)")
        .check(SOLVER);
  }
}
