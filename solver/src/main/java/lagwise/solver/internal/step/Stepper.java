package lagwise.solver.internal.step;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;
import lagwise.solver.Times;
import lagwise.solver.internal.expr.Expr;
import lagwise.solver.internal.kernel.Program;
import lagwise.solver.internal.system.DelaySystem;

/**
 * Steps a tile of members, each with its own time and step size. What every lane does runs in
 * kernels; the few lanes to which something happens are then served one by one.
 *
 * <p>No lane's arithmetic depends on another's, so a member's bits do not depend on its company.
 */
public final class Stepper {
  /** What a stepper is specialised to. */
  public record Shape(Tableau tableau, boolean fixedStep, int lanes, boolean vector) {
    /** Returns a key for maps, whose hashing costs a cold start less than a record's does. */
    public List<Object> identity() {
      return List.of(
          tableau.stages(),
          tableau.errors(),
          tableau.dense(),
          tableau.nodes(),
          tableau.trackedOrder(),
          fixedStep,
          lanes,
          vector);
    }
  }

  private final Parts parts;
  private final Tile tile;
  private final Rows rows;
  private final Verdicts verdicts;
  private final Breakpoints breakpoints;
  private final Stages stages;
  private final StepControl control;
  private final Watches watches;
  private final Curve curve;
  private final Locator locator;
  private final Arrivals arrivals;
  private final Peaks peaks;
  private final Measures measures;
  private final Outputs outputs;
  private final Health health;
  private final Ledger[] ledgers;
  private final int[] members;
  private final double[] extents;
  private int active;

  public Stepper(Equations equations, Shape shape, KernelCache cache) {
    tile = new Tile(shape.lanes, shape.vector, cache);
    parts = new Parts(tile, equations, shape.tableau, shape.fixedStep);
    rows = parts.rows;
    verdicts = parts.verdicts;
    RightHandSide rightHandSide = new RightHandSide(parts);
    stages = new Stages(parts, rightHandSide);
    breakpoints = new Breakpoints(parts);
    Switches switches = new Switches(parts, breakpoints);
    CrossingEvents crossings = new CrossingEvents(parts);
    Events events = new Events(parts, crossings, breakpoints);
    peaks = new Peaks(parts);
    watches = new Watches(parts);
    measures = new Measures(parts, peaks);
    outputs = new Outputs(parts);
    health = new Health(parts, rightHandSide, shape.fixedStep);
    control = new StepControl(parts, shape.fixedStep, this::needsAttention);
    curve = new Curve(tile, rows, watches);
    locator = new Locator(parts, watches, curve, crossings, control);
    arrivals = new Arrivals(parts, breakpoints, switches, events, watches, stages);
    ledgers = new Ledger[shape.lanes];
    members = new int[shape.lanes];
    extents = new double[shape.lanes];
    tile.allocate();
  }

  /**
   * Takes up a job.
   *
   * @param outputTimes ascending, and followed by an infinite one
   */
  public void prepare(
      SolverSettings settings,
      Times span,
      double[] outputTimes,
      Map<Integer, Double> given,
      List<Integer> varied) {
    tile.fill(rows.from, span.from());
    tile.fill(rows.until, span.until());
    tile.fill(rows.rtol, settings.rtol());
    List<DelaySystem.State> states = parts.equations.system.states();
    for (int state = 0; state < rows.state.size(); state++) {
      double atol =
          state < states.size() ? settings.atol(states.get(state).name()) : settings.atol();
      // Never zero, or a state that stays at zero would have an error of 0/0.
      tile.fill(rows.atol.row(rows.place(state)), Math.max(atol, 1e-150));
    }
    parts.inputs.prepare(given, varied);
    outputs.prepare(outputTimes);
    control.prepare(settings);
    health.prepare(settings);
  }

  /** Lets go of a finished job's memory. */
  public void release() {
    parts.history.shrink();
    outputs.prepare(new double[0]);
    Arrays.fill(ledgers, null);
  }

  public boolean hasFreeLane() {
    return Integer.bitCount(active) < tile.lanes;
  }

  public boolean isIdle() {
    return active == 0;
  }

  /** Starts a member in a free lane. */
  public void start(Ledger ledger, int member) {
    int lane = Tile.first(~active);
    active |= 1 << lane;
    ledgers[lane] = ledger;
    members[lane] = member;
    tile.set(rows.time, lane, tile.get(rows.from, lane));
    control.begin(lane);
    outputs.begin(lane, ledger.series(), member);
    if (parts.inputs.load(lane, ledger.inputs(), member)) {
      health.begin(lane);
      locator.begin(lane);
      peaks.begin(lane);
      measures.begin(lane);
      arrivals.begin(lane, ledger, member);
      control.guessFirstStep(lane);
      noteNegative(lane);
    } else {
      verdicts.end(lane, Status.INVALID);
    }
    if (verdicts.has(lane)) {
      finish(lane);
    }
  }

  /** Tries one step in every busy lane. */
  public void step() {
    parts.overlap.beginStep(control.plan() & active);
    stages.run(active, (breakpoints.beforeStart() & active) != 0);
    long judged = control.judge();
    parts.interpolant.fitHot();
    int accurate = (int) judged & active & ~verdicts.lanes();
    int accepted = parts.overlap.review(accurate, control);
    int attention = ((int) (judged >>> Program.MAX_LANES) | (accurate & ~accepted)) & active;
    parts.history.append(accepted);
    int cut = watches.isEmpty() ? 0 : watch(accepted);
    report(accepted & attention);
    for (int rest = cut; rest != 0; rest &= rest - 1) {
      locator.cut(Tile.first(rest), extents[Tile.first(rest)]);
    }
    control.advance();
    for (int rest = attention | cut | verdicts.lanes(); rest != 0; rest &= rest - 1) {
      int lane = Tile.first(rest);
      attend(lane, (accepted >>> lane & 1) != 0, (cut >>> lane & 1) != 0);
    }
  }

  private Expr needsAttention(Expr tried) {
    Expr needed = rows.end.equalTo(rows.stop).or(rows.end.above(outputs.nextTime));
    needed = measures.hasReadings() ? needed.or(rows.end.above(measures.nextReading)) : needed;
    return needed.or(health.needsLook(tried));
  }

  /** Follows the watched values through the steps, and returns the lanes that end theirs early. */
  private int watch(int accepted) {
    long suspects = watches.scan(accepted);
    int cut = 0;
    for (int rest = (int) suspects; rest != 0; rest &= rest - 1) {
      int lane = Tile.first(rest);
      extents[lane] = locator.locate(lane);
      cut |= Double.isNaN(extents[lane]) ? 0 : 1 << lane;
    }
    for (int rest = (int) (suspects >>> Program.MAX_LANES); rest != 0; rest &= rest - 1) {
      int lane = Tile.first(rest);
      peaks.follow(lane, curve, (cut >>> lane & 1) != 0 ? extents[lane] : 1);
    }
    return cut;
  }

  private void report(int lanes) {
    if (lanes == 0) {
      return;
    }
    outputs.writeWithinStep(lanes);
    for (int rest = measures.hasReadings() ? lanes : 0; rest != 0; rest &= rest - 1) {
      measures.readWithinStep(Tile.first(rest));
    }
  }

  private void attend(int lane, boolean moved, boolean cut) {
    if (moved) {
      if (cut) {
        parts.history.truncate(lane, tile.get(rows.time, lane));
        parts.lookups.forget(lane);
      }
      if (cut || tile.get(rows.time, lane) == tile.get(rows.stop, lane)) {
        arrivals.arrive(lane, ledgers[lane], members[lane], cut);
      }
      noteNegative(lane);
    }
    if (!verdicts.has(lane)) {
      health.examine(lane, control);
    }
    if (verdicts.has(lane)) {
      finish(lane);
    }
  }

  private void noteNegative(int lane) {
    int state = health.newlyNegative(lane);
    if (state >= 0) {
      ledgers[lane].wentNegative(members[lane], state, tile.get(rows.time, lane));
    }
  }

  private void finish(int lane) {
    Status status = verdicts.take(lane);
    long tried = (long) tile.get(control.tried, lane);
    // A member with impossible inputs has no state to show, not even at the start.
    if (!status.isFailure() || tried > 0) {
      parts.overlap.reset(lane);
      rows.pointAtPresent(lane);
      outputs.finish(lane);
    }
    if (!status.isFailure()) {
      peaks.finish(lane, watches);
      measures.finish(lane, ledgers[lane].measures(), members[lane]);
    }
    // The last lookups can still find that their history is gone.
    if (verdicts.has(lane)) {
      Status late = verdicts.take(lane);
      status = status.isFailure() ? status : late;
    }
    active &= ~(1 << lane);
    long kept = (long) tile.get(control.kept, lane);
    ledgers[lane].finish(
        members[lane], status, tile.get(rows.time, lane), outputs.written(lane), kept, tried);
  }
}
