package lagwise.solver.internal.tile;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntConsumer;
import lagwise.kernel.spi.expr.Apply;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Program;

/**
 * Loop-invariant code motion: subexpressions that cannot change during a step, such as {@code beta
 * / N}, get rows of their own, which are recomputed only when a parameter or a switch changes.
 */
public final class Hoister {
  /** How often a value changes. */
  public enum UpdateRate {
    /** When a member starts, and when an event sets a parameter. */
    PARAMETERS,
    /** When a switch flips. */
    MODES,
    ALWAYS;

    boolean isSlowerThan(UpdateRate other) {
      return compareTo(other) < 0;
    }
  }

  private final Tile tile;
  private final Rows rows;
  private final Map<Expr, UpdateRate> rates = new HashMap<>();
  private final Map<Expr, Variable> hoistedRows = new HashMap<>();
  private final Program ofParameters = new Program();
  private final Program ofModes = new Program();
  private final CompiledProgram parameters;
  private final CompiledProgram modes;
  private boolean hasModes;
  private IntConsumer listener = lane -> {};

  Hoister(Rows rows) {
    tile = rows.tile;
    this.rows = rows;
    parameters = tile.bind(ofParameters);
    modes = tile.bind(ofModes);
    for (Variable row : List.of(rows.from, rows.until, rows.rtol)) {
      rates.put(row, UpdateRate.PARAMETERS);
    }
  }

  /** Returns a new row, which the caller promises to change no more often than this. */
  public Variable row(UpdateRate rate) {
    Variable row = tile.row();
    rates.put(row, rate);
    return row;
  }

  public boolean isInvariant(Expr expr) {
    return rate(expr) != UpdateRate.ALWAYS;
  }

  /** Returns a row that holds the value of an invariant expression. */
  public Variable hoistToRow(Expr invariant) {
    return hoistToRows(List.of(invariant)).get(0);
  }

  public List<Variable> hoistToRows(List<Expr> invariants) {
    return hoisted(invariants).stream()
        .map(one -> one instanceof Variable row ? row : rowFor(one, one))
        .toList();
  }

  /** Returns a program with its invariant parts hoisted, and with t read from the point's time. */
  public Program hoisted(Program program) {
    return program.withRoots(hoisted(program.roots()));
  }

  public CompiledProgram bind(Program program) {
    return tile.bind(hoisted(program));
  }

  /** Sets a listener that is called after a lane's hoisted rows are recomputed. */
  public void onChange(IntConsumer laneListener) {
    listener = laneListener;
  }

  public void parametersChanged(int lane) {
    parameters.one(lane);
    modesChanged(lane);
  }

  public boolean hasModes() {
    return hasModes;
  }

  public void modesChanged(int lane) {
    if (hasModes) {
      modes.one(lane);
    }
    listener.accept(lane);
  }

  private UpdateRate rate(Expr expr) {
    for (Expr node : Exprs.postOrder(List.of(expr), rates::containsKey)) {
      if (!rates.containsKey(node)) {
        UpdateRate rate = node instanceof Variable ? UpdateRate.ALWAYS : UpdateRate.PARAMETERS;
        for (UpdateRate other : Exprs.valuesOf(rates, node.arguments())) {
          rate = rate.isSlowerThan(other) ? other : rate;
        }
        rates.put(node, rate);
      }
    }
    return Objects.requireNonNull(rates.get(expr));
  }

  private List<Expr> hoisted(List<Expr> roots) {
    roots.forEach(this::rate);
    Map<Expr, Expr> bodies =
        Exprs.fold(
            roots,
            (node, arguments) ->
                node.equals(Variable.TIME)
                    ? rows.pointTime
                    : Exprs.withArguments(
                        node, hoistSlower(known(node), node.arguments(), arguments)));
    return hoistSlower(UpdateRate.ALWAYS, roots, Exprs.valuesOf(bodies, roots));
  }

  private UpdateRate known(Expr node) {
    return Objects.requireNonNull(rates.get(node));
  }

  /** Replaces each node that changes less often than the expression using it by its row. */
  private List<Expr> hoistSlower(UpdateRate user, List<Expr> nodes, List<Expr> bodies) {
    List<Expr> seen = new ArrayList<>(bodies);
    for (int i = 0; i < seen.size(); i++) {
      if (nodes.get(i) instanceof Apply node && known(node).isSlowerThan(user)) {
        seen.set(i, rowFor(node, bodies.get(i)));
      } else if (nodes.get(i) instanceof Variable row && user != UpdateRate.ALWAYS) {
        // A program reads the values that rows had before it ran, so inline what it sets itself.
        seen.set(i, program(user).stores().getOrDefault(row, bodies.get(i)));
      }
    }
    return seen;
  }

  private Program program(UpdateRate rate) {
    return rate == UpdateRate.MODES ? ofModes : ofParameters;
  }

  private Variable rowFor(Expr node, Expr body) {
    Variable row = hoistedRows.get(node);
    if (row == null) {
      row = row(known(node));
      program(known(node)).set(row, body);
      hasModes |= known(node) == UpdateRate.MODES;
      hoistedRows.put(node, row);
    }
    return row;
  }
}
