package lagwise.models.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.SplittableRandom;
import lagwise.models.Model;
import lagwise.models.Solution;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;
import lagwise.solver.Times;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class InvariantsTest {
  private static final Model FLOWS =
      Model.parse(
          """
          param k1 = 1, k2 = 1, k3 = 1, tau = 1, sigma = 1, speed = 1
          a' = speed*(k3*c - k1*a(t - tau/speed))
          b' = speed*(k1*a(t - tau/speed) - k2*b(t - sigma/speed))
          c' = speed*(k2*b(t - sigma/speed) - k3*c)
          init a = 1, b = 2, c = 3
          """);

  private static final Model FORCED =
      Model.parse(
          """
          param b = 1, tau = 1
          y' = v + b*cos(tau)*u - b*sin(tau)*v - b*y(t - tau)
          u' = v; v' = -u; init v = 1; history y = sin(t)
          """);

  @Property(seed = "4", tries = 100)
  void aConservedTotalStaysConserved(@ForAll long seed, @ForAll Method method) {
    Solution solution = flows(seed).solve(Times.every(0, 20, 0.3), settings(method, 1e-3, 1));
    assertThat(solution.outcome().status()).isEqualTo(Status.OK);
    for (int row = 0; row < solution.rows(); row++) {
      double total = solution.value(row, 0) + solution.value(row, 1) + solution.value(row, 2);
      assertThat(total).isCloseTo(6, within(1e-11));
    }
  }

  /** The forcing makes y = sin t. Steps are cut, continue a segment or iterate, as tau decides. */
  @Property(seed = "6", tries = 60)
  void aDelayOfAnyLengthKeepsTheErrorAndTheWorkInBounds(
      @ForAll long seed, @ForAll boolean highOrder) {
    SplittableRandom random = new SplittableRandom(seed).split();
    double tau = Math.pow(10, random.nextDouble(-7, 0));
    Model model = FORCED.with("tau", tau).with("b", Math.min(random.nextDouble(0.1, 10), 1 / tau));
    SolverSettings settings =
        SolverSettings.defaults()
            .withMethod(highOrder ? Method.DOP853 : Method.DP5)
            .withAtol(1e-6)
            .withMaxSteps(5000);

    Solution solution = model.solve(Times.every(0, 10, 0.125), settings);

    assertThat(solution.outcome().status()).isEqualTo(Status.OK);
    for (int row = 0; row < solution.rows(); row++) {
      assertThat(solution.value(row, 0)).isCloseTo(Math.sin(row * 0.125), within(2e-5));
    }
  }

  @Property(seed = "5", tries = 100)
  void rescalingTimeRescalesTheSolution(@ForAll long seed, @ForAll Method method) {
    double speed = Math.pow(10, new SplittableRandom(seed).split().nextDouble(-9, 9));
    Solution slow = flows(seed).solve(Times.at(0, 10, 3, 10), settings(method, 1e-10, 1));
    Solution fast =
        flows(seed)
            .with("speed", speed)
            .solve(Times.at(0, 10 / speed, 3 / speed, 10 / speed), settings(method, 1e-10, speed));
    for (String state : FLOWS.states()) {
      assertThat(fast.column(state)).hasSize(2).containsExactly(slow.column(state), within(1e-8));
    }
  }

  private static Model flows(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Model model = FLOWS;
    for (String rate : List.of("k1", "k2", "k3")) {
      model = model.with(rate, random.nextDouble(0.05, 0.5));
    }
    return model
        .with("tau", random.nextDouble(2))
        .with("sigma", Math.pow(10, random.nextDouble(-4, 0)));
  }

  private static SolverSettings settings(Method method, double rtol, double speed) {
    SolverSettings settings =
        SolverSettings.defaults().withMethod(method).withRtol(rtol).withAtol(rtol);
    return method.isAdaptive() ? settings : settings.withStep(0.1 / speed);
  }
}
