package lagwise.kernel.spi.expr;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class GradientTest {
  private static final List<Expr> VARIABLES = List.of(Variable.state(0), Variable.state(1));

  @Property(seed = "5", tries = 100)
  void agreesWithCentralDifferences(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    List<Expr> pool = new ArrayList<>(VARIABLES);
    for (int i = 0; i < 8; i++) {
      Expr a = pool.get(random.nextInt(pool.size()));
      Expr b = pool.get(random.nextInt(pool.size()));
      List<Expr> choices =
          List.of(
              a.times(b),
              a.minus(b),
              a.dividedBy(b.times(b).plus(1)),
              Expr.apply(Op.SIN, a).fma(b, a),
              a.above(Expr.number(0.1234)).select(Expr.apply(Op.SQRT, a), b));
      pool.add(choices.get(random.nextInt(choices.size())));
    }
    Expr root = pool.get(pool.size() - 1);
    Map<Expr, Expr> gradient =
        Derivatives.gradient(root, Exprs.dependents(List.of(root), VARIABLES::contains));
    double x = random.nextDouble(-1, 1);
    double y = random.nextDouble(-1, 1);
    assertThat(at(gradient.getOrDefault(VARIABLES.get(0), Constant.ZERO), x, y))
        .isCloseTo((at(root, x + 1e-6, y) - at(root, x - 1e-6, y)) / 2e-6, within(1e-6));
  }

  private static double at(Expr expr, double x, double y) {
    return new Interpreter(VARIABLES, List.of(expr)).evaluate(new double[] {x, y})[0];
  }
}
