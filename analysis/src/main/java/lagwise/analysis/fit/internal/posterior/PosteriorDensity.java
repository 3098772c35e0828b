package lagwise.analysis.fit.internal.posterior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import lagwise.analysis.fit.internal.objective.Candidate;
import lagwise.analysis.fit.internal.objective.Likelihood;
import lagwise.analysis.fit.internal.objective.Objective;
import lagwise.analysis.fit.internal.search.GaussNewtonModel;
import org.hipparchus.util.FastMath;

/**
 * The posterior density on a unit cube, whose axes are the free values and then the shapes of the
 * noise.
 *
 * <p>A shape k has the coordinate 1/(1 + sqrt(k)), in which its prior is flat. A normal variance
 * needs no axis: with a prior that is flat in its logarithm, integrating it out gives the same
 * deviance, up to a constant, as maximising over it.
 */
record PosteriorDensity(Objective objective) {
  /** The precision of the uniform distribution on 0..1. */
  private static final double PRIOR_PRECISION = 12;

  int inputs() {
    return objective.ranges().size();
  }

  int size() {
    return inputs() + objective.likelihood().shapeCount();
  }

  /** Evaluates the deviance of points in one ensemble. */
  Candidate[] evaluateAll(double[][] points) {
    Candidate[] all = new Candidate[points.length];
    Likelihood likelihood = objective.likelihood();
    objective.run(
        points,
        (i, means) ->
            all[i] =
                new Candidate(
                    points[i],
                    likelihood.deviance(means, shapes(points[i])) + objective.penalty(points[i])));
    return all;
  }

  /** Returns the logarithm of the density, up to a constant. */
  double logDensity(Candidate candidate) {
    double sum = -candidate.deviance() / 2;
    for (int j = 0; j < inputs(); j++) {
      sum += objective.ranges().get(j).logJacobian(candidate.point()[j]);
    }
    return sum;
  }

  double[] shapes(double[] point) {
    double[] shapes = new double[point.length - inputs()];
    Arrays.setAll(shapes, s -> FastMath.pow(1 / point[inputs() + s] - 1, 2));
    return shapes;
  }

  /** Extends a point of the search by its maximum-likelihood shapes. */
  double[] withShapes(double[] inputs) {
    double[] point = Arrays.copyOf(inputs, size());
    double[] shapes = objective.likelihood().bestShapes(objective.predict(inputs)[0]);
    for (int s = 0; s < shapes.length; s++) {
      point[inputs.length + s] = 1 / (1 + Math.sqrt(shapes[s]));
    }
    return point;
  }

  /** Returns the Laplace approximation at an optimum, with the tails of a t distribution. */
  MultivariateT laplaceApproximation(double[] optimum) {
    double[][] ofInputs =
        new GaussNewtonModel(objective, Arrays.copyOf(optimum, inputs()), -1)
            .covariance(PRIOR_PRECISION);
    List<double[]> rows = new ArrayList<>(Arrays.asList(ofInputs));
    for (int j = inputs(); j < size(); j++) {
      double[] row = new double[size()];
      row[j] = FastMath.pow(optimum[j] * (1 - optimum[j]), 2) / objective.likelihood().size();
      rows.add(row);
    }
    return new MultivariateT(optimum, rows.toArray(double[][]::new));
  }
}
