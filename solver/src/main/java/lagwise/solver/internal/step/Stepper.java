package lagwise.solver.internal.step;

import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;
import java.util.function.ObjIntConsumer;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import lagwise.solver.internal.control.StepControl;
import lagwise.solver.internal.events.EventLocator;
import lagwise.solver.internal.lockstep.SharedMesh;
import lagwise.solver.internal.method.Scheme;
import lagwise.solver.internal.output.Results;
import lagwise.solver.internal.past.History;
import lagwise.solver.internal.tile.Lanes;
import lagwise.solver.internal.tile.MemberStore;
import lagwise.solver.internal.tile.Rows;
import org.jspecify.annotations.Nullable;

/**
 * Steps a tile of members, each with its own time and step size. What every lane does runs in
 * kernels; the few lanes to which something happens are then served one by one.
 *
 * <p>No lane's arithmetic depends on another's, so a member's bits do not depend on the other
 * members.
 */
public final class Stepper {
  private static final int STEPS_TO_WARM_UP = 20_000;

  /** Takes over the members that prove stiff. */
  public interface StiffHandler {
    StiffHandler NONE = (store, member) -> false;

    /** Returns whether the member is taken, and so leaves its lane unfinished. */
    boolean tryTake(MemberStore store, int member);
  }

  private final StepControl control;
  private final Scheme scheme;
  private final History past;
  final Rows rows;
  private final EventLocator crossings;
  private final Results results;
  private final LaneMembers members;
  private final @Nullable SharedMesh mesh;
  private final IntConsumer beginAgain;

  /** Lanes that may take the same steps start together. */
  private final boolean startsTogether;

  private long stepsTaken;

  /** Whether no lane has taken a step yet. */
  private boolean atStart;

  Stepper(
      Rows rows,
      StepControl control,
      Scheme scheme,
      History past,
      EventLocator crossings,
      Results results,
      LaneMembers members,
      @Nullable SharedMesh mesh) {
    this.rows = rows;
    this.control = control;
    this.scheme = scheme;

    this.past = past;
    this.crossings = crossings;
    this.results = results;
    this.members = members;
    this.mesh = mesh;
    startsTogether = mesh != null || (rows.fixedStep && past.links().isPresent());
    beginAgain = members::reset;
  }

  /** Attempts one step in every busy lane, or takes them all to their end on a shared mesh. */
  public void step() {
    if (mesh != null && atStart && mesh.isApplicable(members.busy(), beginAgain)) {
      members.leaveMesh(mesh.run(members.busy()));
      stepsTaken += mesh.steps();
    } else {
      stepEachLane();
      stepsTaken++;
    }
    atStart = false;
  }

  private void stepEachLane() {
    int busy = members.busy();

    // Choose each lane's step size, attempt the step, and accept or reject it.
    control.plan(busy);
    scheme.attempt(busy);
    int accepted = control.accept(busy);

    // An accepted step joins the history, but is cut where an event function crosses its level.
    past.append(accepted);
    int cut = crossings.locate(accepted);

    // Write the outputs that lie within the steps, and then advance to their ends.
    results.readWithinStep(control.due(), cut);
    crossings.cutShort(cut);
    int stopped = control.advance(busy);

    // Handle the lanes that reached a stop, must be examined, or have ended.
    for (int rest = stopped | cut | rows.statuses.lanes(); rest != 0; rest = Lanes.rest(rest)) {
      int lane = Lanes.first(rest);
      members.handleAfterStep(lane, Lanes.has(accepted, lane), Lanes.has(cut, lane));
    }
  }

  /** Prepares for a job. The output times ascend, and are followed by an infinite one. */
  public void prepare(
      SolverSettings settings,
      Times span,
      double[] outputTimes,
      Map<Integer, Double> given,
      List<Integer> varied) {
    rows.prepare(settings, span);
    past.reset();
    control.prepare(settings);
    results.outputs().prepare(outputTimes);
    members.prepare(settings, given, varied);
    if (mesh != null) {
      mesh.prepare(outputTimes, settings.maxSteps());
    }
  }

  public void setStiffHandler(StiffHandler handler) {
    members.stiffHandler = handler;
  }

  /** Lets go of a finished job's memory. */
  public void release() {
    past.reset();
    results.outputs().prepare(new double[0]);
    members.release();
    if (mesh != null) {
      mesh.prepare(new double[0], 0);
    }
  }

  public boolean hasFreeLane() {

    return Integer.bitCount(members.busy()) < rows.tile.lanes
        && (!startsTogether || atStart || isIdle());
  }

  /** Returns whether the vector kernels have run too seldom for the JIT to have compiled them. */
  public boolean isCold() {
    return rows.tile.vector && stepsTaken < STEPS_TO_WARM_UP;
  }

  /** Returns the size of the tile, which holds the lanes' rows and their histories so far. */
  public long bytes() {
    return (long) rows.tile.data.length * Double.BYTES;
  }

  /** Returns how much of their spans the members in the lanes have left, in whole spans. */
  public double remaining() {
    double sum = 0;
    for (int rest = members.busy(); rest != 0; rest = Lanes.rest(rest)) {
      sum += rows.tile.get(rows.until, 0) - rows.tile.get(rows.time, Lanes.first(rest));
    }
    return sum > 0 ? sum / (rows.tile.get(rows.until, 0) - rows.tile.get(rows.from, 0)) : 0;
  }

  /** Empties the lanes, and passes their members on as if they had never started. */
  public void evict(ObjIntConsumer<MemberStore> receiver) {
    members.evict(receiver);
  }

  public boolean isIdle() {
    return members.busy() == 0;
  }

  /** Starts a member in a free lane. */
  public void start(MemberStore store, int member) {
    atStart |= isIdle();
    members.start(store, member);
  }
}
