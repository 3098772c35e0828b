package lagwise.analysis.generated;

import static lagwise.analysis.generated.Problem.format;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import java.util.stream.IntStream;
import lagwise.models.Model;
import lagwise.models.Solution;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;
import lagwise.solver.Times;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * A property that needs no reference: states and events that x does not depend on leave it alone.
 */
class UnrelatedPartsTest {
  private static final Times TIMES = Times.at(0, 4, 1, 2, 4);

  static IntStream seeds() {
    return IntStream.range(0, 12);
  }

  private static String unrelated(int seed, Random random) {
    double period = 0.02 + 0.1 * random.nextDouble();
    return switch (seed % 6) {
      case 0 -> format("; z' = 0; every %s: z = z + 1", period);
      case 1 -> format("; z' = 1; when z > %s: z = 0", period);
      case 2 -> format("; z' = if(mod(t, %s) < %s, 1, -z)", period, period / 3);
      case 3 ->
          format("; index i = 1..9; z[i]' = -z[i](t - %s*sqrt(i + 1)); init z[i] = i", period);
      case 4 -> format("; z' = 1 - 0.5*z'(t - %s)", period);
      default -> format("; z' = 0; when x > %s: z = z + 1", 0.9 + period);
    };
  }

  private static void assertSameX(String text, String more, SolverSettings settings, double error) {
    Solution alone = Model.parse(text).solve(TIMES, settings);
    Solution joined = Model.parse(text + more).solve(TIMES, settings);
    assertThat(joined.outcome().status()).isEqualTo(Status.OK);
    assertThat(joined.column("x"))
        .as(text + more)
        .containsExactly(alone.column("x"), within(error));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  @Tag("slow")
  void withoutNoise(int seed) {
    Random random = new Random(seed);
    String text =
        format(
            "x' = x*(%s - x(t - %s) - 0.2*x'(t - 0.7)) + 0.3*max(0, sin(x(t - 1/(1 + x^2))));"
                + " init x = 0.5; at %s: x = x/2",
            1 + random.nextDouble(), 0.01 + random.nextDouble(), 3 * random.nextDouble());
    assertSameX(text, unrelated(seed, random), SolverSettings.defaults().withRtol(1e-8), 1e-5);
  }

  /** Without a drift, the pieces of a step that is cut add up to the whole step exactly. */
  @ParameterizedTest
  @MethodSource("seeds")
  void withMultiplicativeNoise(int seed) {
    Random random = new Random(seed);
    String text =
        format(
            "noise W, V; x' = %s*x*W + sin(x)*V; init x = 1; at %s: x = x/2",
            random.nextDouble(), 3 * random.nextDouble());
    SolverSettings settings = SolverSettings.defaults().withStep(0.01).withSeed(seed);
    assertSameX(text, unrelated(seed, random), settings, 1e-10);
  }
}
