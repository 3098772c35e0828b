package lagwise.solver.internal.step;

import java.util.ArrayList;
import java.util.List;
import lagwise.solver.internal.expr.Constant;
import lagwise.solver.internal.expr.Expr;
import lagwise.solver.internal.expr.Processor;
import lagwise.solver.internal.expr.Variable;
import lagwise.solver.internal.kernel.Program;

/** The polynomial of the step just tried, in the form that {@link Tableau} describes. */
final class Interpolant {
  /** Where in the step, from 0 to 1, {@link #evaluate} looks. */
  final Variable position;

  private final List<Tile.Block> coefficients = new ArrayList<>();
  private final Tile tile;
  private final Rows rows;
  private final Fit hot;
  private final Routine evaluateAll;
  private final Routine fitAll;

  /** The programs for the first so many states. */
  private record Fit(List<Program> programs, Program evaluation) {}

  Interpolant(Tile tile, Rows rows, Slopes slopes, Tableau tableau, int hotStates) {
    this.tile = tile;
    this.rows = rows;
    position = tile.row();
    coefficients.add(rows.state);
    for (int term = 1; term < tableau.terms(); term++) {
      coefficients.add(tile.block(rows.state.size()));
    }
    hot = fit(slopes, tableau, hotStates);
    Fit all = fit(slopes, tableau, rows.state.size());
    fitAll = tile.routine(all.programs);
    evaluateAll = tile.routine(List.of(all.evaluation));
  }

  static Expr value(List<? extends Expr> coefficients, Expr x) {
    Expr value = coefficients.get(coefficients.size() - 1);
    for (int term = coefficients.size() - 2; term >= 0; term--) {
      value = (term % 2 == 0 ? x : Constant.ONE.minus(x)).fma(value, coefficients.get(term));
    }
    return value;
  }

  static double value(double[] numbers, int first, int terms, double x) {
    double value = numbers[first + terms - 1];
    for (int term = terms - 2; term >= 0; term--) {
      value = Processor.fma(term % 2 == 0 ? x : 1 - x, value, numbers[first + term]);
    }
    return value;
  }

  /** Returns the second to fourth coefficients, from a step's length, ends and slopes there. */
  static List<Expr> hermite(Expr h, Expr start, Expr end, Expr startSlope, Expr endSlope) {
    Expr rise = end.minus(start);
    Expr lead = h.fma(startSlope, rise.negated());
    return List.of(rise, lead, h.negated().fma(endSlope, rise).minus(lead));
  }

  Variable coefficient(int term, int place) {
    return coefficients.get(term).row(place);
  }

  /** Returns a hot state's value at a position in the step. */
  Expr value(int place, Expr x) {
    return value(coefficients.stream().map(block -> block.row(place)).toList(), x);
  }

  /** Returns the programs that fit the hot states, which is done at every step. */
  List<Program> fitHot() {
    return hot.programs;
  }

  void fitAll(int lanes) {
    fitAll.atLeast(lanes);
  }

  /** Sets a lane's position, and its point's time, to a time within its step. */
  void aim(int lane, double time) {
    double elapsed = time - tile.get(rows.time, lane);
    tile.set(position, lane, elapsed > 0 ? elapsed * tile.get(rows.inverseStep, lane) : 0);
    tile.set(rows.pointTime, lane, elapsed > 0 ? time : tile.get(rows.time, lane));
  }

  /** Returns what sets the point's hot states to their values at the position. */
  Program evaluateHot() {
    return hot.evaluation;
  }

  /** Sets the point's states to their values at the position. */
  void evaluate(int lanes) {
    evaluateAll.atLeast(lanes);
  }

  private Fit fit(Slopes slopes, Tableau tableau, int states) {
    if (states == 0) {
      return new Fit(List.of(), new Program());
    }
    Expr h = Tile.pinned(rows.step);
    List<Expr> terms =
        new ArrayList<>(
            hermite(
                h,
                rows.state.swept(),
                rows.next.swept(),
                slopes.of(0).swept(),
                slopes.of(tableau.result()).swept()));
    tableau.dense().forEach(weights -> terms.add(h.times(slopes.sum(weights))));
    List<Program> programs = new ArrayList<>();
    Program program = new Program(states);
    for (int term = 1; term <= terms.size(); term++) {
      program.set(coefficients.get(term).swept(), terms.get(term - 1));
      // A sweep cannot be cut into parts, so each higher term after the first gets its own.
      if (term > 3 || term == terms.size()) {
        programs.add(program);
        program = new Program(states);
      }
    }
    Expr value =
        value(coefficients.stream().map(Tile.Block::swept).toList(), Tile.pinned(position));
    program.set(rows.point.swept(), value);
    return new Fit(programs, program);
  }
}
