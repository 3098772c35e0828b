package lagwise.solver.internal.past;

import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import lagwise.kernel.spi.expr.Algebra;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.internal.tile.Rows;

/** Collects the earlier times that a model reads, while its expressions are bound. */
public final class Lags {
  public final Links links;

  private final Rows rows;
  private final int terms;
  private final Map<Expr, Lag> byTime = new LinkedHashMap<>();

  /** Each term of an integral with its row, and those whose pulses no step may pass over. */
  final Map<Integrals.Request, Variable> integrals = new LinkedHashMap<>();

  final Set<Integrals.Request> guarded = new LinkedHashSet<>();

  public Lags(Rows rows, Segment segment) {
    this.rows = rows;
    links = new Links(rows.tile);
    terms = segment.terms();
  }

  /**
   * Returns a state's value, or its derivative, at a delayed argument.
   *
   * @param written the time as the model has it, and {@code time} the same in terms of rows
   * @param before the row that is to be 1 while that time is before the start
   * @param drives whether the derivatives read it; their lags are asked for first
   */
  public Expr value(Variable read, Expr written, Expr time, Variable before, boolean drives) {
    Lag lag =
        byTime.computeIfAbsent(
            written, absent -> new Lag(rows.tile, rows.hoister, time, before, drives));
    int state = read.index();
    return Delays.isDerivative(read)
        ? lag.derivative(state, terms)
        : lag.value(state, rows.point.row(rows.index(state)), terms);
  }

  /**
   * Returns an integral over the past.
   *
   * @param bound in terms of rows, with {@code PAST(state, offset)} for a state at the age plus an
   *     offset
   * @param watched whether it is needed throughout steps, and not only at output times
   */
  public Expr integral(Expr bound, AgeRange range, boolean watched) {
    Integrand integrand = new Integrand(bound, rows.hoister);
    Expr sum = Constant.ZERO;
    for (Integrand.Term term : integrand.terms) {
      sum = Algebra.sum(sum, Algebra.product(term.coefficient(), row(term, range)));
      if (watched) {
        List<Integrand.Term> parts = integrand.inseparableParts(term);
        for (Integrand.Term part : parts.isEmpty() ? List.of(term) : parts) {
          row(part, range);
          guarded.add(new Integrals.Request(part.kernel(), part.signal(), range));
        }
      }
    }
    return sum;
  }

  private Variable row(Integrand.Term term, AgeRange range) {
    return integrals.computeIfAbsent(
        new Integrals.Request(term.kernel(), term.signal(), range), absent -> rows.tile.row());
  }

  /** Ends the collecting, and returns the lags, inner ones first. */
  List<Lag> all() {
    byTime.values().forEach(Lag::seal);
    return List.copyOf(byTime.values());
  }
}
