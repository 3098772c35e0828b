package lagwise.analysis.sensitivity;

import static lagwise.analysis.internal.statistics.ReplicateError.REPLICATES;

import java.util.Arrays;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Running sums for the Sobol indices of one quantity. With a and b the values of members A and B, d
 * the change from a when one input is taken from B, and m and V the mean and variance:
 *
 * <ul>
 *   <li>the first-order index is mean((b - m) d) / V, a centred form of the estimator of Saltelli
 *       et al. (2010), Comput. Phys. Commun. 181, 259-270;
 *   <li>the total index is mean(d²/2) / V (Jansen 1999, Comput. Phys. Commun. 117, 35-43).
 * </ul>
 *
 * <p>The intervals come from the delta method, and need sums of products of the terms s = (a +
 * b)/2, q = (a² + b²)/2, d, f = b d and g = d²/2. Each sum is named by its factors.
 */
final class SobolSums {
  /** Indices of the sums common to all inputs. A degree is the power of the values in a sum. */
  private static final int S = 0, Q = 1, SS = 2, SQ = 3, QQ = 4;

  private static final int[] SHARED_DEGREES = {1, 2, 2, 3, 4};

  /** Indices of each input's own sums. */
  private static final int D = 0, DS = 1, DQ = 2, F = 3, FS = 4, FQ = 5, FD = 6, FF = 7;

  private static final int G = 8, GS = 9, GQ = 10, GG = 11;
  private static final int[] OWN_DEGREES = {1, 2, 3, 2, 3, 4, 3, 4, 2, 3, 4, 4};

  private final double[] shared = new double[SHARED_DEGREES.length];
  private final double[] own;
  private final @Nullable SobolReplicates replicates;
  long count;
  double low = Double.POSITIVE_INFINITY;
  double high = Double.NEGATIVE_INFINITY;

  // Values are shifted by the first one and scaled by a power of two, so that fourth powers
  // neither cancel nor overflow.
  private double origin;
  private double scale = 0x1p1000;

  private SobolSums(int inputs, boolean hasReplicates) {
    own = new double[inputs * OWN_DEGREES.length];
    replicates = hasReplicates ? new SobolReplicates(inputs) : null;
  }

  /** With replicates, the intervals come from their spread at the last {@link #endRound}. */
  static SobolSums[] ofCells(Study study, boolean hasReplicates) {
    SobolSums[] sums = new SobolSums[study.cells];
    Arrays.setAll(sums, cell -> new SobolSums(study.inputs.size(), hasReplicates));
    return sums;
  }

  /** Returns an action that adds each base point's values to the sums of all cells. */
  static ObjLongConsumer<double[][]> addingTo(SobolSums[] sums) {
    return (values, point) -> {
      for (int cell = 0; cell < sums.length; cell++) {
        sums[cell].add(values, cell, (int) (point % REPLICATES));
      }
    };
  }

  /** Adds one cell of a group's [position][cell] values, unless any is missing. */
  private void add(double[][] group, int cell, int replicate) {
    double start = count == 0 ? group[0][cell] : origin;
    double extent = 0;
    for (double[] member : group) {
      extent = Math.max(extent, Math.abs(member[cell] - start));
    }
    if (!Double.isFinite(extent)) {
      return;
    }
    origin = start;
    if (extent * scale > 0x1p20) {
      rescale(-Math.getExponent(extent) - Math.getExponent(scale));
    }
    count++;
    low = Math.min(low, Math.min(group[0][cell], group[1][cell]));
    high = Math.max(high, Math.max(group[0][cell], group[1][cell]));
    double a = (group[0][cell] - origin) * scale;
    double b = (group[1][cell] - origin) * scale;
    double s = (a + b) / 2;
    double q = (a * a + b * b) / 2;
    shared[S] += s;
    shared[Q] += q;
    shared[SS] += s * s;
    shared[SQ] += s * q;
    shared[QQ] += q * q;
    for (int position = 2; position < group.length; position++) {
      double d = (group[position][cell] - group[0][cell]) * scale;
      addOwn((position - 2) * OWN_DEGREES.length, d, b, s, q);
      if (replicates != null) {
        replicates.addChange(replicate, position - 2, d, b);
      }
    }
    if (replicates != null) {
      replicates.addPoint(replicate, s, q);
    }
  }

  void endRound() {
    for (int input = 0; replicates != null && input < own.length / OWN_DEGREES.length; input++) {
      double largeTerm = mean(input, G) > 0 ? mean(input, GG) / mean(input, G) : 0;
      replicates.endRound(input, mean(S), largeTerm);
    }
  }

  /** Returns the effective number of points behind the variance, (sum w)² / sum w². */
  double effectiveCount() {
    return (double) count * variance() * variance() / meanSquareOfW();
  }

  Estimate first(int input) {
    double m = mean(S);
    Estimate ifIid =
        ratio(
            mean(input, F) - m * mean(input, D),
            mean(input, FF) - 2 * m * mean(input, FD) + 2 * m * m * mean(input, G),
            meanTimesW(input, F, FS, FQ) - m * meanTimesW(input, D, DS, DQ));
    return replicates == null
        ? ifIid
        : Estimate.around(ifIid.value(), replicates.firstHalfWidth(input));
  }

  Estimate total(int input) {
    Estimate ifIid = ratio(mean(input, G), mean(input, GG), meanTimesW(input, G, GS, GQ));
    return replicates == null
        ? ifIid
        : Estimate.around(ifIid.value(), replicates.totalHalfWidth(input));
  }

  /** Returns mean(x) / V with its interval, given the means of x, x² and x w for a term x. */
  private Estimate ratio(double mean, double meanSquare, double meanTimesW) {
    double index = mean / variance();
    double residual = meanSquare - 2 * index * meanTimesW + index * index * meanSquareOfW();
    double error = Math.sqrt(Math.max(0, residual) / (double) (count - 1)) / variance();
    return Estimate.ofMean(index, error, count);
  }

  // V is the mean of w = q - 2 m s + m², a point's mean squared deviation from m.
  private double variance() {
    return mean(Q) - mean(S) * mean(S);
  }

  private double meanSquareOfW() {
    double m = mean(S);
    return mean(QQ) - 4 * m * mean(SQ) + m * m * (4 * mean(SS) + 2 * mean(Q) - 3 * m * m);
  }

  private double meanTimesW(int input, int term, int timesS, int timesQ) {
    double m = mean(S);
    return mean(input, timesQ) - 2 * m * mean(input, timesS) + m * m * mean(input, term);
  }

  private double mean(int sum) {
    return shared[sum] / (double) count;
  }

  private double mean(int input, int sum) {
    return own[input * OWN_DEGREES.length + sum] / (double) count;
  }

  private void addOwn(int at, double d, double b, double s, double q) {
    double f = b * d;
    double g = d * d / 2;
    own[at + D] += d;
    own[at + DS] += d * s;
    own[at + DQ] += d * q;
    own[at + F] += f;
    own[at + FS] += f * s;
    own[at + FQ] += f * q;
    own[at + FD] += f * d;
    own[at + FF] += f * f;
    own[at + G] += g;
    own[at + GS] += g * s;
    own[at + GQ] += g * q;
    own[at + GG] += g * g;
  }

  private void rescale(int exponent) {
    scale = Math.scalb(scale, exponent);
    if (replicates != null) {
      replicates.rescale(exponent);
    }
    for (int i = 0; i < shared.length; i++) {
      shared[i] = Math.scalb(shared[i], exponent * SHARED_DEGREES[i]);
    }
    for (int i = 0; i < own.length; i++) {
      own[i] = Math.scalb(own[i], exponent * OWN_DEGREES[i % OWN_DEGREES.length]);
    }
  }
}
