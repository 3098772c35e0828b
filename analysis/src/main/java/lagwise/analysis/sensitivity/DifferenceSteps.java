package lagwise.analysis.sensitivity;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import lagwise.analysis.internal.ensemble.MemberRunner;
import lagwise.models.spi.Definition;
import lagwise.solver.SolverSettings;

/** Solves with one input moved up and down by ever longer steps. What is defined by it follows. */
final class DifferenceSteps {
  /** So many of the shortest steps share one estimate of the noise. */
  private static final int POOLED = 12;

  private static final int MAX_STEPS = 80;

  final double value;
  final Solved precise;
  final Solved rough;
  private final double[] steps;
  private final double rtol;

  DifferenceSteps(Study study, String input, SolverSettings tight, SolverSettings looser) {
    MemberRunner base = study.runner;
    Definition definition = base.definition();
    value = definition.inputValues(Map.of(), base.times().from())[definition.inputIndex(input)];
    rtol = tight.rtol();
    steps = steps(value);
    double[][] rows = new double[1 + 2 * steps.length][];
    rows[0] = new double[] {value};
    for (int i = 0; i < steps.length; i++) {
      rows[1 + 2 * i] = new double[] {value + steps[i]};
      rows[2 + 2 * i] = new double[] {value - steps[i]};
    }
    MemberRunner runner =
        new MemberRunner(
            definition, List.of(input), base.series(), base.measures(), tight, base.times(), false);
    precise = Solved.of(study, runner, rows);
    rough = Solved.of(study, runner.with(looser, base.times()), rows);
  }

  Slope slope(int cell) {
    double[] values = precise.column(cell);
    double[] again = rough.column(cell);
    // Solving again less precisely shows the noise. Nearly equal solves err alike, so short steps
    // say little about long ones.
    double[] noise = new double[steps.length];
    double most = rtol * Math.abs(values[0]);
    for (int row = 0; row < values.length; row++) {
      double difference = Math.abs(again[row] - values[row]);
      most = difference > most ? difference : most;
      noise[Math.max(0, row - 1) / 2] = most;
    }
    int pooled = Math.min(POOLED, steps.length);
    Arrays.fill(noise, 0, pooled, noise[pooled - 1]);
    double[] above = new double[steps.length];
    double[] below = new double[steps.length];
    Arrays.setAll(above, i -> values[1 + 2 * i]);
    Arrays.setAll(below, i -> values[2 + 2 * i]);
    return Slope.of(steps, values[0], above, below, noise);
  }

  // A tiny value may be a tiny scale or just nearly 0, so the ladder reaches from far below the
  // value up to near 1. Powers of two make the sums exact, or nearly.
  private static double[] steps(double value) {
    int shortest = value == 0 ? -33 : Math.min(Math.getExponent(value), 4) - 22;
    double longest = Math.max(Math.abs(value), 1) / 4;
    return DoubleStream.iterate(
            Math.max(Math.scalb(1.0, shortest), 4096 * Math.ulp(value)),
            step -> step <= longest,
            step -> step * Slope.RATIO)
        .limit(MAX_STEPS)
        .toArray();
  }
}
