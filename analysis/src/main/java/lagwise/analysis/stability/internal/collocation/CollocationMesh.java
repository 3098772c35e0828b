package lagwise.analysis.stability.internal.collocation;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import lagwise.analysis.stability.internal.numerics.Chebyshev;
import lagwise.analysis.stability.internal.numerics.Numerics;

/**
 * A partition of the phases 0 to 1 into intervals, each with a polynomial through Chebyshev points.
 * An interval's first point belongs to the one before, so node -1 is at phase 0. Lower indices, and
 * those beyond the last node, lie in other periods.
 */
public final class CollocationMesh {
  /** A result is computed with both degrees, and the difference estimates its error. */
  public static final int DEGREE = 10;

  public static final int FINE_DEGREE = 13;

  /** The interpolation weights of consecutive nodes, from {@code first} on. */
  @SuppressWarnings("ArrayRecordComponent") // Scratch values, never compared.
  public record Stencil(int first, double[] weights) {}

  public final int degree;
  public final int intervals;
  public final int nodes;
  public final Chebyshev grid;
  private final double[] breakpoints;
  private final double[] quadratureWeights;

  public CollocationMesh(double[] breakpoints, int degree) {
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

  public static CollocationMesh uniform(int intervals, int degree) {
    return new CollocationMesh(Numerics.vector(intervals + 1, i -> (double) i / intervals), degree);
  }

  public CollocationMesh withDegree(int other) {
    return new CollocationMesh(breakpoints, other);
  }

  /** Returns the mesh with some of its intervals halved. */
  public CollocationMesh halved(IntPredicate isHalved) {
    DoubleStream middles =
        IntStream.range(0, intervals)
            .filter(isHalved)
            .mapToDouble(k -> breakpoints[k] + width(k) / 2);
    return new CollocationMesh(
        DoubleStream.concat(Arrays.stream(breakpoints), middles).sorted().toArray(), degree);
  }

  /** Returns a mesh that equidistributes a monitor, given as its integral over each interval. */
  public CollocationMesh equidistributed(double[] monitor, int count, int newDegree) {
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

  public double width(int interval) {
    return breakpoints[interval + 1] - breakpoints[interval];
  }

  public double phase(int node) {
    int wrapped = Math.floorMod(node, nodes);
    int interval = wrapped / degree;
    double start = Math.floorDiv(node, nodes) + breakpoints[interval];
    return start + width(interval) * grid.nodes[wrapped % degree + 1];
  }

  /** Returns a node's Clenshaw-Curtis weight in a mean over the period. */
  public double quadratureWeight(int node) {
    int interval = node / degree;
    int j = node % degree + 1;
    double shared = j == degree ? width((interval + 1) % intervals) * quadratureWeights[0] : 0;
    return width(interval) * quadratureWeights[j] + shared;
  }

  /** Returns the stencil of the value that lies this many periods before a node. */
  public Stencil delayed(int node, double delay) {
    return delay == 0
        ? new Stencil(node, new double[] {1})
        : stencil(Math.min(1, phase(node) - delay));
  }

  /** A breakpoint belongs to the earlier interval, so that no delay reads the future. */
  public Stencil stencil(double phase) {
    int periods = (int) Math.ceil(phase) - 1;
    double wrapped = phase - periods;
    int found = Arrays.binarySearch(breakpoints, wrapped);
    int interval = Math.max(0, Math.min(intervals - 1, found >= 0 ? found - 1 : -found - 2));
    return new Stencil(
        periods * nodes + interval * degree - 1,
        grid.basis((wrapped - breakpoints[interval]) / width(interval)));
  }
}
