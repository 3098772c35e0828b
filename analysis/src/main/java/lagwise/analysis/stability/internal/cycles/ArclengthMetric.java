package lagwise.analysis.stability.internal.cycles;

import java.util.Arrays;
import lagwise.analysis.stability.internal.collocation.CollocationMesh;
import lagwise.analysis.stability.internal.numerics.Numerics;

/**
 * The inner product that defines arclength, from relative changes of the oscillation, the period
 * and the parameter. The mean is left out, so a step shorter than 1 cannot pass zero amplitude.
 */
final class ArclengthMetric {
  /** The longest step covers at most this fraction of the parameter's range. */
  private static final double MAX_RANGE_FRACTION = 1.0 / 32;

  private final double[] weights;
  private final double period;
  private final double parameterUnit;

  ArclengthMetric(PeriodicProfile profile, double[] scales, ParametrisedSystem system) {
    parameterUnit = system.width() * MAX_RANGE_FRACTION / PseudoArclengthContinuation.MAX_STEP;
    period = profile.period;
    weights = Arrays.stream(scales).map(scale -> 1 / (scale * scale)).toArray();
    PeriodicProfile shape = profile.with(0, 0);
    double squaredNorm = dot(shape, shape);
    Arrays.setAll(weights, i -> weights[i] / squaredNorm);
  }

  /** Returns the coefficients of the linear function {@code x -> dot(direction, x)}. */
  PeriodicProfile covector(PeriodicProfile direction) {
    int n = direction.size;
    double[] means = direction.means();
    CollocationMesh mesh = direction.mesh;
    double[] u = direction.values;
    double[] factors =
        Numerics.vector(
            u.length, i -> mesh.quadratureWeight(i / n) * weights[i % n] * (u[i] - means[i % n]));
    double ofParameter = direction.parameter / (parameterUnit * parameterUnit);
    return new PeriodicProfile(mesh, factors, direction.period / (period * period), ofParameter);
  }

  double dot(PeriodicProfile a, PeriodicProfile b) {
    PeriodicProfile factors = covector(a);
    double[] values = b.interpolatedOn(a.mesh).values;
    double sum = factors.period * b.period + factors.parameter * b.parameter;
    for (int i = 0; i < values.length; i++) {
      sum += factors.values[i] * values[i];
    }
    return sum;
  }

  double length(PeriodicProfile change) {
    return Math.sqrt(Math.max(0, dot(change, change)));
  }

  double cosine(PeriodicProfile a, PeriodicProfile b) {
    return dot(a, b) / (length(a) * length(b));
  }
}
