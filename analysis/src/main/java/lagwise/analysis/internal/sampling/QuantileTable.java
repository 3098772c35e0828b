package lagwise.analysis.internal.sampling;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.hipparchus.util.FastMath;

/**
 * Numerical inversion of a CDF by cubic Hermite interpolation, after Hörmann and Leydold (2003).
 * Root finding for each draw would cost more than the member's solve. The spline gives y as a
 * function of logit(p), which keeps both tails accurate.
 */
final class QuantileTable implements DoubleUnaryOperator {
  private static final double MIN_PROBABILITY = 0x1p-54;
  private static final double MIN_MASS = 1e-250;
  private static final double TOLERANCE = 1e-10;

  /** Ends the refinement where the CDF's rounding errors exceed the tolerance. */
  private static final double MIN_WIDTH = 0.004;

  private record Node(double logit, double y, double derivative) {}

  private final Distributions.Tabulated distribution;
  private final double massBelow;
  private final double massAbove;
  private final double mass;
  private final Node[] nodes;
  private final double[] nodeLogits;

  QuantileTable(Distributions.Tabulated distribution, double from, double to) {
    this.distribution = distribution;
    massBelow = distribution.cdf(from);
    massAbove = distribution.survival(to);
    mass =
        massBelow < massAbove
            ? distribution.cdf(to) - massBelow
            : distribution.survival(from) - massAbove;
    require(mass > MIN_MASS, "the distribution has practically no probability in that range");
    List<Node> all = new ArrayList<>(List.of(solve(logit(MIN_PROBABILITY, 1))));
    refine(all.get(0), solve(logit(1, MIN_PROBABILITY)), all);
    nodes = all.toArray(Node[]::new);
    nodeLogits = all.stream().mapToDouble(Node::logit).toArray();
  }

  @Override
  public double applyAsDouble(double probability) {
    double logit = logit(probability, 1 - probability);
    int found = Arrays.binarySearch(nodeLogits, logit);
    int right = Math.max(1, Math.min(nodes.length - 1, found < 0 ? -found - 1 : found));
    return distribution.inverseTransform(interpolate(nodes[right - 1], nodes[right], logit));
  }

  private double logit(double probability, double complement) {
    return FastMath.log((massBelow + probability * mass) / (massAbove + complement * mass));
  }

  private Node node(double y) {
    double below = distribution.cdf(y);
    double above = distribution.survival(y);
    return new Node(FastMath.log(below / above), y, below * above / distribution.density(y));
  }

  private Node solve(double logit) {
    double low = -1e7;
    double high = 1e7;
    for (int halving = 0; halving < 80; halving++) {
      double middle = (low + high) / 2;
      if (node(middle).logit() < logit) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return node(high);
  }

  /** Adds the nodes after {@code left}, up to and including {@code right}. */
  private void refine(Node left, Node right, List<Node> all) {
    double width = right.logit() - left.logit();
    if (width > MIN_WIDTH) {
      Node middle = node((left.y() + right.y()) / 2);
      double error = Math.abs(interpolate(left, right, middle.logit()) - middle.y());
      boolean splits = middle.logit() > left.logit() && middle.logit() < right.logit();
      if (splits && (width > 1 || error > TOLERANCE * middle.derivative())) {
        refine(left, middle, all);
        refine(middle, right, all);
        return;
      }
    }
    all.add(right);
  }

  private static double interpolate(Node left, Node right, double logit) {
    double width = right.logit() - left.logit();
    double s = width > 0 ? Math.max(0, Math.min(1, (logit - left.logit()) / width)) : 0;
    double rise = right.y() - left.y();
    double correction =
        (1 - s) * (width * left.derivative() - rise) - s * (width * right.derivative() - rise);
    return left.y() + s * (rise + (1 - s) * correction);
  }
}
