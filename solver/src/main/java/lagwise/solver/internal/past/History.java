package lagwise.solver.internal.past;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Derivatives;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.internal.system.MaxDelayBound;
import lagwise.solver.internal.tile.Lanes;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;
import lagwise.solver.spi.system.Tangents;
import org.jspecify.annotations.Nullable;

/**
 * The history of the solution in each lane, and the readers that evaluate it. Callers report what
 * happened to the solution, and this keeps its caches consistent.
 *
 * <p>A step calls {@link #plan}, {@link #beginStep}, any reads, {@link #review} and {@link
 * #append}. A {@link PointReader} reads at any one time, and a {@link StageReader} at the times of
 * a step's stages.
 */
public final class History {
  /** A bound on every delay, which is infinite if there is none. */
  public final Variable maxDelay;

  /** The shortest constant delay of the derivatives that is not zero. */
  public final Variable shortestDelay;

  private final Tile tile;
  private final Rows rows;
  private final Segment segment;
  private final SegmentRing ring;
  private final OverlapIteration overlap;
  private final Lag[] lags;
  private final LagCache[] caches;
  private final Integrals integrals;
  private final @Nullable LinkReader links;

  /** The shortest delay of the lags alone, and in a network the histories at the start. */
  private final Variable shortestOfLags;

  private final Variable[] historiesAtStart;

  private final boolean historyVaries;

  /** Each state's derivative just before the start, if a lag may read the present derivative. */
  private final Variable[] derivativesBeforeStart;

  /**
   * The lanes that need the general form of the right-hand side, because a lag reads a varying
   * history function or has no delay. Then the lanes for which that must be found anew.
   */
  private int special;

  private int unsure;
  private int busy;

  public History(Rows rows, Segment segment, Lags collected) {
    tile = rows.tile;
    this.rows = rows;
    this.segment = segment;
    lags = collected.all().toArray(new Lag[0]);
    maxDelay = rows.inputs.keep(MaxDelayBound.of(rows.equations));
    ring = new SegmentRing(rows, segment, maxDelay, lags);
    overlap = new OverlapIteration(rows, ring, lags);
    caches =
        Arrays.stream(lags)
            .map(lag -> new LagCache(rows, ring, overlap, lag))
            .toArray(LagCache[]::new);
    integrals = new Integrals(rows, ring, overlap, maxDelay, collected);
    historyVaries = rows.equations.recorded.stream().anyMatch(rows.equations::historyVaries);
    shortestOfLags = rows.hoister.hoistToRow(shortestDelay(lags));
    links = collected.links.isEmpty() ? null : new LinkReader(rows, ring, overlap, collected.links);
    shortestDelay = links == null ? shortestOfLags : tile.row();
    historiesAtStart =
        links == null
            ? new Variable[0]
            : rows.equations.histories.stream().map(rows.inputs::keep).toArray(Variable[]::new);
    derivativesBeforeStart =
        Arrays.stream(lags).noneMatch(Lag::mayReadPresentDerivative)
            ? new Variable[0]
            : rows.equations.histories.stream()
                .map(one -> rows.inputs.keep(Derivatives.of(one, Variable.TIME)))
                .toArray(Variable[]::new);
    rows.hoister.onChange(this::dropCaches);
  }

  private static Expr shortestDelay(Lag[] lags) {
    Expr none = Expr.number(Double.POSITIVE_INFINITY);
    Expr shortest = none;
    for (Lag lag : lags) {
      if (lag.affectsDerivatives && lag.delay != null) {
        shortest = lag.delay.above(Constant.ZERO).select(lag.delay, none).min(shortest);
      }
    }
    return shortest;
  }

  /** Returns the lags, inner ones first. */
  public List<Lag> lags() {
    return List.of(lags);
  }

  /** Returns the links, if the system is a network. */
  public Optional<Links> links() {
    return Optional.ofNullable(links).map(reader -> reader.links);
  }

  /** Returns a state's limit from the left at the start, in a network. */
  public double historyAtStart(int state, int lane) {
    return tile.get(historiesAtStart[state], lane);
  }

  /** Reads a lane's links again, after the states at its point have changed. */
  public void pointMoved(int lane) {
    if (links != null) {
      links.read(Lanes.of(lane));
    }
  }

  /** Returns the value before the start of the nth recorded state, or NaN if it varies. */
  public Variable valueBeforeStart(int recorded) {
    return ring.valuesBeforeStart[recorded];
  }

  /** Returns the earliest time that a lane can still read. */
  public double earliest(int lane) {
    return Math.max(ring.horizon(lane), ring.oldestTime(lane));
  }

  /** Returns a reader of the lags that these expressions need. */
  public PointReader reader(Collection<Expr> users) {
    Set<Expr> used = new HashSet<>(Exprs.postOrder(users));
    List<Convolution> summed = integrals.usedBy(used);
    List<LagCache> needed = new ArrayList<>();
    for (int i = lags.length - 1; i >= 0; i--) {
      // Every read has this row, even the derivative of a straight line.
      if (used.contains(lags[i].inverse)) {
        needed.add(0, caches[i]);
        used.addAll(Exprs.postOrder(List.of(lags[i].time)));
      }
    }
    boolean readsLinks = links != null && links.links.sums.stream().anyMatch(used::contains);
    return new PointReader(rows, overlap, needed, summed, readsLinks ? links : null);
  }

  /** Returns the fastest reader of those lags at these nodes of a step, which ascend. */
  public StageReader stageReader(Collection<Expr> users, List<Double> nodes) {
    PointReader points = reader(users);
    boolean needsOnlyValues = !nodes.isEmpty() && points.lags().stream().noneMatch(Lag::isNeutral);
    return tile.fusesPrograms && !points.varies() && needsOnlyValues
        ? new WholeStepReader(rows, ring, segment, points, nodes)
        : new StageByStageReader(rows, points);
  }

  /**
   * Returns the guard for the lags of the derivatives, and for these others that are watched.
   *
   * @param minSegments the fewest segments of a pulse on whose return no breakpoint ends a step
   */
  public DelayedPulseGuard pulseGuard(StageReader stages, List<Lag> watched, int minSegments) {
    Set<Lag> guarded = new LinkedHashSet<>(stages.lags());
    Set<Expr> reads = new HashSet<>();
    for (Lag lag : watched) {
      // The stages leave no inner value for a nested lag that only an event function reads.
      if (!Exprs.contains(lag.time, reads::contains)) {
        guarded.add(lag);
      }
      reads.add(lag.inverse);
    }
    return new DelayedPulseGuard(rows, ring, stages, List.copyOf(guarded), links, minSegments);
  }

  /** Returns the constant values of the lags' flags in lanes that are not {@link #isSpecial}. */
  public Map<Expr, Expr> ordinaryRows() {
    Map<Expr, Expr> values = new HashMap<>();
    for (Lag lag : lags) {
      values.put(lag.before, Constant.ZERO);
      values.put(lag.anchored, Constant.ZERO);
    }
    return values;
  }

  /** Returns each lag's polynomials in a form that is differentiable by time and state. */
  public Map<Expr, Expr> differentiable() {
    Map<Expr, Expr> forms = new HashMap<>();
    for (Lag lag : lags) {
      lag.addDifferentiable(forms, rows.pointTime);
    }
    if (links != null) {
      links.addDifferentiable(forms);
    }
    return forms;
  }

  /** Starts the past of a member that is loaded, and returns whether a recorded state may jump. */
  public boolean begin(int lane) {
    for (Lag lag : lags) {
      tile.set(lag.before, lane, 1);
    }
    for (int state = 0; state < derivativesBeforeStart.length; state++) {
      tile.set(
          rows.derivative, rows.index(state), lane, tile.get(derivativesBeforeStart[state], lane));
    }
    rows.hoister.parametersChanged(lane);
    if (links != null) {
      links.begin(lane);
      dropCaches(lane);
    }
    integrals.forget(lane);
    return ring.begin(lane);
  }

  /**
   * Sets a lag's piece: it chooses segments only between these times, and extrapolates beyond.
   *
   * @param before whether the piece is the time before the start
   */
  public void confine(Lag lag, int lane, double first, double last, boolean before) {
    tile.set(lag.pieceFirst, lane, first);
    tile.set(lag.pieceLast, lane, last);
    tile.set(lag.before, lane, before ? 1 : 0);
    unsure |= Lanes.of(lane);
  }

  /**
   * Returns whether the derivative of any of a lag's states may be discontinuous, itself or in a
   * higher order, at a breakpoint: whether the polynomial on its left, continued a little, differs
   * from that on its right by more than the tolerance and rounding.
   *
   * @param first with {@code last}, the range of times that count as the breakpoint
   */
  public boolean derivativeJumps(Lag lag, int lane, double first, double last) {
    int left = ring.find(lane, Math.nextDown(first));
    int right = ring.find(lane, last);
    double inverseStep =
        ring.get(lane, left, SegmentRing.INVERSE) + ring.get(lane, right, SegmentRing.INVERSE);
    double time = last + 0.5 / inverseStep;
    boolean jumps = left == right;
    for (int state : lag.states) {
      int field = ring.field(state);
      double before = ring.derivative(lane, left, field, time);
      double after = ring.derivative(lane, right, field, time);
      double rounding = 64 * Math.ulp(ring.get(lane, right, field)) * inverseStep;
      jumps |=
          !(Math.abs(after - before) <= tile.get(rows.rtol, lane) * Math.abs(after) + rounding);
    }
    return jumps;
  }

  /** Says that a lane's solution is not smooth at its present time. */
  public void markBreakpoint(int lane) {
    overlap.breakOff(lane);
  }

  /**
   * Adds the past's part to the plan of a step, and takes both its flags.
   *
   * @param iterates whether a step that is longer than a delay is to be iterated
   */
  public Program plan(Program plan, Expr iterates, StageReader stages) {
    Expr h = Objects.requireNonNull(plan.stores().get(rows.step));
    plan.flag(iterates.and(OverlapIteration.anchors(shortestDelay, h)));
    return stages.plan(plan, iterates);
  }

  /** Begins the step of these lanes, given the flags of its plan. */
  public void beginStep(int lanes, long flags, StageReader stages) {
    busy = lanes;
    int anchoring = Lanes.firstFlag(flags) & lanes;
    overlap.beginStep(anchoring);
    if (links != null) {
      links.beginStep(lanes);
    }
    integrals.beginStep(lanes);
    stages.beginStep(Lanes.secondFlag(flags) & ~anchoring);
    for (; unsure != 0; unsure = Lanes.rest(unsure)) {
      findWhetherSpecial(Lanes.first(unsure));
    }
  }

  /** Returns whether any of these lanes reads a varying history or anchors a delay in this step. */
  public boolean isSpecial(int lanes) {
    return ((special | overlap.anchored()) & lanes) != 0;
  }

  /**
   * Ends a step's reads. A step that overlaps itself is repeated or halved until its iteration
   * converges. Returns those of the accurate lanes whose step is accepted.
   */
  public int review(int accurate) {
    return integrals.review(overlap.review(accurate));
  }

  /** Adds the attempted step where it is accepted, which is in these lanes. */
  public void append(int lanes) {
    ring.append(lanes, busy);
    if (links != null) {
      links.append(lanes);
    }
  }

  /** Ends a lane's newest segment at its present time. */
  public void cutBack(int lane) {
    ring.truncate(lane, tile.get(rows.time, lane));
    integrals.cutBack(lane);
    rewritten(lane);
  }

  /** Returns what {@link #orthonormalise} needs for these vectors. */
  public TangentBasis basis(Tangents tangents) {
    return new TangentBasis(rows, ring, tangents);
  }

  /** Orthonormalises a lane's tangent vectors and their past. No lag may be before the start. */
  public void orthonormalise(TangentBasis basis, int lane) {
    basis.orthonormalise(lane);
    integrals.forget(lane);
    overlap.dropGuess(lane);
    rewritten(lane);
  }

  /** Empties every lane, before a job or to let go of memory after one. */
  public void reset() {
    ring.reset();
    integrals.reset();
    for (int lane = 0; lane < tile.lanes; lane++) {
      dropCaches(lane);
    }
  }

  private void rewritten(int lane) {
    if (links != null) {
      links.rewritten(lane);
    }
    dropCaches(lane);
  }

  private void dropCaches(int lane) {
    if (links != null) {
      tile.set(
          shortestDelay, lane, Math.min(tile.get(shortestOfLags, lane), links.shortestDelay(lane)));
    }
    for (Lag lag : lags) {
      lag.forget(lane);
    }
    unsure |= Lanes.of(lane);
  }

  private void findWhetherSpecial(int lane) {
    special &= ~Lanes.of(lane);
    for (Lag lag : lags) {
      if ((historyVaries && tile.get(lag.before, lane) != 0)
          || (lag.delay != null && tile.get(lag.delay, lane) == 0)) {
        special |= Lanes.of(lane);
      }
    }
  }
}
