package lagwise.bench.internal;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StandardSuiteTest {
  /**
   * A speed means nothing beside a wrong answer. Adaptive rows get a hundred times their rtol, and
   * the noisy ones four standard errors of their variance.
   */
  @ParameterizedTest
  @CsvSource({
    "headline, 1e-4",
    "tight, 1e-7",
    "cliffs, 1e-4",
    "logistic, 1e-7",
    "lorenz, 1e-4",
    "age-groups, 1e-4",
    "stiff, 1e-4",
    "neutral, 1e-4",
    "distributed, 1e-4",
    "langevin, 0.016",
    "network, 1e-9"
  })
  @Tag("slow")
  void everyContenderThatHasAReferenceAgreesWithIt(String workload, double allowed) {
    try (ExternalPrograms programs = new ExternalPrograms(note -> {})) {
      assertThat(new StandardSuite(programs).candidates(workload))
          .map(candidate -> candidate.error().getAsDouble())
          .filteredOn(error -> !error.isNaN())
          .hasSizeGreaterThan(1)
          .allSatisfy(error -> assertThat(error).isLessThan(allowed));
    }
  }
}
