package lagwise.solver.internal.past;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Processor;
import lagwise.kernel.spi.expr.RecordOperator;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.internal.tile.CompiledProgram;
import lagwise.solver.internal.tile.Lanes;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;

/**
 * Reads constant delays for all stages of a step at once, so that the stages run without a branch.
 * Each lane starts from the segment where its last step ended, and evaluates each segment that
 * follows at all the stage times.
 *
 * <p>A step that is longer than a delay extrapolates the newest segment, and the error of that is
 * controlled. Lanes that iterate instead, or whose cursor is unknown, search the history one by
 * one.
 */
final class WholeStepReader implements StageReader {
  /** 1 in the lanes that go on from the segment where their last step ended. */
  private final Variable follows;

  private final Tile tile;
  private final Rows rows;
  private final SegmentRing ring;

  /** The distinct nodes of a step at which stages read the past, ascending. */
  private final List<Double> nodes;

  private final List<Reading> readings = new ArrayList<>();
  private final Program beforeStep = new Program();
  private final CompiledProgram[] walks;

  private final Variable continues;
  private final Segment segment;
  private final PointReader points;
  private int inSequence;

  /** The lanes in which a lag has read more than 0, 1, ... segments for this step. */
  private final int[] readMoreThan = new int[8];

  /**
   * One lag's part.
   *
   * @param base the delayed argument at the step's start
   * @param key the last time that chooses a segment
   * @param values for each node, the rows of the lag's states
   */
  @SuppressWarnings("ArrayRecordComponent") // Read on the hot path, and never compared.
  private record Reading(LagCache cache, Variable base, Variable key, Variable[][] values) {}

  WholeStepReader(
      Rows rows, SegmentRing ring, Segment segment, PointReader points, List<Double> nodes) {
    tile = rows.tile;
    this.rows = rows;
    this.ring = ring;
    this.nodes = nodes;
    this.points = points;

    follows = tile.row();
    continues = tile.row();
    this.segment = segment;
    List<Expr> conditions = new ArrayList<>();
    for (LagCache cache : points.caches) {
      Lag lag = cache.lag;
      Reading reading = new Reading(cache, tile.row(), tile.row(), new Variable[nodes.size()][]);
      Arrays.setAll(
          reading.values, node -> tile.block(lag.states.length).rows().toArray(new Variable[0]));
      readings.add(reading);
      beforeStep.set(reading.base, base(lag));
      conditions.add(hasCursor(lag));
      conditions.add(earlier(base(lag), nodes.get(0)).atLeast(lag.pieceFirst));
      Expr mayPassPresent =
          lag.pieceLast.below(rows.time).or(continues.and(lag.pieceFirst.below(rows.time)));
      conditions.add(mayPassPresent.or(earlier(base(lag), 1).below(rows.time)));
    }
    Expr canFollow = conditions.stream().reduce(Expr::and).orElse(Constant.ONE);
    beforeStep.set(follows, canFollow).flag(canFollow);
    walks = new CompiledProgram[readings.size()];
    for (int i = 0; i < walks.length; i++) {
      Reading reading = readings.get(i);
      Lag lag = reading.cache.lag;
      beforeStep.set(reading.key, key(lag, nodes.get(nodes.size() - 1)));
      beforeStep.set(lag.nextCursor, hasCursor(lag).select(firstSegment(lag), ring.head));
      walks[i] = tile.bind(walk(reading));
    }
  }

  @Override
  public List<Lag> lags() {
    return points.lags();
  }

  @Override
  public boolean readsAhead() {
    return true;
  }

  @Override
  public void beginStep(int flagged) {
    inSequence = flagged;
  }

  @Override
  public Program plan(Program plan, Expr iterates) {
    return plan.set(continues, iterates.not()).then(beforeStep).without(List.of(continues));
  }

  @Override
  public Optional<Continuation> continuation() {
    Expr sum = Constant.ZERO;
    for (Reading reading : readings) {
      Lag lag = reading.cache.lag;
      Expr position = Constant.ONE.minus(rows.inverseStep.times(Objects.requireNonNull(lag.delay)));
      // A lag that has yet to pass a jump at the present reads only what came before it.
      Expr continued = position.above(Constant.ZERO).and(lag.pieceLast.above(rows.time));
      for (int i = 0; i < lag.states.length; i++) {
        int index = rows.index(lag.states[i]);
        Expr gap = segment.value(index, position).minus(reading.values[nodes.size() - 1][i]);
        Expr miss = gap.times(rows.errorWeight(index).times(rows.inverseStep));
        sum = continued.select(miss.fma(miss, sum), sum);
      }
    }
    return Optional.of(new Continuation(follows, follows.select(sum, Constant.ZERO)));
  }

  /** Returns what moves the cursors on in the lanes whose step is accepted. */
  @Override
  public Program afterStep(Expr accepted) {
    Program program = new Program();
    for (Reading reading : readings) {
      Lag lag = reading.cache.lag;
      program.set(lag.stepCursor, accepted.select(lag.nextCursor, lag.stepCursor));
      program.set(lag.stepCursorEnd, accepted.select(lag.nextCursorEnd, lag.stepCursorEnd));
    }
    return program;
  }

  @Override
  public Map<Expr, Expr> valuesAt(double node) {
    Map<Expr, Expr> values = new HashMap<>();
    for (Reading reading : readings) {
      Variable[] found = reading.values[nodes.indexOf(node)];
      for (int i = 0; i < found.length; i++) {
        values.put(reading.cache.lag.polynomial(i), found[i]);
      }
    }
    return values;
  }

  @Override
  public void readAtPresent(int lane) {
    points.readAtPresent(lane);
    // This restores the cursor of a lane that had none.
    for (int i = 0; i < readings.size(); i++) {
      readings.get(i).cache.placeStepCursor(lane);
    }
  }

  @Override
  public void readStep(int lanes) {
    Arrays.fill(readMoreThan, lanes & ~inSequence);
    for (CompiledProgram walk : walks) {
      int walking = Lanes.firstFlag(walk.all()) & lanes & inSequence;
      for (int read = 1; walking != 0; read++) {
        readMoreThan[Math.min(read, readMoreThan.length - 1)] |= walking;
        walking &= Lanes.firstFlag(walk.atLeast(walking));
      }
    }
    for (int rest = lanes & ~inSequence; rest != 0; rest = Lanes.rest(rest)) {
      for (int i = 0; i < readings.size(); i++) {
        search(readings.get(i), Lanes.first(rest));
      }
    }
  }

  @Override
  public int mayHaveRead(int segments) {
    return readMoreThan[segments - 1];
  }

  private void search(Reading reading, int lane) {
    Lag lag = reading.cache.lag;
    double base = tile.get(reading.base, lane);
    int offset = LagCache.NOWHERE;
    for (int node = 0; node < reading.values.length; node++) {
      double position = nodes.get(node);
      double earlier = Processor.fma(tile.get(rows.step, lane), position, base);
      offset =
          reading.cache.read(
              lane, earlier, rows.timeAt(position, lane), reading.values[node], offset);
    }
    tile.set(lag.nextCursorEnd, lane, Double.POSITIVE_INFINITY);
    if (offset == LagCache.NOWHERE) {
      tile.set(lag.nextCursor, lane, Lag.UNKNOWN);
    } else {
      tile.setAddress(lag.nextCursor, lane, offset);
    }
  }

  private static Expr hasCursor(Lag lag) {
    return lag.stepCursor.equalTo(lag.stepCursor);
  }

  /** Passes over the segment where the last step ended, if no stage looks into it. */
  private Expr firstSegment(Lag lag) {
    // A stage at the step's very end may land on a jump, and must stay on its left side.
    Expr first = nodes.get(0) == 1 ? key(lag, 1) : earlier(base(lag), nodes.get(0));
    Expr isBehind = lag.stepCursorEnd.atMost(first);
    return isBehind.select(ring.after(lag.stepCursor), lag.stepCursor);
  }

  /**
   * Reads one segment, and flags the lanes that go on to the next. Each node keeps the value of the
   * last segment that does not start after it, so reading a segment again changes nothing.
   */
  private Program walk(Reading reading) {
    Lag lag = reading.cache.lag;
    Variable slot = lag.nextCursor;
    int header = ring.header(lag.states[0]);
    Expr start = RecordOperator.field(slot, header + SegmentRing.START);
    Expr end = RecordOperator.field(slot, header + SegmentRing.END);
    Expr next = ring.after(slot);
    Expr goesOn = end.atMost(reading.key).and(next.equalTo(ring.head).not());
    Program program =
        new Program().set(slot, goesOn.select(next, slot)).set(lag.nextCursorEnd, end);
    for (int i = 0; i < lag.states.length; i++) {
      for (int node = 0; node < nodes.size(); node++) {
        Expr time = earlier(reading.base, nodes.get(node));
        Variable value = reading.values[node][i];
        program.set(
            value, time.atLeast(start).select(ring.value(slot, lag.states[i], time), value));
      }
    }
    return program.flag(goesOn);
  }

  private Expr base(Lag lag) {
    return rows.time.minus(Objects.requireNonNull(lag.delay));
  }

  private Expr earlier(Expr base, double node) {
    return rows.step.fma(Expr.number(node), base);
  }

  private Expr key(Lag lag, double node) {
    return earlier(base(lag), node).min(lag.pieceLast);
  }
}
