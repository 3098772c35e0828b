package lagwise.solver.internal.step;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.ObjIntConsumer;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;
import lagwise.solver.internal.control.FailureDetector;
import lagwise.solver.internal.control.SmallStateGuard;
import lagwise.solver.internal.control.StepControl;
import lagwise.solver.internal.events.StopHandler;
import lagwise.solver.internal.output.Results;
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
  private final LaneStatuses statuses;
  private final StepState steps;
  private final StepControl control;
  private final StopHandler stopHandler;
  private final FailureDetector failureDetector;
  private final SmallStateGuard smallStateGuard;
  private final Results results;
  private final MemberStore[] stores;
  private final int[] members;
  private int busy;
  Stepper.StiffHandler stiffHandler = Stepper.StiffHandler.NONE;

  LaneMembers(
      Rows rows,
      StepControl control,
      StopHandler stopHandler,
      FailureDetector failureDetector,
      SmallStateGuard smallStateGuard,
      Results results) {
    tile = rows.tile;
    statuses = rows.statuses;
    this.rows = rows;
    steps = rows.steps;
    this.control = control;
    this.stopHandler = stopHandler;
    this.failureDetector = failureDetector;
    this.smallStateGuard = smallStateGuard;
    this.results = results;
    stores = new MemberStore[tile.lanes];
    members = new int[tile.lanes];
  }

  void prepare(SolverSettings settings, Map<Integer, Double> given, List<Integer> varied) {
    rows.inputs.prepare(given, varied);
    failureDetector.prepare(settings);
    smallStateGuard.prepare();
  }

  void release() {
    Arrays.fill(stores, null);
    stiffHandler = Stepper.StiffHandler.NONE;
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
    reset(lane);
  }

  /** Puts a member at its start, as if it had never run. */
  void reset(int lane) {
    tile.set(steps.attemptedSteps, lane, 0);
    smallStateGuard.newMember(lane);
    begin(lane);
  }

  void evict(ObjIntConsumer<MemberStore> receiver) {
    for (; busy != 0; busy = Lanes.rest(busy)) {
      int lane = Lanes.first(busy);
      stores[lane].restart(members[lane]);
      receiver.accept(stores[lane], members[lane]);
    }
  }

  /** Solves a member again. The steps that it has tried so far still count. */
  private void restart(int lane) {
    statuses.clear(lane);
    stores[lane].restart(members[lane]);
    begin(lane);
  }

  private void begin(int lane) {
    tile.set(rows.time, lane, tile.get(rows.from, lane));
    tile.set(steps.acceptedSteps, lane, 0);
    boolean possible = rows.inputs.load(lane, stores[lane].inputs(), members[lane]);
    results.begin(lane, stores[lane], members[lane]);
    if (possible) {
      failureDetector.begin(lane);
      smallStateGuard.begin(lane);
      stopHandler.begin(lane, stores[lane], members[lane]);
      smallStateGuard.afterEvents(lane, true);
      control.begin(lane, stores[lane].path(members[lane]));
      noteNegative(lane);
    } else {
      statuses.end(lane, Status.INVALID);
    }
    if (statuses.has(lane)) {
      finish(lane);
    }
  }

  /** Handles a lane after a step, which moved it if accepted, and may be cut at an event. */
  void handleAfterStep(int lane, boolean moved, boolean cut) {
    boolean suspect = tile.get(steps.needsCheck, lane) != 0;
    if (moved && suspect && smallStateGuard.mustRestart(lane)) {
      restart(lane);
      return;
    }
    boolean stopped = moved && stopHandler.handleStop(lane, stores[lane], members[lane], cut);
    if (moved) {
      control.afterStop(lane);
    }
    boolean mayHaveJumped = stopped && stopHandler.hasEvents();
    if (mayHaveJumped) {
      smallStateGuard.afterEvents(lane, false);
    }
    if (mayHaveJumped || (moved && suspect)) {
      noteNegative(lane);
    }
    if ((stopped || suspect) && !statuses.has(lane)) {
      if (failureDetector.provesStiff(lane) && stiffHandler.tryTake(stores[lane], members[lane])) {
        statuses.clear(lane);
        busy &= ~Lanes.of(lane);
        return;
      }
      failureDetector.examine(lane);
    }
    if (statuses.has(lane)) {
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
        statuses.end(lane, Status.OK);
        finish(lane);
      } else {
        reset(lane);
      }
    }
  }

  private void noteNegative(int lane) {
    int state = failureDetector.newlyNegative(lane);
    if (state >= 0) {
      stores[lane].warn(members[lane], StateWarning.NEGATIVE, state, tile.get(rows.time, lane));
    }
  }

  private void finish(int lane) {
    Status status = statuses.take(lane);
    if (smallStateGuard.givesUp(lane, status)) {
      restart(lane);
      return;
    }
    MemberStore store = stores[lane];
    long tried = (long) tile.get(steps.attemptedSteps, lane);
    // A member with impossible inputs has no state to show, not even at the start.
    if (!status.isFailure() || tried > 0) {
      results.finish(lane, store, members[lane], !status.isFailure());
    }
    // The last lookups can still find that their history is gone.
    if (statuses.has(lane)) {
      Status late = statuses.take(lane);
      status = status.isFailure() ? status : late;
    }
    smallStateGuard.report(lane, status, store, members[lane]);
    busy &= ~Lanes.of(lane);
    int written = results.outputs().written(lane);
    long accepted = (long) tile.get(steps.acceptedSteps, lane);
    store.finish(members[lane], status, tile.get(rows.time, lane), written, accepted, tried);
  }
}
