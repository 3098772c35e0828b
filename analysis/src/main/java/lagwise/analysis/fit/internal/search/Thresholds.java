package lagwise.analysis.fit.internal.search;

import java.util.Arrays;
import java.util.List;
import lagwise.analysis.fit.internal.objective.Likelihood;
import org.hipparchus.distribution.continuous.TDistribution;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;
import org.hipparchus.util.FastMath;

/**
 * How far the score rises at the ends of each input's interval.
 *
 * <p>Where each series has its own noise, an input has the degrees of freedom of the series that
 * determine it, combined by Satterthwaite's approximation. Its variance also allows for the weights
 * of the series being estimated, after Kenward and Roger (1997), "Small sample inference for fixed
 * effects from restricted maximum likelihood", Biometrics, 983-997. An input that one series alone
 * determines gets that series' own F test.
 */
public final class Thresholds {
  private final double[] rises;
  private final double[] freedoms;

  Thresholds(Likelihood likelihood, Quadratic quadratic, int inputs, double level) {
    rises = new double[inputs];
    Arrays.fill(rises, likelihood.threshold(level, inputs));
    List<Likelihood.Group> groups = likelihood.noiseGroups();
    freedoms = new double[groups.size() > 1 ? groups.size() : 0];
    if (freedoms.length == 0) {
      return;
    }
    double[][] columns = new double[inputs][];
    Arrays.setAll(columns, quadratic::covariances);
    RealMatrix covariance = MatrixUtils.createRealMatrix(columns);
    List<RealMatrix> parts =
        groups.stream().map(group -> quadratic.information(group.first(), group.end())).toList();
    Arrays.setAll(
        freedoms, g -> groups.get(g).size() - covariance.multiply(parts.get(g)).getTrace());
    for (int j = 0; j < inputs; j++) {
      if (columns[j][j] > 0) {
        rises[j] = rise(j, covariance, parts, groups, level);
      }
    }
  }

  public double rise(int input) {
    return rises[input];
  }

  /** Returns each series' size less its leverage, or nothing unless each has its own noise. */
  public double[] freedoms() {
    return freedoms.clone();
  }

  private double rise(
      int input,
      RealMatrix covariance,
      List<RealMatrix> parts,
      List<Likelihood.Group> groups,
      double level) {
    RealVector column = covariance.getRowVector(input);
    double[] shares = new double[parts.size()];
    Arrays.setAll(shares, g -> Math.max(0, column.dotProduct(parts.get(g).operate(column))));
    double variance = Arrays.stream(shares).sum();
    // The next three are relative to the variance at the noise of greatest likelihood.
    double unbiased = 0;
    double scatter = 0;
    double inflation = 1;
    for (int g = 0; g < shares.length; g++) {
      shares[g] /= variance;
      double freedom = Math.max(1, freedoms[g]);
      double part = shares[g] * groups.get(g).size() / freedom;
      unbiased += part;
      scatter += part * part / freedom;
      RealVector pull = parts.get(g).operate(column);
      double kept = pull.dotProduct(covariance.operate(pull)) / variance;
      inflation += 4 * Math.max(0, shares[g] - kept) / freedom;
    }
    double t =
        new TDistribution(unbiased * unbiased / scatter)
            .inverseCumulativeProbability((1 + level) / 2);
    double rise = 0;
    for (int g = 0; g < shares.length; g++) {
      int size = groups.get(g).size();
      rise += size * FastMath.log1p(shares[g] * t * t * unbiased * inflation / size);
    }
    return rise;
  }
}
