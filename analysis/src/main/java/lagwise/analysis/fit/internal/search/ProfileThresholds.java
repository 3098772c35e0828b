package lagwise.analysis.fit.internal.search;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import lagwise.analysis.fit.internal.objective.Likelihood;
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
 * alone determines gets that series' own F test.
 */
public final class ProfileThresholds {
  /**
   * A series with its own noise, whose information is I. C is the covariance of the inputs.
   *
   * @param freedom its residual degrees of freedom, size - trace(C I)
   * @param variance C I C, its contribution to C
   * @param secondOrder C I C I C
   */
  private record Contribution(
      int size, double freedom, DMatrixRMaj variance, DMatrixRMaj secondOrder) {}

  private final double[] rises;
  private final List<Contribution> contributions = new ArrayList<>();

  ProfileThresholds(Likelihood likelihood, GaussNewtonModel model, int inputs, double level) {
    rises = new double[inputs];
    Arrays.fill(rises, likelihood.threshold(level, inputs));
    if (likelihood.noiseGroups().size() < 2) {
      return;
    }
    double[][] columns = new double[inputs][];
    Arrays.setAll(columns, model::covarianceColumn);
    DMatrixRMaj covariance = new DMatrixRMaj(columns);
    for (Likelihood.Group group : likelihood.noiseGroups()) {
      DMatrixRMaj information =
          model.information(model.influentialInputs(), group.first(), group.end());
      DMatrixRMaj product = CommonOps_DDRM.mult(covariance, information, null);
      DMatrixRMaj variance = CommonOps_DDRM.multTransB(product, covariance, null);
      DMatrixRMaj secondOrder = CommonOps_DDRM.multTransB(variance, product, null);
      double freedom = group.size() - CommonOps_DDRM.trace(product);
      contributions.add(new Contribution(group.size(), freedom, variance, secondOrder));
    }
    for (int j = 0; j < inputs; j++) {
      if (columns[j][j] > 0) {
        rises[j] = kenwardRoger(j, level);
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

  private double kenwardRoger(int input, double level) {
    double[] fractions = new double[contributions.size()];
    Arrays.setAll(fractions, g -> Math.max(0, contributions.get(g).variance.get(input, input)));
    double variance = Arrays.stream(fractions).sum();
    // The next three are relative to the variance at the maximum-likelihood noise.
    double unbiased = 0;
    double satterthwaiteSum = 0;
    double inflation = 1;
    for (int g = 0; g < fractions.length; g++) {
      fractions[g] /= variance;
      double freedom = Math.max(1, contributions.get(g).freedom);
      double part = fractions[g] * contributions.get(g).size / freedom;
      unbiased += part;
      satterthwaiteSum += part * part / freedom;
      double secondOrder = contributions.get(g).secondOrder.get(input, input) / variance;
      inflation += 4 * Math.max(0, fractions[g] - secondOrder) / freedom;
    }
    double degrees = unbiased * unbiased / satterthwaiteSum;
    double t = new TDistribution(degrees).inverseCumulativeProbability((1 + level) / 2);
    double rise = 0;
    for (int g = 0; g < fractions.length; g++) {
      int size = contributions.get(g).size;
      rise += size * FastMath.log1p(fractions[g] * t * t * unbiased * inflation / size);
    }
    return rise;
  }
}
