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
 * @param merit the log-likelihood of the points, less a penalty for each component's parameters
 */
record Cover(List<Patch> patches, double merit) {
  record Patch(Bell bell, int points) {}

  /** A threshold on one axis, and the fraction of the variance that lies between its two sides. */
  private record Cut(int axis, double place, double share) {}

  private static final int MAX_DEPTH = 10;

  /** Fits the distinct points. Too few to estimate a covariance give no component. */
  static Cover of(List<double[]> cloud) {
    List<double[]> points = cloud.stream().distinct().toList();
    return points.size() < fewest(points) ? new Cover(List.of(), 0) : of(points, 0);
  }

  /**
   * Grows the whole tree and then prunes, since the first split of a row of modes gains nothing.
   */
  private static Cover of(List<double[]> points, int depth) {
    int count = points.size();
    int size = points.get(0).length;
    Bell bell = Bell.fitting(points);
    double price = (size + 1) * (size + 2);
    Cover whole =
        new Cover(
            List.of(new Patch(bell, count)),
            count * (FastMath.log(count) - bell.logVolume()) - price);
    Cut best = new Cut(0, 0, 0);
    for (int axis = 0; axis < size && depth < MAX_DEPTH; axis++) {
      Cut cut = cut(points, axis);
      best = cut.share > best.share ? cut : best;
    }
    if (best.share == 0) {
      return whole;
    }
    Cut chosen = best;
    Map<Boolean, List<double[]>> sides =
        points.stream().collect(Collectors.partitioningBy(p -> p[chosen.axis] <= chosen.place));
    List<Patch> patches = new ArrayList<>();
    double merit = 0;
    for (List<double[]> side : sides.values()) {
      Cover part = of(side, depth + 1);
      patches.addAll(part.patches);
      merit += part.merit;
    }
    return merit > whole.merit ? new Cover(patches, merit) : whole;
  }

  private static Cut cut(List<double[]> points, int axis) {
    double[] values = points.stream().mapToDouble(point -> point[axis]).sorted().toArray();
    int count = values.length;
    Moments moments = Moments.of(values);
    double mean = moments.mean();
    double squares = count * moments.meanSquareDeviation();
    Cut best = new Cut(axis, 0, 0);
    int fewest = fewest(points);
    double sum = 0;
    for (int below = 1; below <= count - fewest; below++) {
      sum += values[below - 1] - mean;
      double share = sum * sum * count / below / (count - below) / squares;
      if (below >= fewest && values[below - 1] < values[below] && share > best.share) {
        best = new Cut(axis, values[below - 1], share);
      }
    }
    return best;
  }

  private static int fewest(List<double[]> points) {
    return 4 + 3 * points.get(0).length;
  }
}
