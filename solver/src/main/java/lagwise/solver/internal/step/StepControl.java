package lagwise.solver.internal.step;

import java.util.function.UnaryOperator;
import lagwise.solver.SolverSettings;
import lagwise.solver.internal.expr.Constant;
import lagwise.solver.internal.expr.Elementary;
import lagwise.solver.internal.expr.Expr;
import lagwise.solver.internal.expr.Op;
import lagwise.solver.internal.expr.Variable;
import lagwise.solver.internal.kernel.Program;

/** Chooses each lane's step, judges its error, and moves on or stays. */
final class StepControl {
  private static final double SAFETY = Double.parseDouble(System.getProperty("safety", "0.87"));
  private static final double LEAST_FACTOR = 0.2;
  private static final double MOST_FACTOR = 10;

  /** Up to this many times the shortest delay, cutting the step to it beats iterating. */
  private static final double CUT_TO_DELAY = Double.parseDouble(System.getProperty("cut", "4"));

  /** How much of the interpolant's highest coefficient counts as its error. */
  private static final double TOP_TERM = Double.parseDouble(System.getProperty("top", "0.002"));

  /** How many steps a lane has tried and kept. */
  final Variable tried;

  final Variable kept;

  /** The sum of the squared, scaled errors of the step just tried. */
  final Variable errorSum;

  /** The step that the error would allow. */
  final Variable wish;

  private final Tile tile;
  private final Rows rows;
  private final Slopes slopes;
  private final boolean fixed;
  private final boolean blends;
  private final Variable coarseSum;
  private final Variable denseSum;
  private final Variable nextWish;
  private final Variable accepted;
  private final Variable longest;
  private final Routine plan;
  private final Routine estimate;
  private final Routine judge;
  private final Routine advanceStates;
  private final Routine advanceTime;

  /**
   * Builds the control.
   *
   * @param needsAttention given the row of steps tried, whether a lane needs more than its next
   *     step
   */
  StepControl(Parts parts, boolean fixed, UnaryOperator<Expr> needsAttention) {
    Tableau tableau = parts.tableau;
    tile = parts.tile;
    rows = parts.rows;
    slopes = parts.slopes;
    this.fixed = fixed;
    blends = tableau.errors().size() > 1;
    tried = tile.row();
    kept = tile.row();
    errorSum = tile.row();
    coarseSum = tile.row();
    denseSum = tile.row();
    wish = tile.row();
    nextWish = tile.row();
    accepted = tile.row();
    longest = tile.row();
    plan = tile.routine(planProgram(parts.shortestDelay()));
    estimate = tile.routine(estimateProgram(tableau));
    judge = tile.routine(judgeProgram(tableau, needsAttention.apply(tried)));
    Expr moves = Tile.pinned(accepted);
    Variable first = slopes.of(0).swept();
    advanceStates =
        tile.routine(
            new Program(rows.state.size())
                .set(rows.state.swept(), moves.choose(rows.next.swept(), rows.state.swept()))
                .set(first, moves.choose(slopes.of(tableau.result()).swept(), first)));
    advanceTime =
        tile.routine(
            new Program()
                .set(rows.time, accepted.choose(rows.end, rows.time))
                .set(wish, nextWish)
                .set(tried, tried.plus(1))
                .set(kept, kept.plus(accepted)));
  }

  void prepare(SolverSettings settings) {
    tile.fill(longest, settings.step().orElse(settings.maxStep()));
  }

  void begin(int lane) {
    tile.set(tried, lane, 0);
    tile.set(kept, lane, 0);
    tile.set(wish, lane, Double.POSITIVE_INFINITY);
  }

  /** Guesses the first step: a hundredth of the time in which the first slope doubles the state. */
  void guessFirstStep(int lane) {
    double size = 0;
    double speed = 0;
    for (int place = 0; place < rows.state.size(); place++) {
      double value = Math.abs(tile.get(rows.state, place, lane));
      double inverse = 1 / (tile.get(rows.atol, place, lane) + tile.get(rows.rtol, lane) * value);
      size += value * inverse;
      speed += Math.abs(tile.get(slopes.of(0), place, lane)) * inverse;
    }
    double guess = speed > 1e-5 && size > 1e-5 ? 0.01 * size / speed : 1e-6;
    double least = 100 * rows.slack(tile.get(rows.time, lane));
    tile.set(wish, lane, guess > least ? guess : Math.max(least, 1e-12));
  }

  /** Sets every lane's step, and returns the lanes in which it anchors a delay. */
  int plan() {
    return (int) plan.all();
  }

  /** Returns the accepted lanes in the low half, and those that need attention in the high half. */
  long judge() {
    estimate.all();
    return judge.all();
  }

  /** Makes a lane try the same step again. */
  void repeat(int lane) {
    tile.set(accepted, lane, 0);
    tile.set(nextWish, lane, tile.get(wish, lane));
  }

  void halve(int lane) {
    tile.set(accepted, lane, 0);
    tile.set(nextWish, lane, Math.min(tile.get(nextWish, lane), 0.5 * tile.get(rows.step, lane)));
  }

  void limitNextStep(int lane, double limit) {
    tile.set(nextWish, lane, Math.min(tile.get(nextWish, lane), limit));
  }

  void advance() {
    advanceStates.all();
    advanceTime.all();
  }

  /** Returns whether a lane has no step left to try. */
  boolean isStuck(int lane) {
    return fixed
        ? Double.isNaN(tile.get(errorSum, lane))
        : !(tile.get(wish, lane) > rows.slack(tile.get(rows.time, lane)));
  }

  private Program planProgram(Expr shortestDelay) {
    Expr slack = rows.slack(rows.time);
    Expr free;
    if (fixed) {
      // Counted from the start, so that breakpoints and rounding never shift the grid.
      Expr done = Expr.apply(Op.FLOOR, rows.time.plus(slack).minus(rows.from).over(longest));
      free = done.plus(1).fma(longest, rows.from);
    } else {
      Expr h = wish.lesser(longest);
      Expr cut = h.atMost(shortestDelay.times(CUT_TO_DELAY));
      free = rows.time.plus(cut.choose(h.lesser(shortestDelay), h));
    }
    Expr end = free.plus(rows.slack(free)).below(rows.stop).choose(free, rows.stop);
    Expr h = end.minus(rows.time);
    Program program = new Program();
    if (blends) {
      program.set(coarseSum, Constant.ZERO).set(denseSum, Constant.ZERO);
    }
    return program
        .set(rows.end, end)
        .set(rows.step, h)
        .set(rows.inverseStep, Constant.ONE.over(h))
        .set(errorSum, Constant.ZERO)
        .flag(Overlap.anchors(shortestDelay, h));
  }

  private Program estimateProgram(Tableau tableau) {
    Program program = new Program(rows.state.size());
    Expr next = rows.next.swept();
    Variable fine = Tile.pinned(errorSum);
    // Zero times a number is zero, unless that number is not finite.
    Expr sum = next.fma(Constant.ZERO, fine);
    if (fixed) {
      sum = slopes.fresh().swept().fma(Constant.ZERO, sum);
    }
    if (fixed) {
      return program.set(fine, sum);
    }
    Expr size = rows.state.swept().abs().greater(next.abs());
    Expr weight = Tile.pinned(rows.step).over(size.fma(Tile.pinned(rows.rtol), rows.atol.swept()));
    Expr error = slopes.sum(tableau.errors().get(0)).times(weight);
    program.set(fine, error.fma(error, sum));
    if (blends) {
      Expr top = slopes.sum(tableau.dense().get(tableau.dense().size() - 1)).times(weight);
      program.set(Tile.pinned(denseSum), top.fma(top, Tile.pinned(denseSum)));
      Expr rough = slopes.sum(tableau.errors().get(1)).times(weight);
      program.set(Tile.pinned(coarseSum), rough.fma(rough, Tile.pinned(coarseSum)));
    }
    return program;
  }

  private Program judgeProgram(Tableau tableau, Expr needsAttention) {
    if (fixed) {
      Expr finite = errorSum.equalTo(Constant.ZERO);
      return new Program().set(accepted, finite).flag(finite).flag(finite.not().or(needsAttention));
    }
    Expr square = errorSum.times(1.0 / rows.state.size());
    if (blends) {
      // Hairer's blend of two estimates of low order behaves like one of the method's order.
      Expr both = coarseSum.fma(Expr.number(0.01), errorSum).plus(Double.MIN_NORMAL);
      square = square.times(errorSum.over(both));
      // That says little of the interpolant, which can be a thousand times worse on a long step.
      square = denseSum.fma(Expr.number(TOP_TERM * TOP_TERM / rows.state.size()), square);
    }
    Expr good = square.atMost(Constant.ONE);
    Expr ideal = Elementary.roughPower(square, -0.5 / tableau.order()).times(SAFETY);
    Expr least = Expr.number(LEAST_FACTOR);
    Expr factor = square.below(Expr.number(1e30)).choose(ideal.greater(least), least);
    Expr scaled = rows.step.times(factor.lesser(Expr.number(MOST_FACTOR)));
    // A step that was cut short says nothing against the longer one that was wished for.
    Expr wasCut = rows.step.times(1.001).below(wish).and(factor.atLeast(Constant.ONE));
    Expr next = wasCut.choose(scaled.greater(wish), scaled);
    Expr stuck = next.atMost(rows.slack(rows.end));
    return new Program()
        .set(accepted, good)
        .set(nextWish, next)
        .flag(good)
        .flag(stuck.or(needsAttention));
  }
}
