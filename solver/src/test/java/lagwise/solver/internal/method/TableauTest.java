package lagwise.solver.internal.method;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.solver.Method;
import lagwise.solver.internal.past.Segment;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Checks every order condition, one for each rooted tree, for the step and its interpolant. */
class TableauTest {
  /** A rooted tree: its size, its density, and its elementary weight at each stage. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Tree(int size, double density, double[] weights) {}

  @ParameterizedTest
  @EnumSource(
      value = Method.class,
      names = {"BS3", "RK4", "DP5", "DOP853"})
  void theStepAndItsInterpolantHaveTheirOrder(Method method) {
    Tableau tableau = Tableau.of(method);
    List<Tree> trees = trees(tableau);
    assertThat(trees).hasSize(Map.of(3, 4, 4, 8, 5, 17, 8, 200).get(method.order()));
    for (Tree tree : trees) {
      double end = dot(tableau.stages().get(tableau.result()), tree.weights);
      assertThat(end).isCloseTo(1 / tree.density, within(1e-13));
      for (double x = 0.1; x < 1 && tree.size < method.order(); x += 0.2) {
        assertThat(interpolated(tableau, tree, end, x))
            .isCloseTo(Math.pow(x, tree.size) / tree.density, within(1e-12));
      }
    }
  }

  @Test
  void aMistypedWeightIsRefused() {
    double[][] stages = {{}, {0.5}, {0, 0.75}, {2.0 / 9, 4.0 / 9, 1.0 / 3}};
    double[][] none = {};
    assertThatThrownBy(() -> Tableau.checked(3, new double[] {0, 0.5, 0.75, 1}, stages, none, none))
        .hasMessageContaining("order condition");
  }

  private static double interpolated(Tableau tableau, Tree tree, double end, double x) {
    double[] terms = new double[tableau.terms()];
    terms[1] = end;
    terms[2] = tree.weights[0] - end;
    terms[3] = end - tree.weights[tableau.result()] - terms[2];
    for (int i = 0; i < tableau.dense().size(); i++) {
      terms[4 + i] = dot(tableau.dense().get(i), tree.weights);
    }
    return ((Constant)
            Segment.value(Arrays.stream(terms).mapToObj(Expr::number).toList(), Expr.number(x)))
        .value();
  }

  private static List<Tree> trees(Tableau tableau) {
    List<Tree> trees = new ArrayList<>();
    double[] ones = new double[tableau.nodes().size()];
    Arrays.fill(ones, 1);
    for (int size = 1; size <= tableau.order(); size++) {
      graft(tableau, List.copyOf(trees), 0, size - 1, new Tree(size, size, ones), trees);
    }
    return trees;
  }

  /** Hangs every multiset of smaller trees with so many nodes in all under a root. */
  private static void graft(
      Tableau tableau, List<Tree> smaller, int from, int nodes, Tree root, List<Tree> found) {
    if (nodes == 0) {
      found.add(root);
    }
    for (int i = from; i < smaller.size() && smaller.get(i).size <= nodes; i++) {
      Tree child = smaller.get(i);
      double[] weights = root.weights.clone();
      for (int stage = 0; stage < weights.length; stage++) {
        weights[stage] *= dot(tableau.stages().get(stage), child.weights);
      }
      graft(
          tableau,
          smaller,
          i,
          nodes - child.size,
          new Tree(root.size, root.density * child.density, weights),
          found);
    }
  }

  private static double dot(List<Double> row, double[] weights) {
    return IntStream.range(0, row.size()).mapToDouble(i -> row.get(i) * weights[i]).sum();
  }
}
