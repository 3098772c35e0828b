package lagwise.analysis.stability;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;

/**
 * A conserved total: a weighted sum of the states whose rates cancel, plus what is in transit
 * inside the delays. It makes one equation redundant, and takes that equation's place.
 */
final class Total {
  private static final double CANCELLED = 1e-11;
  private static final double[] PROBE_SIZES = {0.7, 0.03, 30};
  private static final int PANELS = 128;

  /**
   * A combination of equations, with its values at the probes and their sizes before cancelling.
   */
  @SuppressWarnings("ArrayRecordComponent") // Scratch values, never compared.
  private record Combination(double[] weights, double[] values, double[] sizes) {
    void eliminate(Combination other, int pivot) {
      double factor = values[pivot] / other.values[pivot];
      for (int i = 0; i < values.length; i++) {
        sizes[i] = Math.max(sizes[i], Math.abs(factor * other.values[i]));
        values[i] -= factor * other.values[i];
        values[i] = Math.abs(values[i]) <= CANCELLED * sizes[i] ? 0 : values[i];
      }
      Arrays.setAll(weights, i -> weights[i] - factor * other.weights[i]);
    }

    /** Returns the large value that has suffered least cancellation, or -1 if all cancelled. */
    int pivot() {
      int best = -1;
      double bestScore = 0;
      for (int i = 0; i < values.length; i++) {
        double share = Math.abs(values[i]) / sizes[i];
        if (share > CANCELLED && share * Math.abs(values[i]) > bestScore) {
          bestScore = share * Math.abs(values[i]);
          best = i;
        }
      }
      return best;
    }
  }

  final int row;
  private final Field field;
  private final double[] weights;
  private final double atStart;

  private Total(Field field, int row, double[] weights) {
    this.field = field;
    this.row = row;
    this.weights = weights;
    double total = weighted(field.initial);
    for (int lag = 1; lag < field.delays.length; lag++) {
      total += inTransitAtStart(lag);
    }
    atStart = total;
  }

  /** Finds the combinations of equations that vanish, with their derivatives, at every probe. */
  static List<Total> of(Field field) {
    List<Total> totals = new ArrayList<>();
    List<Combination> independent = new ArrayList<>();
    List<Integer> pivots = new ArrayList<>();
    for (Combination row : probed(field)) {
      for (int i = 0; i < pivots.size(); i++) {
        row.eliminate(independent.get(i), pivots.get(i));
      }
      int pivot = row.pivot();
      if (pivot < 0) {
        totals.add(new Total(field, totals.size() + pivots.size(), row.weights()));
      } else {
        independent.add(row);
        pivots.add(pivot);
      }
    }
    return totals;
  }

  /** Returns by how much the total at x exceeds that at the start. */
  double excess(double[] x) {
    double total = weighted(x);
    for (int lag = 1; lag < field.delays.length; lag++) {
      total += field.delays[lag] * weighted(field.ratesWithLag(lag, x));
    }
    return total - atStart;
  }

  double magnitude(double[] x) {
    double[] terms = field.magnitudes(x);
    double longest = Arrays.stream(field.delays).max().orElse(0);
    double sum = Math.abs(atStart);
    for (int i = 0; i < x.length; i++) {
      sum += Math.abs(weights[i]) * (Math.abs(x[i]) + longest * terms[i]);
    }
    return sum;
  }

  double[] gradient(double[] x) {
    double[] gradient = weights.clone();
    for (int lag = 1; lag < field.delays.length; lag++) {
      DMatrixRMaj slopes = field.slopesWithLag(lag, x);
      for (int i = 0; i < x.length; i++) {
        for (int j = 0; j < x.length; j++) {
          gradient[j] += field.delays[lag] * weights[i] * slopes.get(i, j);
        }
      }
    }
    return gradient;
  }

  boolean involvesOnly(List<Integer> states) {
    return IntStream.range(0, weights.length).allMatch(i -> weights[i] == 0 || states.contains(i));
  }

  int lastStateOutside(List<Integer> states) {
    return IntStream.range(0, weights.length)
        .filter(i -> weights[i] != 0 && !states.contains(i))
        .max()
        .orElseThrow();
  }

  /** Integrates over the history by two-point Gauss rules. */
  private double inTransitAtStart(int lag) {
    double width = field.delays[lag] / PANELS;
    double offset = 0.5 / Math.sqrt(3);
    double sum = 0;
    for (int i = 0; i < 2 * PANELS; i++) {
      int panel = i / 2;
      double ago = width * (panel + 0.5 + (i % 2 == 0 ? -offset : offset));
      sum += weighted(field.ratesWithLag(lag, field.history(ago)));
    }
    return sum * width / 2;
  }

  private double weighted(double[] values) {
    double sum = 0;
    for (int i = 0; i < values.length; i++) {
      sum += weights[i] == 0 ? 0 : weights[i] * values[i];
    }
    return sum;
  }

  private static List<Combination> probed(Field field) {
    int n = field.size;
    int width = PROBE_SIZES.length * (n + 1);
    List<Combination> rows = new ArrayList<>();
    for (int i = 0; i < n; i++) {
      rows.add(new Combination(new double[n], new double[width], new double[width]));
      rows.get(i).weights()[i] = 1;
    }
    Random random = new Random(1);
    for (int probe = 0; probe < PROBE_SIZES.length; probe++) {
      double size = PROBE_SIZES[probe] * Field.scale(field.initial);
      double[] x = random.doubles(n, 0.5 * size, 1.4 * size).toArray();
      double[] rates = field.rates(x);
      double[] magnitudes = field.magnitudes(x);
      DMatrixRMaj[] slopes = field.slopes(x);
      for (int i = 0; i < n; i++) {
        add(rows.get(i), probe * (n + 1) + n, rates[i], magnitudes[i]);
        for (DMatrixRMaj slope : slopes) {
          for (int j = 0; j < n; j++) {
            double term = slope.get(i, j) * x[j];
            add(rows.get(i), probe * (n + 1) + j, term, Math.abs(term));
          }
        }
      }
    }
    return rows;
  }

  private static void add(Combination row, int column, double value, double size) {
    if (Double.isFinite(value) && Double.isFinite(size)) {
      row.values()[column] += value;
      row.sizes()[column] += size;
    }
  }
}
