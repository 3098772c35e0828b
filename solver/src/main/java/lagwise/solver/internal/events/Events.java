package lagwise.solver.internal.events;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.Status;
import lagwise.solver.internal.past.History;
import lagwise.solver.internal.past.PointReader;
import lagwise.solver.internal.past.TangentBasis;
import lagwise.solver.internal.rhs.Binder;
import lagwise.solver.internal.rhs.ModeLocker;
import lagwise.solver.internal.rhs.NoiseFactors;
import lagwise.solver.internal.tile.CompiledProgram;
import lagwise.solver.internal.tile.Hoister;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;
import lagwise.solver.spi.system.Event;
import lagwise.solver.spi.system.RowSchedule;
import lagwise.solver.spi.system.Tangents;
import org.jspecify.annotations.Nullable;

/** Knows when timed events are due, and carries out events of both kinds in their order. */
public final class Events {
  /** How many times queued events may trigger each other at one moment. */
  private static final int MAX_CASCADE = 100_000;

  private record Timing(Variable first, @Nullable Variable period, Variable last) {}

  /** A compiled event. Its {@code assign} kernel raises its flag if it assigns NaN. */
  private record Action(
      Event event,
      @Nullable Timing timing,
      PointReader reader,
      CompiledProgram assign,
      int order,
      @Nullable Rescaling rescaling,
      @Nullable EventQueue queue,
      @Nullable RowQueue schedule) {
    @Nullable PendingFirings pending(int lane) {
      return queue != null ? queue.pending(lane) : schedule != null ? schedule.pending(lane) : null;
    }
  }

  /** The tangent vectors that an event orthonormalises, and the rows that receive their norms. */
  private record Rescaling(TangentBasis basis, List<Variable> lengths) {}

  private final Tile tile;
  private final Rows rows;
  private final Hoister hoister;
  private final History past;
  private final CrossingEvents crossings;
  private final Breakpoints breakpoints;
  private final Action[] actions;
  private final CompiledProgram mirrorParameters;
  private final boolean[] due;
  private final boolean[][] hasFiredOnce;
  private final double[][] lastFired;
  private final boolean hasQueues;
  private final boolean hasPriorities;

  /** Each lane's state of the generator that breaks ties between priorities. */
  private final long[] tieBreakers;

  public Events(
      Rows rows,
      Binder binder,
      History past,
      NoiseFactors noiseFactors,
      CrossingEvents crossings,
      Breakpoints breakpoints) {
    tile = rows.tile;
    this.rows = rows;
    hoister = rows.hoister;
    this.past = past;
    this.crossings = crossings;
    this.breakpoints = breakpoints;
    actions =
        IntStream.range(0, rows.equations.events.size())
            .mapToObj(index -> action(index, binder, noiseFactors))
            .toArray(Action[]::new);
    hasQueues = Arrays.stream(actions).anyMatch(one -> one.pending(0) != null);
    hasPriorities =
        Arrays.stream(actions).anyMatch(one -> one.queue != null && one.queue.hasPriority());
    tieBreakers = new long[tile.lanes];
    Program mirror = new Program();
    rows.equations.promoted.forEach(
        (parameter, state) ->
            mirror.set(rows.state.row(rows.index(state)), binder.live(parameter)));
    mirrorParameters = hoister.bind(mirror);
    due = new boolean[actions.length];
    hasFiredOnce = new boolean[tile.lanes][actions.length];
    lastFired = new double[tile.lanes][actions.length];
  }

  int count() {
    return actions.length;
  }

  boolean isReported(int event) {
    return actions[event].rescaling == null;
  }

  void begin(int lane) {
    Arrays.fill(hasFiredOnce[lane], false);
    Arrays.fill(lastFired[lane], Double.NEGATIVE_INFINITY);
    crossings.begin(lane);
    tieBreakers[lane] = 0;
    for (Action action : actions) {
      if (action.queue != null) {
        action.queue.pending(lane).clear();
      } else if (action.schedule != null) {
        action.schedule.begin(lane);
      }
    }
  }

  /** Returns how many firings at one moment the queues account for, before it counts as chatter. */
  long queuedRounds(int lane) {
    long rounds = hasQueues ? MAX_CASCADE : 0;
    for (int event = 0; hasQueues && event < actions.length; event++) {
      PendingFirings pending = actions[event].pending(lane);
      rounds += pending == null ? 0 : pending.size();
    }
    return rounds;
  }

  /** Forgets the events that a lane which ended left undone. */
  void clearDue() {
    Arrays.fill(due, false);
  }

  /** Carries out the first event that is due in a lane, and returns its index, or -1. */
  int fireNext(int lane) {
    crossings.update(lane, due, hasFiredOnce[lane]);
    if (hasQueues) {
      updateQueues(lane);
    }
    int event = hasPriorities ? highestDue(lane) : -1;
    for (int next = 0; event < 0 && next < actions.length; next++) {
      event = isDue(next, lane) ? next : -1;
    }
    if (event >= 0) {
      due[event] = false;
      hasFiredOnce[lane][event] = actions[event].event.once();
      lastFired[lane][event] = tile.get(rows.time, lane);
      fire(actions[event], lane);
    }
    return event;
  }

  private boolean isDue(int event, int lane) {
    double time = tile.get(rows.time, lane);
    return due[event] || nextTime(event, lane) <= time + rows.resolution(time);
  }

  /** Queues every event that was triggered, before any of them can change what another saves. */
  private void updateQueues(int lane) {
    for (int event = 0; event < actions.length; event++) {
      Action action = actions[event];
      if (action.queue != null) {
        action.queue.update(lane, due[event]);
        hasFiredOnce[lane][event] |= due[event] && action.event.once();
        due[event] = false;
      }
    }
  }

  /**
   * Returns the due event of highest priority, or -1 if none has a priority. A tie is drawn by
   * reservoir sampling, from Knuth's linear congruential generator for MMIX.
   */
  private int highestDue(int lane) {
    int best = -1;
    double highest = Double.NEGATIVE_INFINITY;
    int ties = 0;
    for (int event = 0; event < actions.length; event++) {
      EventQueue queue = actions[event].queue;
      if (queue != null && queue.hasPriority() && isDue(event, lane)) {
        double priority = queue.priority(lane);
        if (priority >= highest) {
          ties = priority > highest ? 1 : ties + 1;
          highest = priority;
          tieBreakers[lane] = tieBreakers[lane] * 6364136223846793005L + 1442695040888963407L;
          best = (tieBreakers[lane] >>> 32) * ties < (1L << 32) ? event : best;
        }
      }
    }
    return best;
  }

  /** Returns the time of a lane's next timed event. */
  double next(int lane) {
    double next = Double.POSITIVE_INFINITY;
    for (int event = 0; event < actions.length; event++) {
      next = Math.min(next, nextTime(event, lane));
    }
    return next;
  }

  private double nextTime(int event, int lane) {
    Action action = actions[event];
    PendingFirings pending = action.pending(lane);
    if (pending != null) {
      return pending.next();
    }
    if (action.event.trigger() instanceof Event.Crossing || hasFiredOnce[lane][event]) {
      return Double.POSITIVE_INFINITY;
    }
    double time = tile.get(rows.time, lane);
    double resolution = rows.resolution(time);
    double earliest = Math.max(time - resolution, lastFired[lane][event] + 2 * resolution);
    return action.timing == null
        ? ((Event.Listed) action.event.trigger()).next(earliest)
        : nextTimed(action.timing, earliest, lane);
  }

  private double nextTimed(Timing timing, double earliest, int lane) {
    double first = tile.get(timing.first, lane);
    double last = timing.period == null ? first : tile.get(timing.last, lane);
    double period = timing.period == null ? Double.MAX_VALUE : tile.get(timing.period, lane);
    if (Double.isNaN(first) || Double.isNaN(last) || !(period > 0)) {
      rows.statuses.end(lane, Status.INVALID);
      return Double.POSITIVE_INFINITY;
    }
    return Event.Timed.next(first, period, last, earliest, tile.get(rows.from, 0));
  }

  private void fire(Action action, int lane) {
    if (action.rescaling != null) {
      rescale(action.rescaling, lane);
    }
    if (action.queue != null) {
      action.queue.restore(lane);
    } else if (action.schedule != null) {
      action.schedule.restore(lane);
    }
    action.reader.readAtPresent(lane);
    if (action.assign.one(lane) != 0) {
      rows.statuses.end(lane, Status.INVALID);
    }
    hoister.parametersChanged(lane);
    mirrorParameters.one(lane);
    breakpoints.note(lane, action.order);
    if (action.event.stops()) {
      rows.statuses.end(lane, Status.STOPPED);
    }
  }

  private void rescale(Rescaling rescaling, int lane) {
    past.orthonormalise(rescaling.basis, lane);
    for (int vector = 0; vector < rescaling.lengths.size(); vector++) {
      tile.set(rescaling.lengths.get(vector), lane, rescaling.basis.length(vector));
    }
    hoister.parametersChanged(lane);
    breakpoints.markDerivativeStale();
  }

  private Action action(int eventIndex, Binder binder, NoiseFactors noiseFactors) {
    Event event = rows.equations.events.get(eventIndex);
    List<Expr> values = event.assignments().stream().map(Event.Assignment::value).toList();
    RowQueue schedule = null;
    if (event.trigger() instanceof RowSchedule table) {
      schedule = new RowQueue(rows, binder, table, event.label());
      values = values.stream().map(schedule::inRow).toList();
    }
    values = binder.live(values);
    EventQueue queue = null;
    if (event.trigger() instanceof Event.Crossing crossing && crossing.queueing().isPresent()) {
      EventFunction function = crossings.function(eventIndex);
      queue = new EventQueue(rows, binder, past, crossing.queueing().get(), function, values);
      values = queue.values;
    }
    Program program = new Program();
    Expr finite = Constant.ONE;
    int order = ModeLocker.NO_JUMP;
    for (int i = 0; i < values.size(); i++) {
      Event.Assignment assignment = event.assignments().get(i);
      int index = assignment.target().index();
      boolean state = assignment.target().kind() == Variable.Kind.STATE;
      Expr value = values.get(i);
      program.set(state ? rows.state.row(rows.index(index)) : rows.inputs.given(index), value);
      if (state) {
        noiseFactors.addAssignment(program, rows.index(index), value);
      }
      Expr probe = state ? value.minus(value) : value;
      finite = finite.and(probe.equalTo(probe));
      boolean recorded =
          state ? rows.equations.recorded.contains(index) : !rows.equations.promoted.isEmpty();
      order = Math.min(order, recorded ? 0 : 1);
    }
    program.flag(finite.not());
    Timing timing = null;
    if (event.trigger() instanceof Event.Timed timed) {
      Function<Expr, Variable> hold = expr -> hoister.hoistToRow(binder.live(expr));
      Variable first = hold.apply(timed.first());
      timing = new Timing(first, timed.period().map(hold).orElse(null), hold.apply(timed.last()));
    }
    Rescaling rescaling = null;
    if (event.tangents().isPresent()) {
      Tangents tangents = event.tangents().get();
      List<Variable> lengths =
          tangents.norms().stream().map(length -> rows.inputs.given(length.index())).toList();
      rescaling = new Rescaling(past.basis(tangents), lengths);
      order = ModeLocker.NO_JUMP;
    }
    return new Action(
        event,
        timing,
        past.reader(program.roots()),
        hoister.bind(program),
        order,
        rescaling,
        queue,
        schedule);
  }
}
