package lagwise.solver.internal.step;

import java.util.ArrayList;
import java.util.List;
import lagwise.solver.internal.expr.Algebra;
import lagwise.solver.internal.expr.Constant;
import lagwise.solver.internal.expr.Expr;

/** The slope of every stage of a step. */
final class Slopes {
  private final List<Tile.Block> stages = new ArrayList<>();

  Slopes(Tile tile, Tableau tableau, int states) {
    tableau.nodes().forEach(node -> stages.add(tile.block(states)));
  }

  Tile.Block of(int stage) {
    return stages.get(stage);
  }

  /** Returns where the right-hand side writes, which is also the last stage's block. */
  Tile.Block fresh() {
    return stages.get(stages.size() - 1);
  }

  /** Returns the weighted sum of the first stages' slopes, for a sweep. */
  Expr sum(List<Double> weights) {
    return sum(weights, stages.stream().map(Tile.Block::swept).toList());
  }

  static Expr sum(List<Double> weights, List<? extends Expr> slopes) {
    Expr sum = Constant.ZERO;
    for (int stage = 0; stage < weights.size(); stage++) {
      Expr weight = Expr.number(weights.get(stage));
      if (!Algebra.isZero(weight)) {
        Expr slope = slopes.get(stage);
        sum = Algebra.isZero(sum) ? Algebra.product(weight, slope) : weight.fma(slope, sum);
      }
    }
    return sum;
  }
}
