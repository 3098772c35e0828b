package lagwise.solver.internal.step;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;
import lagwise.solver.internal.control.FailureDetector;
import lagwise.solver.internal.control.SmallStateGuard;
import lagwise.solver.internal.control.StepControl;
import lagwise.solver.internal.events.StopHandler;
import lagwise.solver.internal.output.Results;
import lagwise.solver.internal.tile.InputRows;
import lagwise.solver.internal.tile.LaneStatuses;
import lagwise.solver.internal.tile.Lanes;
import lagwise.solver.internal.tile.MemberStore;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.StepState;
import lagwise.solver.internal.tile.Tile;
import lagwise.solver.spi.system.StateWarning;

/** The member in each lane, from its start through its stops to its end. One lane at a time. */
final class LaneMembers {
  private final Tile tile;
  private final Rows rows;
  private final LaneStatuses endings;
  private final InputRows inputs;
  private final StepState steps;
  private final StepControl control;
  private final StopHandler arrivals;
  private final FailureDetector health;
  private final SmallStateGuard troughs;
  private final Results results;
  private final MemberStore[] stores;
  private final int[] members;
  private int busy;
  private Stepper.Handover handover = Stepper.Handover.NONE;

  LaneMembers(
      Rows rows,
      InputRows inputs,
      StepState steps,
      StepControl control,
      StopHandler arrivals,
      FailureDetector health,
      SmallStateGuard troughs,
      Results results) {
    tile = rows.tile;
    endings = rows.endings;
    this.rows = rows;
    this.inputs = inputs;
    this.steps = steps;
    this.control = control;
    this.arrivals = arrivals;
    this.health = health;
    this.troughs = troughs;
    this.results = results;
    stores = new MemberStore[tile.lanes];
    members = new int[tile.lanes];
  }

  void prepare(SolverSettings settings, Map<Integer, Double> given, List<Integer> varied) {
    inputs.prepare(given, varied);
    health.prepare(settings);
    troughs.prepare();
  }

  void release() {
    Arrays.fill(stores, null);
    handover = Stepper.Handover.NONE;
  }

  void handStiffMembersTo(Stepper.Handover taker) {
    handover = taker;
  }

  /** Returns the lanes that have a member. */
  int busy() {
    return busy;
  }

  void start(MemberStore store, int member) {
    int lane = Lanes.first(~busy);
    busy |= Lanes.of(lane);
    stores[lane] = store;
    members[lane] = member;
    beginAnew(lane);
  }

  /** Puts a member at its start, as if it had never run. */
  void beginAnew(int lane) {
    tile.set(steps.tried, lane, 0);
    troughs.newMember(lane);
    begin(lane);
  }

  /** Solves a member again. The steps that it has tried so far still count. */
  private void restart(int lane) {
    endings.clear(lane);
    stores[lane].restart(members[lane]);
    begin(lane);
  }

  private void begin(int lane) {
    tile.set(rows.time, lane, tile.get(rows.from, lane));
    tile.set(steps.kept, lane, 0);
    boolean possible = inputs.load(lane, stores[lane].inputs(), members[lane]);
    results.begin(lane, stores[lane], members[lane]);
    if (possible) {
      health.begin(lane);
      troughs.begin(lane);
      arrivals.begin(lane, stores[lane], members[lane]);
      troughs.afterEvents(lane, true);
      control.begin(lane, stores[lane].path(members[lane]));
      noteNegative(lane);
    } else {
      endings.end(lane, Status.INVALID);
    }
    if (endings.has(lane)) {
      finish(lane);
    }
  }

  /**
   * Handles a lane after a step.
   *
   * @param moved whether the step was accepted
   * @param cut whether it ended early at an event
   */
  void attend(int lane, boolean moved, boolean cut) {
    boolean suspect = tile.get(steps.suspect, lane) != 0;
    if (moved && suspect && troughs.mustRestart(lane)) {
      restart(lane);
      return;
    }
    boolean stopped = moved && arrivals.arrive(lane, stores[lane], members[lane], cut);
    if (moved) {
      control.afterStop(lane);
    }
    boolean mayHaveJumped = stopped && arrivals.hasEvents();
    if (mayHaveJumped) {
      troughs.afterEvents(lane, false);
    }
    if (mayHaveJumped || (moved && suspect)) {
      noteNegative(lane);
    }
    if ((stopped || suspect) && !endings.has(lane)) {
      if (health.provesStiff(lane) && handover.takes(stores[lane], members[lane])) {
        endings.clear(lane);
        busy &= ~Lanes.of(lane);
        return;
      }
      health.examine(lane);
    }
    if (endings.has(lane)) {
      finish(lane);
    }
  }

  /**
   * Finishes the lanes of a lockstep run. Those that failed start again in ordinary steps, which
   * find the time and the cause.
   */
  void leaveMesh(int healthy) {
    for (int rest = busy; rest != 0; rest = Lanes.rest(rest)) {
      int lane = Lanes.first(rest);
      if (Lanes.has(healthy, lane)) {
        endings.end(lane, Status.OK);
        finish(lane);
      } else {
        beginAnew(lane);
      }
    }
  }

  private void noteNegative(int lane) {
    int state = health.newlyNegative(lane);
    if (state >= 0) {
      stores[lane].warn(members[lane], StateWarning.NEGATIVE, state, tile.get(rows.time, lane));
    }
  }

  private void finish(int lane) {
    Status status = endings.take(lane);
    if (troughs.givesUp(lane, status)) {
      restart(lane);
      return;
    }
    MemberStore store = stores[lane];
    long tried = (long) tile.get(steps.tried, lane);
    // A member with impossible inputs has no state to show, not even at the start.
    if (!status.isFailure() || tried > 0) {
      results.finish(lane, store, members[lane], !status.isFailure());
    }
    // The last lookups can still find that their history is gone.
    if (endings.has(lane)) {
      Status late = endings.take(lane);
      status = status.isFailure() ? status : late;
    }
    troughs.report(lane, status, store, members[lane]);
    busy &= ~Lanes.of(lane);
    store.finish(
        members[lane],
        status,
        tile.get(rows.time, lane),
        results.written(lane),
        (long) tile.get(steps.kept, lane),
        tried);
  }
}
