package lagwise.solver.internal.past;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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

  private final Map<List<Variable>, Window> windows = new LinkedHashMap<>();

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

  /** Returns the window of the integrals between the ages in two rows. */
  public Window window(Variable minAge, Variable maxAge) {
    return windows.computeIfAbsent(
        List.of(minAge, maxAge), absent -> new Window(rows.tile, minAge, maxAge, terms));
  }

  Collection<Window> windows() {
    return windows.values();
  }

  /** Ends the collecting, and returns the lags, inner ones first. */
  List<Lag> all() {
    byTime.values().forEach(Lag::seal);
    return List.copyOf(byTime.values());
  }
}
