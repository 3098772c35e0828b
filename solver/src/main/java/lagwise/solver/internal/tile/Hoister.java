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

/** Moves whatever stands still during a step out of the kernels, into rows of its own. */
public final class Hoister {
  /** How often a value changes. */
  public enum Pace {
    /** When a member starts, and when an event sets a parameter. */
    PARAMETERS,
    /** When a switch flips. */
    MODES,
    ALWAYS;

    boolean isSlowerThan(Pace other) {
      return compareTo(other) < 0;
    }
  }

  private final Tile tile;
  private final Rows rows;
  private final Map<Expr, Pace> paces = new HashMap<>();
  private final Map<Expr, Variable> homes = new HashMap<>();
  private final Program ofParameters = new Program();
  private final Program ofModes = new Program();
  private final CompiledProgram parameters;
  private final CompiledProgram modes;
  private boolean hasModes;
  private IntConsumer listener = lane -> {};

  public Hoister(Rows rows) {
    tile = rows.tile;
    this.rows = rows;
    parameters = tile.routine(ofParameters);
    modes = tile.routine(ofModes);
    for (Variable row : List.of(rows.from, rows.until, rows.rtol)) {
      paces.put(row, Pace.PARAMETERS);
    }
  }

  /** Returns a new row that its owner changes at this pace. */
  public Variable row(Pace pace) {
    Variable row = tile.row();
    paces.put(row, pace);
    return row;
  }

  public boolean isStill(Expr expr) {
    return pace(expr) != Pace.ALWAYS;
  }

  /** Returns a row that holds a still expression's value. */
  public Variable hold(Expr still) {
    Expr hoisted = hoisted(List.of(still)).get(0);
    return hoisted instanceof Variable row ? row : home(hoisted, hoisted);
  }

  /** Returns a program with its still parts hoisted, and the time read at the point. */
  public Program hoisted(Program program) {
    return program.withRoots(hoisted(program.roots()));
  }

  public CompiledProgram routine(Program program) {
    return tile.routine(hoisted(program));
  }

  /** Sets who hears that the still rows of a lane were worked out anew. */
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

  private Pace pace(Expr expr) {
    for (Expr node : Exprs.postOrder(List.of(expr), paces::containsKey)) {
      if (!paces.containsKey(node)) {
        Pace pace = node instanceof Variable ? Pace.ALWAYS : Pace.PARAMETERS;
        for (Pace other : Exprs.pick(paces, node.arguments())) {
          pace = pace.isSlowerThan(other) ? other : pace;
        }
        paces.put(node, pace);
      }
    }
    return Objects.requireNonNull(paces.get(expr));
  }

  private List<Expr> hoisted(List<Expr> roots) {
    roots.forEach(this::pace);
    Map<Expr, Expr> bodies =
        Exprs.fold(
            roots,
            (node, arguments) ->
                node.equals(Variable.TIME)
                    ? rows.pointTime
                    : Exprs.rebuilt(node, seenFrom(known(node), node.arguments(), arguments)));
    return seenFrom(Pace.ALWAYS, roots, Exprs.pick(bodies, roots));
  }

  private Pace known(Expr node) {
    return Objects.requireNonNull(paces.get(node));
  }

  /** Returns the nodes as a user at some pace sees them: rows for the slower ones. */
  private List<Expr> seenFrom(Pace user, List<Expr> nodes, List<Expr> bodies) {
    List<Expr> seen = new ArrayList<>(bodies);
    for (int i = 0; i < seen.size(); i++) {
      if (nodes.get(i) instanceof Apply node && known(node).isSlowerThan(user)) {
        seen.set(i, home(node, bodies.get(i)));
      } else if (nodes.get(i) instanceof Variable row && user != Pace.ALWAYS) {
        // A program reads rows as they were, so it cannot use one that it sets itself.
        seen.set(i, program(user).stores().getOrDefault(row, bodies.get(i)));
      }
    }
    return seen;
  }

  private Program program(Pace pace) {
    return pace == Pace.MODES ? ofModes : ofParameters;
  }

  private Variable home(Expr node, Expr body) {
    Variable row = homes.get(node);
    if (row == null) {
      row = row(known(node));
      program(known(node)).set(row, body);
      hasModes |= known(node) == Pace.MODES;
      homes.put(node, row);
    }
    return row;
  }
}
