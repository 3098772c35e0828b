package lagwise.solver.internal.system;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Interval;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;

/** Works out how far into the past a system can look, so that older history can be dropped. */
public final class MaxDelayBound {
  private MaxDelayBound() {}

  /** Returns a bound on every delay, in terms of the inputs; infinite if there is none. */
  public static Expr of(Equations equations) {
    Expr maxDelay = equations.system.maxDelay().orElseGet(() -> derived(equations));
    // The bound is widened against rounding.
    Expr rounding = Variable.START.abs().max(Variable.END.abs()).times(1e-13);
    Expr unknown = Expr.number(Double.POSITIVE_INFINITY);
    return maxDelay.atLeast(Constant.ZERO).select(maxDelay.times(1.001).plus(rounding), unknown);
  }

  private static Expr derived(Equations equations) {
    Expr maxDelay = Constant.ZERO;
    List<Expr> times = new ArrayList<>(equations.lagTimes.keySet());
    times.addAll(equations.earliestTimes);
    for (Expr time : times) {
      Expr delay = Delays.delay(time, offset -> true).orElse(Variable.TIME.minus(time));
      Interval bounds = Interval.of(delay, node -> range(node, equations));
      maxDelay = Expr.apply(Op.MAX, maxDelay, bounds.high());
    }
    return maxDelay;
  }

  private static Optional<Interval> range(Expr node, Equations equations) {
    return equations.changes(node) ? Optional.of(Interval.ENTIRE) : Optional.empty();
  }
}
