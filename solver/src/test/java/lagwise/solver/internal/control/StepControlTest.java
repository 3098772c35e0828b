package lagwise.solver.internal.control;

import static lagwise.kernel.spi.expr.Constant.ONE;
import static lagwise.solver.fixture.Formulas.X;
import static lagwise.solver.fixture.Formulas.Y;
import static lagwise.solver.fixture.Problem.DEFAULT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import lagwise.solver.Method;
import lagwise.solver.fixture.Problem;
import lagwise.solver.internal.method.Tableau;
import lagwise.solver.internal.step.Trace;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** Compares each step on van der Pol's oscillator with the same step written out plainly. */
class StepControlTest {
  private static final Tableau DP5 = Tableau.of(Method.DP5);

  private static Problem oscillator(double mu) {
    return Problem.of(X, ONE.minus(Y.times(Y)).times(X).times(mu).minus(Y)).init(2, 1);
  }

  @Property(seed = "7", tries = 10)
  void aStepIsAcceptedExactlyIfItsErrorIsWithinTheTolerance(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double mu = random.nextDouble(1, 8);
    double rtol = Math.pow(10, random.nextDouble(-8, -3));
    Trace trace = new Trace(oscillator(mu), DEFAULT.withRtol(rtol).withAtol(rtol / 1000), 20);
    assertThat(trace.attempts).anyMatch(attempt -> !attempt.accepted());
    Trace.Attempt last = null;
    for (Trace.Attempt attempt : trace.attempts) {
      double[][] k = stageDerivatives(mu, attempt);
      double square = 0;
      for (int i = 0; i < 2; i++) {
        double next = attempt.before().get(i) + attempt.step() * sum(DP5.stages().get(6), k[i]);
        double size = Math.max(Math.abs(attempt.before().get(i)), Math.abs(next));
        square +=
            Math.pow(
                    attempt.step() * sum(DP5.errors().get(0), k[i]) / (rtol / 1000 + rtol * size),
                    2)
                / 2;
        assertThat(attempt.after().get(i))
            .isCloseTo(attempt.accepted() ? next : attempt.before().get(i), within(1e-12));
      }
      assertThat(attempt.accepted()).isEqualTo(square <= 1);
      if (last != null) {
        assertThat(attempt.step()).isLessThan(last.step() * (last.accepted() ? 10.001 : 0.9));
      }
      last = attempt;
    }
  }

  @Property(seed = "8", tries = 10)
  void fixedStepsStayOnTheirGrid(@ForAll long seed) {
    double h = new SplittableRandom(seed).nextDouble(0.01, 0.1);
    List<Trace.Attempt> attempts = new Trace(oscillator(1), DEFAULT.withStep(h), 20).attempts;
    assertThat(attempts).hasSize((int) Math.ceil(20 / h));
    for (int i = 0; i < attempts.size(); i++) {
      assertThat(attempts.get(i).reached()).isEqualTo(Math.min(20, (i + 1) * h));
    }
  }

  /** Returns the stage derivatives as [state][stage]. */
  private static double[][] stageDerivatives(double mu, Trace.Attempt attempt) {
    double[][] k = new double[2][7];
    for (int stage = 0; stage < 7; stage++) {
      double x = attempt.before().get(0) + attempt.step() * sum(DP5.stages().get(stage), k[0]);
      double v = attempt.before().get(1) + attempt.step() * sum(DP5.stages().get(stage), k[1]);
      k[0][stage] = v;
      k[1][stage] = mu * (1 - x * x) * v - x;
    }
    return k;
  }

  private static double sum(List<Double> weights, double[] k) {
    return IntStream.range(0, weights.size()).mapToDouble(i -> weights.get(i) * k[i]).sum();
  }
}
