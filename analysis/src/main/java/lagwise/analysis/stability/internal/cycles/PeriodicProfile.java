package lagwise.analysis.stability.internal.cycles;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import lagwise.analysis.stability.internal.collocation.CollocationMesh;
import lagwise.analysis.stability.internal.numerics.Numerics;

/**
 * The unknowns of the periodic boundary-value problem: the states at the nodes of a mesh, the
 * period and the parameter. Also used for corrections and tangents. Immutable.
 */
final class PeriodicProfile {
  final CollocationMesh mesh;
  final int size;
  final double period;
  final double parameter;

  /** State i at node k has the index {@code k * size + i}. */
  final double[] values;

  PeriodicProfile(CollocationMesh mesh, double[] values, double period, double parameter) {
    this.mesh = mesh;
    this.values = values;
    this.period = period;
    this.parameter = parameter;
    size = values.length / mesh.nodes;
  }

  static PeriodicProfile of(
      CollocationMesh mesh, DoubleFunction<double[]> atPhase, double period, double parameter) {
    double[] values =
        IntStream.range(0, mesh.nodes)
            .mapToObj(node -> atPhase.apply(mesh.phase(node)))
            .flatMapToDouble(Arrays::stream)
            .toArray();
    return new PeriodicProfile(mesh, values, period, parameter);
  }

  PeriodicProfile interpolatedOn(CollocationMesh other) {
    return other.equals(mesh) ? this : of(other, this::at, period, parameter);
  }

  PeriodicProfile with(double otherPeriod, double otherParameter) {
    return new PeriodicProfile(mesh, values, otherPeriod, otherParameter);
  }

  /** Adds a multiple of another, on this mesh. */
  PeriodicProfile plus(double factor, PeriodicProfile other) {
    double[] added = other.interpolatedOn(mesh).values;
    double[] sum = Numerics.vector(values.length, i -> values[i] + factor * added[i]);
    return new PeriodicProfile(
        mesh, sum, period + factor * other.period, parameter + factor * other.parameter);
  }

  PeriodicProfile shifted(double phaseShift) {
    return of(mesh, phase -> at(phase + phaseShift), period, parameter);
  }

  /** Returns one period of a profile that nearly repeats itself this many times. */
  PeriodicProfile firstOfRepeats(int repeats) {
    return of(mesh, phase -> at(phase / repeats), period / repeats, parameter);
  }

  double value(int node, int state) {
    return values[Math.floorMod(node, mesh.nodes) * size + state];
  }

  double[] node(int node) {
    return Arrays.copyOfRange(values, node * size, (node + 1) * size);
  }

  double[] at(double phase) {
    CollocationMesh.Stencil stencil = mesh.stencil(phase);
    double[] x = new double[size];
    for (int j = 0; j < stencil.weights().length; j++) {
      int offset = Math.floorMod(stencil.first() + j, mesh.nodes) * size;
      for (int i = 0; i < size; i++) {
        x[i] += stencil.weights()[j] * values[offset + i];
      }
    }
    return x;
  }

  /** Returns the states at each delay before a node, one delay after another. */
  double[] delayedStates(int node, double[] delays) {
    double[] all = new double[delays.length * size];
    for (int lag = 0; lag < delays.length; lag++) {
      double[] x = delays[lag] == 0 ? node(node) : at(mesh.phase(node) - delays[lag] / period);
      System.arraycopy(x, 0, all, lag * size, size);
    }
    return all;
  }

  List<double[]> delayedStates(double[] delays) {
    return IntStream.range(0, mesh.nodes).mapToObj(node -> delayedStates(node, delays)).toList();
  }

  /** Returns the derivative at a node with respect to its interval's coordinate in [0, 1]. */
  double localDerivative(int node, int state) {
    int local = node % mesh.degree + 1;
    double sum = 0;
    for (int j = 0; j <= mesh.degree; j++) {
      if (j != local) {
        double difference = value(node - local + j, state) - value(node, state);
        sum += mesh.grid.differentiation(local, j) * difference;
      }
    }
    return sum;
  }

  /** Returns the length in time of a node's interval. */
  double duration(int node) {
    return period * mesh.width(node / mesh.degree);
  }

  double[] means() {
    double[] means = new double[size];
    for (int i = 0; i < values.length; i++) {
      means[i % size] += mesh.quadratureWeight(i / size) * values[i];
    }
    return means;
  }

  /** Returns half of each state's range over the nodes. */
  double[] amplitudes() {
    return IntStream.range(0, size)
        .mapToObj(this::range)
        .mapToDouble(range -> (range.getMax() - range.getMin()) / 2)
        .toArray();
  }

  /**
   * Returns the scaled maximum norm of the difference from another profile. A difference in the
   * mean is scaled by the mean, since that of a very slow state is ill-conditioned.
   */
  double distance(PeriodicProfile other, double[] scales) {
    PeriodicProfile difference = plus(-1, other);
    double[] shifts = difference.means();
    double[] means = means();
    double largest = 0;
    for (int i = 0; i < values.length; i++) {
      int state = i % size;
      double ofShape = Math.abs(difference.values[i] - shifts[state]) / scales[state];
      double ofMean = Math.abs(shifts[state]) / Math.max(scales[state], Math.abs(means[state]));
      largest = Math.max(largest, ofShape + ofMean);
    }
    return largest;
  }

  /** Returns a state's maximum, or for a sign of -1 its minimum, which may lie between nodes. */
  double extremum(int state, int sign) {
    DoubleSummaryStatistics range = range(state);
    double best = sign > 0 ? range.getMax() : -range.getMin();
    double threshold = best - 0.05 * (range.getMax() - range.getMin());
    for (int node = 0; node < mesh.nodes; node++) {
      double value = sign * value(node, state);
      if (value > threshold
          && value > sign * value(node - 1, state)
          && value >= sign * value(node + 1, state)) {
        // Ternary search between the neighbouring nodes.
        double low = mesh.phase(node - 1);
        double high = mesh.phase(node + 1);
        for (int count = 0; count < 36; count++) {
          double third = (high - low) / 3;
          double left = sign * at(low + third)[state];
          double right = sign * at(high - third)[state];
          best = Math.max(best, Math.max(left, right));
          low += left < right ? third : 0;
          high -= left < right ? 0 : third;
        }
      }
    }
    return sign * best;
  }

  /** Returns a mesh of {@code count} intervals that equidistributes the estimated error. */
  CollocationMesh equidistributedMesh(int count, int degree, double[] scales) {
    double[] monitor = new double[mesh.intervals];
    for (int interval = 0; interval < monitor.length; interval++) {
      for (int state = 0; state < size; state++) {
        monitor[interval] =
            Math.max(monitor[interval], errorMonitor(interval, state, scales[state]));
      }
    }
    // A uniform part of the monitor resolves Floquet modes that vary where the orbit does not.
    double floor = 0.3 * Arrays.stream(monitor).sum() + 1e-9;
    Arrays.setAll(monitor, i -> monitor[i] + floor * mesh.width(i));
    return mesh.equidistributed(monitor, count, degree);
  }

  /** Returns the mesh with each interval halved whose last coefficients exceed about 1e-4. */
  CollocationMesh meshHalvedWhereRough(double[] scales) {
    return mesh.halved(
        k -> IntStream.range(0, size).anyMatch(i -> errorMonitor(k, i, scales[i]) > 0.4));
  }

  /**
   * Returns the largest |c_k|^(1/k) of the last two Chebyshev coefficients that exceed rounding
   * error. It is O(width), also where an interval is far finer than it need be.
   */
  private double errorMonitor(int interval, int state, double scale) {
    int first = interval * mesh.degree - 1;
    double level = 0;
    for (int j = 0; j <= mesh.degree; j++) {
      level = Math.max(level, Math.abs(value(first + j, state)));
    }
    // A small state needs relative accuracy, since a population regrows from its minimum.
    double local = Math.min(scale, Math.max(level, 1e-10 * scale));
    double monitor = 0;
    for (int order = mesh.degree, used = 0; order >= 3 && used < 2; order--) {
      double coefficient = 0;
      for (int j = 0; j <= mesh.degree; j++) {
        coefficient += mesh.grid.coefficientWeight(j, order) * value(first + j, state);
      }
      if (used > 0 || Math.abs(coefficient) > 1e-13 * Math.max(level, local)) {
        used++;
        monitor = Math.max(monitor, StrictMath.pow(Math.abs(coefficient) / local, 1.0 / order));
      }
    }
    return monitor;
  }

  private DoubleSummaryStatistics range(int state) {
    return IntStream.range(0, mesh.nodes).mapToDouble(k -> value(k, state)).summaryStatistics();
  }
}
