package lagwise.analysis.sensitivity;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import lagwise.analysis.internal.ensemble.MemberRunner;
import lagwise.analysis.internal.ensemble.Members;
import lagwise.analysis.spi.MemberResult;
import lagwise.models.spi.Definition;
import lagwise.solver.SolverSettings;

/**
 * Solves with one input moved up and down by a geometric sequence of steps, at two tolerances.
 * Parameters that are defined in terms of the input change with it.
 */
final class DifferenceSteps {
  /** This many of the shortest steps use one pooled estimate of the solver's error. */
  private static final int POOLED = 12;

  private static final int MAX_STEPS = 80;

  final double value;
  private final Study study;

  /** The centre, and then the solves above and below it for each step. */
  private final List<MemberResult> precise;

  private final List<MemberResult> lessPrecise;
  private final double[] steps;
  private final double rtol;

  DifferenceSteps(Study study, String input, SolverSettings tight, SolverSettings looser) {
    this.study = study;
    MemberRunner base = study.runner.withInputs(List.of(input));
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
    precise = base.with(tight).solve(Members.of(rows));
    lessPrecise = base.with(looser).solve(Members.of(rows));
  }

  int solves() {
    return precise.size() + lessPrecise.size();
  }

  RichardsonDerivative derivative(int cell) {
    double[] values = precise.stream().mapToDouble(member -> study.value(member, cell)).toArray();

    // The difference between the tolerances estimates the solver's error. It is a running
    // maximum, since nearly equal solves have correlated errors and short steps understate it.
    double[] noise = new double[steps.length];
    double max = rtol * Math.abs(values[0]);
    for (int row = 0; row < values.length; row++) {
      double difference = Math.abs(study.value(lessPrecise.get(row), cell) - values[row]);
      max = difference > max ? difference : max;
      noise[Math.max(0, row - 1) / 2] = max;
    }
    int pooled = Math.min(POOLED, steps.length);
    Arrays.fill(noise, 0, pooled, noise[pooled - 1]);
    double[] forward = new double[steps.length];
    double[] backward = new double[steps.length];
    Arrays.setAll(forward, i -> (values[1 + 2 * i] - values[0]) / steps[i]);
    Arrays.setAll(backward, i -> (values[0] - values[2 + 2 * i]) / steps[i]);
    return RichardsonDerivative.of(steps, forward, backward, noise);
  }

  // A tiny value may have a tiny scale or just be near 0, so the steps run from far below the
  // value up to about 1. Powers of two keep value + step exact, or nearly.
  private static double[] steps(double value) {
    int shortest = value == 0 ? -33 : Math.min(Math.getExponent(value), 4) - 22;
    double longest = Math.max(Math.abs(value), 1) / 4;
    double first = Math.max(Math.scalb(1.0, shortest), 4096 * Math.ulp(value));
    return DoubleStream.iterate(first, h -> h <= longest, h -> h * RichardsonDerivative.RATIO)
        .limit(MAX_STEPS)
        .toArray();
  }
}
