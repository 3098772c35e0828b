package lagwise.solver.internal.step;

import java.util.ArrayList;
import java.util.List;
import lagwise.solver.internal.expr.Expr;
import lagwise.solver.internal.kernel.Program;

/** Runs the stages of a Runge-Kutta step. */
final class Stages {
  private final Tile tile;
  private final Rows rows;
  private final Slopes slopes;
  private final RightHandSide rightHandSide;
  private final Lookups.Reader reader;
  private final Routine[] combinations;
  private final boolean[] readsAgain;

  Stages(Parts parts, RightHandSide rightHandSide) {
    Tableau tableau = parts.tableau;
    tile = parts.tile;
    rows = parts.rows;
    slopes = parts.slopes;
    this.rightHandSide = rightHandSide;
    List<Expr> users = new ArrayList<>(parts.binder.derivatives);
    users.addAll(parts.binder.foreignArguments);
    reader = parts.lookups.readerFor(users);
    combinations = new Routine[tableau.nodes().size()];
    readsAgain = new boolean[combinations.length];
    for (int stage = 1; stage < combinations.length; stage++) {
      combinations[stage] = tile.routine(combination(tableau, stage));
      readsAgain[stage] =
          reader.varies() || !tableau.nodes().get(stage).equals(tableau.nodes().get(stage - 1));
    }
  }

  /** Returns the time of a stage. The last is the step's end itself, not a rounding error off. */
  static Expr timeAt(double node, Expr start, Expr h, Expr end) {
    return node == 1 ? end : h.fma(Expr.number(node), start);
  }

  /** Runs every stage but the first, whose slope is the last step's. */
  void run(int lanes, boolean readsHistory) {
    for (int stage = 1; stage < combinations.length; stage++) {
      combinations[stage].all();
      if (readsAgain[stage]) {
        reader.readAll(lanes);
      }
      rightHandSide.all(lanes, readsHistory);
    }
  }

  /** Computes a lane's first slope anew, after its equations or its state jumped. */
  void restart(int lane) {
    rows.pointAtPresent(lane);
    reader.read(1 << lane);
    rightHandSide.one(lane);
    tile.copy(slopes.fresh(), slopes.of(0), lane);
  }

  private Program combination(Tableau tableau, int stage) {
    Program program = new Program(rows.state.size());
    List<Expr> earlier = new ArrayList<>();
    for (int i = 0; i < stage; i++) {
      earlier.add(slopes.of(i).swept());
    }
    if (stage > 1) {
      // One right-hand side serves all stages, so its result is filed away as it is first read.
      earlier.set(stage - 1, slopes.fresh().swept());
      program.set(slopes.of(stage - 1).swept(), slopes.fresh().swept());
    }
    Expr h = Tile.pinned(rows.step);
    Expr value = h.fma(Slopes.sum(tableau.stages().get(stage), earlier), rows.state.swept());
    program.set(rows.point.swept(), value);
    if (stage == tableau.result()) {
      program.set(rows.next.swept(), value);
    }
    double node = tableau.nodes().get(stage);
    Expr time = timeAt(node, Tile.pinned(rows.time), h, Tile.pinned(rows.end));
    return program.set(Tile.pinned(rows.pointTime), time);
  }
}
