package lagwise.kernel.spi.expr;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class IntervalTest {
  private static final Op[] UNARY = {
    Op.NEGATE, Op.ABS, Op.SQRT, Op.EXP, Op.LOG, Op.SIN, Op.COS, Op.TAN, Op.ATAN, Op.ACOS, Op.COSH,
    Op.FLOOR, Op.ERF, Op.ERFC
  };
  private static final Op[] BINARY = {
    Op.ADD, Op.SUBTRACT, Op.MULTIPLY, Op.DIVIDE, Op.MIN, Op.MAX, Op.POWER, Op.LESS
  };

  @Property(seed = "1", tries = 2000)
  void boundsHoldEverywhereInTheInterval(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Expr expr = expression(random, 3);
    double from = random.nextDouble(-5, 5);
    double width = Math.pow(10, random.nextDouble(-3, 1));
    Optional<Interval> range =
        Optional.of(new Interval(Expr.number(from), Expr.number(from + width)));
    Interval bounds = Interval.of(expr, node -> range.filter(any -> node.equals(Variable.TIME)));
    Interpreter all =
        new Interpreter(List.of(Variable.TIME), List.of(expr, bounds.low(), bounds.high()));
    for (int i = 0; i < 50; i++) {
      double[] values = all.evaluate(from + width * random.nextDouble());
      double rounding = 1e-12 * Math.abs(values[0]);
      assertThat(values[0] + rounding < values[1] || values[0] - rounding > values[2])
          .as("%s from %s over %s: %s", expr, from, width, Arrays.toString(values))
          .isFalse();
    }
  }

  private static Expr expression(SplittableRandom random, int depth) {
    if (depth == 0) {
      return random.nextInt(3) > 0 ? Variable.TIME : Expr.number(random.nextInt(-3, 4) + 0.0);
    }
    Expr first = expression(random, depth - 1);
    return random.nextBoolean()
        ? Expr.apply(UNARY[random.nextInt(UNARY.length)], first)
        : Expr.apply(
            BINARY[random.nextInt(BINARY.length)],
            first,
            expression(random, random.nextInt(depth)));
  }
}
