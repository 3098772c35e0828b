package lagwise.analysis.stability.internal.cycles;

import java.util.Arrays;
import lagwise.analysis.stability.internal.numerics.Chebyshev;
import lagwise.analysis.stability.internal.numerics.Numerics;

/**
 * A partition of the phases 0 to 1 into intervals, each with a polynomial through Chebyshev points.
 * An interval's first point belongs to the one before, so node -1 is at phase 0. Lower indices, and
 * those beyond the last node, lie in other periods.
 */
final class CollocationMesh {
  /** The interpolation weights of consecutive nodes, from {@code first} on. */
  @SuppressWarnings("ArrayRecordComponent") // Scratch values, never compared.
  record Stencil(int first, double[] weights) {}

  final int degree;
  final int intervals;
  final int nodes;
  final Chebyshev grid;
  private final double[] breakpoints;
  private final double[] quadratureWeights;

  CollocationMesh(double[] breakpoints, int degree) {
    this.breakpoints = breakpoints;
    this.degree = degree;
    intervals = breakpoints.length - 1;
    nodes = intervals * degree;
    grid = new Chebyshev(degree);
    quadratureWeights = new double[degree + 1];
    for (int order = 0; order <= degree; order += 2) {
      for (int j = 0; j <= degree; j++) {
        quadratureWeights[j] += grid.coefficientWeight(j, order) / (1 - order * order);
      }
    }
  }

  static CollocationMesh uniform(int intervals, int degree) {
    return new CollocationMesh(Numerics.vector(intervals + 1, i -> (double) i / intervals), degree);
  }

  CollocationMesh withDegree(int other) {
    return new CollocationMesh(breakpoints, other);
  }

  /** Returns a mesh that equidistributes a monitor, given as its integral over each interval. */
  CollocationMesh equidistributed(double[] monitor, int count, int newDegree) {
    double perInterval = Arrays.stream(monitor).sum() / count;
    double[] cuts = new double[count + 1];
    int interval = 0;
    double cumulative = 0;
    for (int i = 1; i < count; i++) {
      while (cumulative + monitor[interval] < i * perInterval) {
        cumulative += monitor[interval++];
      }
      double remaining = i * perInterval - cumulative;
      cuts[i] = breakpoints[interval] + width(interval) * remaining / monitor[interval];
    }
    cuts[count] = 1;
    return new CollocationMesh(cuts, newDegree);
  }

  double width(int interval) {
    return breakpoints[interval + 1] - breakpoints[interval];
  }

  double phase(int node) {
    int wrapped = Math.floorMod(node, nodes);
    int interval = wrapped / degree;
    double start = Math.floorDiv(node, nodes) + breakpoints[interval];
    return start + width(interval) * grid.nodes[wrapped % degree + 1];
  }

  /** Returns a node's Clenshaw-Curtis weight in a mean over the period. */
  double quadratureWeight(int node) {
    int interval = node / degree;
    int j = node % degree + 1;
    double shared = j == degree ? width((interval + 1) % intervals) * quadratureWeights[0] : 0;
    return width(interval) * quadratureWeights[j] + shared;
  }

  /** A breakpoint belongs to the earlier interval, so that no delay reads the future. */
  Stencil stencil(double phase) {
    int periods = (int) Math.ceil(phase) - 1;
    double wrapped = phase - periods;
    int found = Arrays.binarySearch(breakpoints, wrapped);
    int interval = Math.max(0, Math.min(intervals - 1, found >= 0 ? found - 1 : -found - 2));
    return new Stencil(
        periods * nodes + interval * degree - 1,
        grid.basis((wrapped - breakpoints[interval]) / width(interval)));
  }
}
