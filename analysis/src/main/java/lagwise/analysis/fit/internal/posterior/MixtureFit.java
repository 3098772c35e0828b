package lagwise.analysis.fit.internal.posterior;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import lagwise.analysis.internal.statistics.Moments;
import org.hipparchus.util.FastMath;

/**
 * A mixture of t distributions fitted to a sample: one component for a simple mode, and more for
 * several modes or a curved ridge. The sample is split recursively along the axes, as in a
 * regression tree, and a split is kept if it raises the penalised likelihood.
 *
 * @param penalisedLikelihood the log-likelihood, less a penalty for each component
 */
record MixtureFit(List<Component> components, double penalisedLikelihood) {
  record Component(MultivariateT distribution, int points) {}

  /** A threshold on one axis, and the fraction of the variance that lies between its two sides. */
  private record Split(int axis, double threshold, double fraction) {}

  private static final int MAX_DEPTH = 10;

  /** Fits the distinct points. Too few to estimate a covariance give no component. */
  static MixtureFit of(List<double[]> sample) {
    List<double[]> points = sample.stream().distinct().toList();
    return points.size() < minPoints(points) ? new MixtureFit(List.of(), 0) : of(points, 0);
  }

  /** Splits fully and then prunes, since the first split of a row of modes gains nothing. */
  private static MixtureFit of(List<double[]> points, int depth) {
    int count = points.size();
    int size = points.get(0).length;
    MultivariateT distribution = MultivariateT.fit(points);
    double penalty = (size + 1) * (size + 2);
    double score = count * (FastMath.log(count) - distribution.logSqrtDeterminant) - penalty;
    MixtureFit whole = new MixtureFit(List.of(new Component(distribution, count)), score);
    Split best = new Split(0, 0, 0);
    for (int axis = 0; axis < size && depth < MAX_DEPTH; axis++) {
      Split split = bestSplit(points, axis);
      best = split.fraction > best.fraction ? split : best;
    }
    if (best.fraction == 0) {
      return whole;
    }
    Split chosen = best;
    Map<Boolean, List<double[]>> sides =
        points.stream().collect(Collectors.partitioningBy(p -> p[chosen.axis] <= chosen.threshold));
    List<Component> components = new ArrayList<>();
    double total = 0;
    for (List<double[]> side : sides.values()) {
      MixtureFit part = of(side, depth + 1);
      components.addAll(part.components);
      total += part.penalisedLikelihood;
    }
    return total > whole.penalisedLikelihood ? new MixtureFit(components, total) : whole;
  }

  private static Split bestSplit(List<double[]> points, int axis) {
    double[] values = points.stream().mapToDouble(point -> point[axis]).sorted().toArray();
    int count = values.length;
    Moments moments = Moments.of(values);
    double mean = moments.mean();
    double squares = count * moments.meanSquareDeviation();
    Split best = new Split(axis, 0, 0);
    int minPoints = minPoints(points);
    double sum = 0;
    for (int below = 1; below <= count - minPoints; below++) {
      sum += values[below - 1] - mean;
      double fraction = sum * sum * count / below / (count - below) / squares;
      if (below >= minPoints && values[below - 1] < values[below] && fraction > best.fraction) {
        best = new Split(axis, values[below - 1], fraction);
      }
    }
    return best;
  }

  private static int minPoints(List<double[]> points) {
    return 4 + 3 * points.get(0).length;
  }
}
