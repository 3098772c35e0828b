package lagwise.solver.internal.control;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import lagwise.kernel.spi.expr.Algebra;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Interval;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.expr.VariationBound;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.SolverSettings;
import lagwise.solver.internal.past.History;
import lagwise.solver.internal.past.Lag;
import lagwise.solver.internal.past.StageReader;
import lagwise.solver.internal.tile.CompiledProgram;
import lagwise.solver.internal.tile.Lanes;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.StepState;
import lagwise.solver.internal.tile.Tile;
import org.jspecify.annotations.Nullable;

/**
 * Rejects a step that may have passed over a narrow feature in time, such as a pulse. The stages
 * only sample the right-hand side, so this bounds by interval arithmetic the variation that they
 * could have missed, there and in the event functions. States count as constant over the step,
 * except those that depend on time alone.
 */
public final class PulseGuard {
  /** Where the bound is infinite, the span is still divided into at least this many steps. */
  private static final int MIN_SAMPLES = 1 << 14;

  /** A step shorter than this many times the resolution of the time is never rejected. */
  private static final int SHORTEST_STEP = 1 << 10;

  private final Tile tile;
  private final Rows rows;
  private final StepState steps;

  private final Variable watchAtol;

  /** Limits the step after a rejection, then doubles each step, so that few more are rejected. */
  private final Variable longest;

  private final @Nullable CompiledProgram test;

  /**
   * Builds the test, which a fixed step does without.
   *
   * @param derivatives as they are between two switches
   * @param watched the values that are sampled across each step
   */
  public PulseGuard(
      Rows rows, History past, StageReader reader, List<Expr> derivatives, List<Expr> watched) {
    tile = rows.tile;
    this.rows = rows;
    steps = rows.steps;
    watchAtol = tile.row();
    longest = tile.row();

    List<Expr> terms = Stream.concat(derivatives.stream(), watched.stream()).toList();
    boolean needed = !rows.fixedStep && (!watched.isEmpty() || rows.equations.isNonAutonomous());
    test = needed ? test(Exprs.substitute(terms, substitutes(past, reader))) : null;
  }

  private @Nullable CompiledProgram test(List<Expr> terms) {
    Set<Expr> moving = Exprs.dependents(terms, Variable.TIME::equals);
    VariationBound variation =
        new VariationBound(
            terms.stream().filter(moving::contains).toList(), new Interval(rows.time, rows.end));
    Expr bound = Constant.ZERO;
    Expr tolerances = Constant.ZERO;
    for (int i = 0; i < terms.size(); i++) {
      Expr term = terms.get(i);
      if (moving.contains(term)) {
        Expr weight =
            i < rows.state.size()
                ? rows.errorWeight(rows.index(i))
                : Constant.ONE.dividedBy(sizeOf(term, variation).fma(rows.rtol, watchAtol));
        bound = Algebra.sum(bound, variation.of(term));
        tolerances = Algebra.sum(tolerances, Algebra.product(variation.of(term), weight));
      }
    }
    return Algebra.isZero(bound) ? null : rows.hoister.bind(rejection(bound, tolerances));
  }

  /** An event function that is NaN, such as a root outside its domain, counts as 0. */
  private static Expr sizeOf(Expr watched, VariationBound variation) {
    return variation.maxAbs(watched).max(Constant.ZERO);
  }

  void prepare(SolverSettings settings) {
    tile.fill(watchAtol, Math.max(settings.atol(), Rows.MIN_ATOL));
  }

  void begin(int lane) {
    tile.set(longest, lane, Double.POSITIVE_INFINITY);
  }

  /** Rejects the steps that may have missed a pulse, and returns their lanes. */
  int tooLong() {
    return test == null ? 0 : Lanes.firstFlag(test.all());
  }

  private Program rejection(Expr bound, Expr tolerances) {
    Expr shortest =
        bound
            .below(Expr.number(Double.POSITIVE_INFINITY))
            .select(Constant.ZERO, rows.until.minus(rows.from).times(1.0 / MIN_SAMPLES))
            .max(rows.resolution(rows.end).times(SHORTEST_STEP));
    Expr refused =
        steps.accepted.and(tolerances.atMost(Constant.ONE).not()).and(rows.step.above(shortest));
    Expr next = refused.select(rows.step.times(0.25), longest.times(2));
    return new Program()
        .set(longest, next)
        .set(steps.nextProposedStep, next.min(steps.nextProposedStep))
        .set(steps.accepted, steps.accepted.and(refused.not()))
        .flag(refused);
  }

  /** Returns the expression that replaces each state, present and delayed, in the bound. */
  private Map<Expr, Expr> substitutes(History past, StageReader reader) {
    Map<Expr, Expr> substitutes = new HashMap<>(reader.valuesAt(1));
    Map<Expr, Expr> atPoint = Map.of(Variable.TIME, rows.pointTime);
    for (Lag lag : past.lags()) {
      // A lag that only event functions read is not evaluated, so the present state gives its size.
      lag.polynomials()
          .forEach(
              (state, read) -> substitutes.putIfAbsent(read, rows.next.row(rows.index(state))));
      for (Expr read : lag.derivatives()) {
        substitutes.put(
            read, lag.affectsDerivatives ? Exprs.substitute(read, atPoint) : Constant.ZERO);
      }
    }
    Expr position = Variable.TIME.minus(rows.time).times(rows.inverseStep);
    for (int state = 0; state < rows.state.size(); state++) {
      int index = rows.index(state);
      Expr start = rows.state.row(index);
      Expr end = rows.next.row(index);
      boolean isClock = rows.equations.clocks.contains(state);
      substitutes.put(
          rows.point.row(index), isClock ? end.minus(start).times(position).plus(start) : end);
    }
    return substitutes;
  }
}
