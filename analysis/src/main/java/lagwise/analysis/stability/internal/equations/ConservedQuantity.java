package lagwise.analysis.stability.internal.equations;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import lagwise.analysis.stability.internal.numerics.Numerics;
import org.ejml.data.DMatrixRMaj;

/**
 * A first integral, such as a constant population: a weighted sum of the states, plus the integrals
 * of the flows that are in transit inside the delays. It makes one equation redundant, and replaces
 * it at {@link #row}. The manual calls it a conserved total.
 */
public final class ConservedQuantity {
  private static final double CANCELLATION_TOLERANCE = 1e-11;

  /** Multiples of the states' typical sizes. The extremes expose terms that others dominate. */
  private static final double[] PROBE_SIZES = {0.7, 0.03, 30, 1e-20, 1e20};

  private static final int PANELS = 128;

  /** A linear combination of equations, with its values and magnitudes at the probe points. */
  @SuppressWarnings("ArrayRecordComponent") // Scratch values, never compared.
  private record Combination(double unit, double[] weights, double[] values, double[] sizes) {
    Combination copy() {
      return new Combination(unit, weights.clone(), values.clone(), sizes.clone());
    }

    void eliminate(Combination other, int pivot) {
      double factor = values[pivot] / other.values[pivot];
      if (factor == 0) {
        return;
      }
      for (int i = 0; i < values.length; i++) {
        sizes[i] = Math.max(sizes[i], Math.abs(factor) * other.sizes[i]);
        values[i] = unlessCancelled(values[i] - factor * other.values[i], sizes[i]);
      }
      Arrays.setAll(
          weights, i -> unlessCancelled(weights[i] - factor * other.weights[i], weights[i]));
    }

    /** Returns how much eliminating a column by another row would magnify rounding errors. */
    double loss(Combination other, int column) {
      double size = sizes[column];
      double growth = size / unit / (Math.abs(other.values[column]) / other.unit);
      return size == 0
          ? 0
          : growth + Math.min(1 / CANCELLATION_TOLERANCE, size / Math.abs(values[column]));
    }

    /** Adds a term. One that is not finite, or has underflowed, is no evidence either way. */
    void add(int column, double value, double size) {
      boolean isKnown = Double.isFinite(value + size) && (size == 0 || size > 1e-250);
      sizes[column] += isKnown ? size : Double.POSITIVE_INFINITY;
      values[column] = unlessCancelled(values[column] + (isKnown ? value : 0), sizes[column]);
    }

    private static double unlessCancelled(double sum, double size) {
      return Math.abs(sum) > CANCELLATION_TOLERANCE * Math.abs(size) ? sum : 0;
    }
  }

  public final int row;
  private final VectorField field;
  private final double[] weights;
  private final double initialValue;

  private ConservedQuantity(VectorField field, int row, double[] weights) {
    this.field = field;
    this.row = row;
    this.weights = weights;
    double sum = weighted(field.initial);
    for (int lag = 1; lag < field.delays.length; lag++) {
      sum += inTransitAtStart(lag);
    }
    initialValue = sum;
  }

  /** Finds the combinations of equations that vanish, with their derivatives, at every probe. */
  public static List<ConservedQuantity> of(VectorField field) {
    List<ConservedQuantity> quantities = new ArrayList<>();
    List<Combination> probed = probe(field);
    List<Combination> rows = probed.stream().map(Combination::copy).toList();
    for (int row = 0; row < rows.size(); row++) {
      Combination first = rows.get(row);
      int pivot = pivot(rows.subList(row, rows.size()));
      if (pivot >= 0) {
        rows.subList(row + 1, rows.size()).forEach(later -> later.eliminate(first, pivot));
      } else if (vanishesAtProbes(probed, first.weights())) {
        quantities.add(new ConservedQuantity(field, row, first.weights()));
      }
    }
    return quantities;
  }

  /** Rechecks the weights, since rounding in the elimination may have hidden a remainder. */
  private static boolean vanishesAtProbes(List<Combination> rows, double[] weights) {
    for (int column = 0; column < rows.get(0).values().length; column++) {
      double sum = 0;
      double size = 0;
      for (int i = 0; i < weights.length; i++) {
        sum += weights[i] * rows.get(i).values()[column];
        size += weights[i] == 0 ? 0 : Math.abs(weights[i]) * rows.get(i).sizes()[column];
      }
      if (Math.abs(sum) > 100 * CANCELLATION_TOLERANCE * size) {
        return false;
      }
    }
    return true;
  }

  /** Returns the first row's column that is safest to eliminate, or -1 if it has none left. */
  private static int pivot(List<Combination> rows) {
    double[] values = rows.get(0).values();
    int best = -1;
    double minLoss = Double.POSITIVE_INFINITY;
    for (int column = 0; column < values.length; column++) {
      double loss = values[column] == 0 ? minLoss : 0;
      for (int row = 0; row < rows.size() && loss < minLoss; row++) {
        loss += rows.get(row).loss(rows.get(0), column);
      }
      if (loss < minLoss || (best < 0 && values[column] != 0)) {
        minLoss = loss;
        best = column;
      }
    }
    return best;
  }

  /** Returns the quantity for the constant history x, less its initial value. */
  public double residual(double[] x) {
    double sum = weighted(x);
    for (int lag = 1; lag < field.delays.length; lag++) {
      sum += field.delays[lag] * weightedWithLag(lag, x);
    }
    return sum - initialValue;
  }

  public double magnitude(double[] x) {
    double[] terms = field.magnitudes(x);
    double maxDelay = field.maxDelay();
    double sum = Math.abs(initialValue);
    for (int i = 0; i < x.length; i++) {
      sum += Math.abs(weights[i]) * (Math.abs(x[i]) + maxDelay * terms[i]);
    }
    return sum;
  }

  public double[] gradient(double[] x) {
    double[] gradient = weights.clone();
    for (int lag = 1; lag < field.delays.length; lag++) {
      DMatrixRMaj jacobian = field.jacobians(field.withLag(lag, x, field.initial))[lag];
      for (int i = 0; i < x.length; i++) {
        for (int j = 0; j < x.length; j++) {
          gradient[j] += field.delays[lag] * weights[i] * jacobian.get(i, j);
        }
      }
    }
    return gradient;
  }

  public boolean involvesOnly(List<Integer> states) {
    return IntStream.range(0, weights.length).allMatch(i -> weights[i] == 0 || states.contains(i));
  }

  public int lastStateOutside(List<Integer> states) {
    return IntStream.range(0, weights.length)
        .filter(i -> weights[i] != 0 && !states.contains(i))
        .max()
        .orElseThrow();
  }

  private double inTransitAtStart(int lag) {
    return field.equations.hasConstantHistory()
        ? inTransit(lag, field.delays[lag])
        : field.lags.get(lag).mean(age -> inTransit(lag, age));
  }

  /** Integrates over the history by two-point Gauss rules. */
  private double inTransit(int lag, double age) {
    double width = age / PANELS;
    double offset = 0.5 / Math.sqrt(3);
    double sum = 0;
    for (int i = 0; i < 2 * PANELS; i++) {
      int panel = i / 2;
      double ago = width * (panel + 0.5 + (i % 2 == 0 ? -offset : offset));
      sum += weightedWithLag(lag, field.history(ago));
    }
    return sum * width / 2;
  }

  private double weightedWithLag(int lag, double[] x) {
    return weighted(field.rhs(field.withLag(lag, x, field.initial)));
  }

  public double weighted(double[] values) {
    double sum = 0;
    for (int i = 0; i < values.length; i++) {
      sum += weights[i] == 0 ? 0 : weights[i] * values[i];
    }
    return sum;
  }

  private static List<Combination> probe(VectorField field) {
    int n = field.size;
    int width = PROBE_SIZES.length * (n + 1) + 1;
    List<Combination> rows = new ArrayList<>();
    for (int i = 0; i < n; i++) {
      double[] weights = new double[n];
      weights[i] = 1;
      rows.add(
          new Combination(field.typicalSizes[i], weights, new double[width], new double[width]));
    }
    Random random = new Random(1);
    for (int probe = 0; probe < PROBE_SIZES.length; probe++) {
      double relativeSize = PROBE_SIZES[probe];
      double[] x =
          Numerics.vector(
              n, i -> field.typicalSizes[i] * relativeSize * random.nextDouble(0.5, 1.4));
      add(rows, probe * (n + 1) + n, 1, field.rhs(x), field.magnitudes(x));
      DMatrixRMaj jacobian = field.jacobian(x);
      DMatrixRMaj sizes = field.sumOverLags(field.equations.jacobian.ofMagnitudes(), x);
      for (int i = 0; i < n * n; i++) {
        rows.get(i / n).add(probe * (n + 1) + i % n, jacobian.data[i], sizes.data[i]);
      }
      if (probe == 0) {
        addCrossDifferences(rows, width - 1, field, x);
      }
    }
    return rows;
  }

  /**
   * Adds the mixed differences between each lag and the others. What is in transit is only defined
   * if they vanish, which they do not in {@code x*x(t - 1) - x*x}.
   */
  private static void addCrossDifferences(
      List<Combination> rows, int column, VectorField field, double[] x) {
    double[] y = Arrays.stream(x).map(value -> 0.6 * value).toArray();
    for (int lag = 1; lag < field.delays.length; lag++) {
      // Nor is it if the delay varies, so there the first difference must vanish.
      int corners = field.equations.lags.varies(lag) ? 2 : field.delays[lag] != 0 ? 4 : 0;
      for (int corner = 0; corner < corners; corner++) {
        double[] point =
            field.withLag(lag, corner % 2 == 0 ? x : y, corner < 2 ? x : field.initial);
        // Distinct weights keep the delays from cancelling each other.
        double weight = (corner == 0 || corner == 3 ? 1 : -1) * Math.sqrt(lag);
        add(rows, column, weight, field.rhs(point), field.magnitudes(point));
      }
    }
  }

  private static void add(
      List<Combination> rows, int column, double weight, double[] values, double[] sizes) {
    for (int i = 0; i < values.length; i++) {
      rows.get(i).add(column, weight * values[i], Math.abs(weight) * sizes[i]);
    }
  }
}
