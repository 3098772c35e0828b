package lagwise.analysis.fit.internal.posterior;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.hipparchus.util.FastMath;

/**
 * Bells that together cover a cloud of points: one for a plain mode, and more for several modes or
 * a bent ridge.
 *
 * @param merit the log-likelihood of the points, less a price for each bell
 */
record Cover(List<Patch> patches, double merit) {
  record Patch(Bell bell, int points) {}

  /** A value that parts the points, and the share of their variance that lies between the parts. */
  private record Cut(int axis, double place, double share) {}

  private static final int MAX_DEPTH = 10;

  /** Counts a repeated point once. Too few points to show a shape get no bell. */
  static Cover of(List<double[]> cloud) {
    List<double[]> points = cloud.stream().distinct().toList();
    return points.size() < fewest(points) ? new Cover(List.of(), 0) : of(points, 0);
  }

  /** Cuts all the way before it judges, since the first cut of a row of modes gains nothing. */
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
    double mean = 0;
    for (double value : values) {
      mean += value / count;
    }
    double squares = 0;
    for (double value : values) {
      squares += (value - mean) * (value - mean);
    }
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
