package lagwise.analysis.stability.internal.numerics;

import java.util.Arrays;

/**
 * Polynomial interpolation in the Chebyshev points of the second kind on [0, 1], in barycentric
 * form (Berrut and Trefethen 2004, "Barycentric Lagrange interpolation").
 */
public final class Chebyshev {
  public final int degree;

  /** Ascending, with both ends. */
  public final double[] nodes;

  public Chebyshev(int degree) {
    this.degree = degree;
    nodes = Numerics.vector(degree + 1, i -> (1 - StrictMath.cos(Math.PI * i / degree)) / 2);
  }

  /** Returns entry (i, j) of the differentiation matrix, for i != j. Each row sums to zero. */
  public double differentiation(int i, int j) {
    return barycentricWeight(j) / barycentricWeight(i) / (nodes[i] - nodes[j]);
  }

  /** Returns the weight of node j's value in the Chebyshev coefficient of an order. */
  public double coefficientWeight(int j, int order) {
    double cosine = StrictMath.cos(Math.PI * j * order / degree);
    return 2 * halvedAtEnds(j) * halvedAtEnds(order) * cosine / degree;
  }

  /** Returns the Lagrange basis polynomials at x. */
  public double[] basis(double x) {
    double[] basis = new double[nodes.length];
    int node = Arrays.binarySearch(nodes, x);
    if (node >= 0) {
      basis[node] = 1;
      return basis;
    }
    double sum = 0;
    for (int j = 0; j < nodes.length; j++) {
      basis[j] = barycentricWeight(j) / (x - nodes[j]);
      sum += basis[j];
    }
    for (int j = 0; j < nodes.length; j++) {
      basis[j] /= sum;
    }
    return basis;
  }

  private double barycentricWeight(int j) {
    return (j % 2 == 0 ? 1 : -1) * halvedAtEnds(j);
  }

  public double halvedAtEnds(int j) {
    return j == 0 || j == degree ? 0.5 : 1;
  }
}
