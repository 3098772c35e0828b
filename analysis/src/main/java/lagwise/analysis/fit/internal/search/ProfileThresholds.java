package lagwise.analysis.fit.internal.search;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import lagwise.analysis.fit.Loss;
import lagwise.analysis.fit.internal.objective.Likelihood;
import lagwise.analysis.fit.internal.objective.NoiseGroup;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.hipparchus.distribution.continuous.TDistribution;
import org.hipparchus.util.FastMath;

/**
 * The rise in deviance at the ends of each input's profile-likelihood interval.
 *
 * <p>Where each series has its own noise, an input has the degrees of freedom of the series that
 * determine it, combined by Satterthwaite's approximation. Its variance also allows for the weights
 * of the series being estimated, after Kenward and Roger (1997), "Small sample inference for fixed
 * effects from restricted maximum likelihood", Biometrics 53, 983-997. An input that one series
 * alone determines gets that series' own F test. Poisson counts and priors have a known variance,
 * and so infinitely many degrees of freedom.
 */
public final class ProfileThresholds {
  /**
   * A series with its own noise, whose information is I. C is the covariance of the inputs.
   *
   * @param isKnown whether its noise needs no estimate
   * @param freedom its residual degrees of freedom, size - trace(C I)
   * @param variance C I C, its contribution to C
   * @param secondOrder C I C I C
   */
  private record Contribution(
      int size, boolean isKnown, double freedom, DMatrixRMaj variance, DMatrixRMaj secondOrder) {}

  /** With this many degrees of freedom, Student's distribution is normal. */
  private static final double MAX_DEGREES = 1e7;

  private final double[] rises;
  private final List<Contribution> contributions = new ArrayList<>();

  ProfileThresholds(Likelihood likelihood, GaussNewtonModel model, int inputs, double level) {
    rises = new double[inputs];
    Arrays.fill(rises, likelihood.threshold(level, inputs));
    boolean hasPriors = IntStream.range(0, inputs).anyMatch(j -> model.priorPrecision(j) > 0);
    if (likelihood.groups().stream().allMatch(group -> group.loss == Loss.POISSON)
        || (likelihood.groups().size() < 2 && !hasPriors)) {
      return;
    }
    double[][] columns = new double[inputs][];
    Arrays.setAll(columns, model::covarianceColumn);
    DMatrixRMaj covariance = new DMatrixRMaj(columns);
    for (NoiseGroup group : likelihood.groups()) {
      DMatrixRMaj information =
          model.information(model.influentialInputs(), group.first, group.end);
      DMatrixRMaj product = CommonOps_DDRM.mult(covariance, information, null);
      DMatrixRMaj variance = CommonOps_DDRM.multTransB(product, covariance, null);
      DMatrixRMaj secondOrder = CommonOps_DDRM.multTransB(variance, product, null);
      double freedom = group.size() - CommonOps_DDRM.trace(product);
      boolean isKnown = group.loss == Loss.POISSON;
      contributions.add(
          new Contribution(
              group.size(),
              isKnown,
              isKnown ? Double.POSITIVE_INFINITY : freedom,
              variance,
              secondOrder));
    }
    for (int j = 0; j < inputs; j++) {
      if (columns[j][j] > 0) {
        double ofPriors = 0;
        for (int k = 0; k < inputs; k++) {
          ofPriors += columns[j][k] * columns[j][k] * model.priorPrecision(k);
        }
        rises[j] = kenwardRoger(j, ofPriors, level);
      }
    }
  }

  public double rise(int input) {
    return rises[input];
  }

  /** Returns each series' residual degrees of freedom, or nothing unless each has its own noise. */
  public double[] degreesOfFreedom() {
    return contributions.stream().mapToDouble(Contribution::freedom).toArray();
  }

  private double kenwardRoger(int input, double ofPriors, double level) {
    double[] fractions = new double[contributions.size()];
    Arrays.setAll(fractions, g -> Math.max(0, contributions.get(g).variance.get(input, input)));
    double variance = Arrays.stream(fractions).sum() + ofPriors;
    // The next three are relative to the variance at the maximum-likelihood noise.
    double unbiased = ofPriors / variance;
    double satterthwaiteSum = 0;
    double inflation = 1;
    for (int g = 0; g < fractions.length; g++) {
      fractions[g] /= variance;
      double freedom = Math.max(1, contributions.get(g).freedom);
      double part =
          contributions.get(g).isKnown
              ? fractions[g]
              : fractions[g] * contributions.get(g).size / freedom;
      unbiased += part;
      satterthwaiteSum += part * part / freedom;
      double secondOrder = contributions.get(g).secondOrder.get(input, input) / variance;
      inflation += 4 * Math.max(0, fractions[g] - secondOrder) / freedom;
    }
    double degrees = Math.min(MAX_DEGREES, unbiased * unbiased / satterthwaiteSum);
    double t = new TDistribution(degrees).inverseCumulativeProbability((1 + level) / 2);
    double rise = ofPriors / variance * t * t * unbiased * inflation;
    for (int g = 0; g < fractions.length; g++) {
      int size = contributions.get(g).size;
      double quadratic = fractions[g] * t * t * unbiased * inflation;
      rise += contributions.get(g).isKnown ? quadratic : size * FastMath.log1p(quadratic / size);
    }
    return rise;
  }
}
