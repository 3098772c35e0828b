package lagwise.analysis.internal.sampling;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import lagwise.solver.BadInputException;
import org.hipparchus.util.FastMath;

/**
 * Inverts a law once, since solving for each draw would cost more than the member's own solve. The
 * position is a cubic Hermite spline in the log odds of the probability, which keeps both tails.
 */
final class QuantileTable implements DoubleUnaryOperator {
  private static final double SMALLEST_UNIT = 0x1p-54;
  private static final double SMALLEST_MASS = 1e-250;
  private static final double TOLERANCE = 1e-10;

  /** Ends the refinement where the law's own rounding errors exceed the tolerance. */
  private static final double NARROWEST = 0.004;

  private record Node(double odds, double position, double slope) {}

  private final SmoothLaw law;
  private final double massBelow;
  private final double massAbove;
  private final double mass;
  private final Node[] nodes;
  private final double[] nodeOdds;

  QuantileTable(SmoothLaw law, double from, double to) {
    this.law = law;
    massBelow = law.below(from);
    massAbove = law.above(to);
    mass = massBelow < massAbove ? law.below(to) - massBelow : law.above(from) - massAbove;
    if (!(mass > SMALLEST_MASS)) {
      throw new BadInputException("the distribution has practically no probability in that range");
    }
    List<Node> all = new ArrayList<>(List.of(solve(odds(SMALLEST_UNIT, 1))));
    refine(all.get(0), solve(odds(1, SMALLEST_UNIT)), all);
    nodes = all.toArray(Node[]::new);
    nodeOdds = all.stream().mapToDouble(Node::odds).toArray();
  }

  @Override
  public double applyAsDouble(double unit) {
    double odds = odds(unit, 1 - unit);
    int found = Arrays.binarySearch(nodeOdds, odds);
    int right = Math.max(1, Math.min(nodes.length - 1, found < 0 ? -found - 1 : found));
    return law.value(interpolate(nodes[right - 1], nodes[right], odds));
  }

  private double odds(double unit, double complement) {
    return FastMath.log((massBelow + unit * mass) / (massAbove + complement * mass));
  }

  private Node node(double position) {
    double below = law.below(position);
    double above = law.above(position);
    return new Node(FastMath.log(below / above), position, below * above / law.density(position));
  }

  private Node solve(double odds) {
    double low = -1e7;
    double high = 1e7;
    for (int halving = 0; halving < 80; halving++) {
      double middle = (low + high) / 2;
      if (node(middle).odds() < odds) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return node(high);
  }

  /** Adds the nodes after {@code left}, up to and including {@code right}. */
  private void refine(Node left, Node right, List<Node> all) {
    double width = right.odds() - left.odds();
    if (width > NARROWEST) {
      Node middle = node((left.position() + right.position()) / 2);
      double error = Math.abs(interpolate(left, right, middle.odds()) - middle.position());
      boolean splits = middle.odds() > left.odds() && middle.odds() < right.odds();
      if (splits && (width > 1 || error > TOLERANCE * middle.slope())) {
        refine(left, middle, all);
        refine(middle, right, all);
        return;
      }
    }
    all.add(right);
  }

  private static double interpolate(Node left, Node right, double odds) {
    double width = right.odds() - left.odds();
    double s = width > 0 ? Math.max(0, Math.min(1, (odds - left.odds()) / width)) : 0;
    double rise = right.position() - left.position();
    double bend = (1 - s) * (width * left.slope() - rise) - s * (width * right.slope() - rise);
    return left.position() + s * (rise + (1 - s) * bend);
  }
}
