package lagwise.solver.internal.lockstep;

import java.util.Arrays;
import java.util.Objects;
import java.util.function.IntBinaryOperator;
import java.util.function.IntConsumer;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Kernel;
import lagwise.solver.internal.control.StepControl;
import lagwise.solver.internal.events.StopHandler;
import lagwise.solver.internal.output.Outputs;
import lagwise.solver.internal.past.History;
import lagwise.solver.internal.past.Lag;
import lagwise.solver.internal.tile.Lanes;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;
import org.jspecify.annotations.Nullable;

/**
 * Takes a tile from start to end in lockstep, when its members share a fixed step and their delays.
 * The history is then contiguous across lanes, and a step is one kernel. The arithmetic is that of
 * ordinary steps, and so are the bits.
 */
public final class SharedMesh {
  /** Planning costs about as much as solving this many members the ordinary way. */
  private static final int MIN_LANES = 4;

  private static final int MAX_RING_NUMBERS = 1 << 22;

  private final Tile tile;
  private final Rows rows;
  private final History past;
  private final Lag[] lags;
  private final Tile.Block keptDerivative;
  private final MeshKernels kernels;
  private final StepControl control;
  private final StopHandler stopHandler;
  private final Outputs outputs;
  private final Variable[] delays;

  /** The delays that were last planned for, and what came of it. */
  private final double[] planned;

  private boolean hasPlanned;
  private @Nullable Mesh mesh;
  private double[] outputTimes = {};
  private long maxSteps;

  public SharedMesh(
      Rows rows,
      History past,
      MeshKernels kernels,
      StepControl control,
      StopHandler stopHandler,
      Outputs outputs) {
    this.past = past;
    lags = past.lags().toArray(new Lag[0]);
    keptDerivative = rows.tile.block(rows.state.size());
    this.kernels = kernels;
    this.control = control;
    this.stopHandler = stopHandler;
    this.outputs = outputs;
    tile = rows.tile;
    this.rows = rows;
    delays =
        Arrays.stream(lags).map(lag -> Objects.requireNonNull(lag.delay)).toArray(Variable[]::new);
    planned = new double[delays.length];
  }

  /** Drops the last job's mesh. */
  public void prepare(double[] terminatedTimes, long stepLimit) {
    outputTimes = terminatedTimes;
    maxSteps = stepLimit;
    hasPlanned = false;
    mesh = null;
  }

  /** Returns whether lanes at their start can share a mesh. Planning one makes a lane restart. */
  public boolean isApplicable(int lanes, IntConsumer beginAgain) {
    int first = Lanes.first(lanes);
    boolean known = hasPlanned;
    for (int i = 0; i < delays.length; i++) {
      double delay = tile.get(delays[i], first);
      known &= delay == planned[i];
      for (int rest = lanes; rest != 0; rest = Lanes.rest(rest)) {
        if (tile.get(delays[i], Lanes.first(rest)) != delay) {
          return false;
        }
      }
    }
    if (!known && Integer.bitCount(lanes) >= MIN_LANES) {
      plan(first);
      beginAgain.accept(first);
      known = true;
    }
    return known && mesh != null;
  }

  /** Solves these lanes, and returns those that stayed finite and, where declared, nonnegative. */
  public int run(int lanes) {
    Mesh route = Objects.requireNonNull(mesh);
    tile.fill(kernels.wentNegative, 0);
    writeTimeBeforeStart();
    long before = -1;
    for (int i = 0; i < route.runs().size(); i++) {
      Mesh.Run run = route.runs().get(i);
      if (run.before() != before) {
        before = run.before();
        setBefore(lanes, before);
      }
      open(lanes, route.table(), run);
      if (run.reports()) {
        stepAndReport(lanes, route.table(), run);
      } else {
        step(route.table(), run);
      }
    }
    tile.copy(rows.until, rows.time);
    tile.fill(rows.steps.attemptedSteps, route.steps());
    tile.fill(rows.steps.acceptedSteps, route.steps());
    return healthy(lanes);
  }

  /** Returns how many steps the last run took. */
  public int steps() {
    return Objects.requireNonNull(mesh).steps();
  }

  private void plan(int lane) {
    hasPlanned = true;
    Arrays.setAll(planned, i -> tile.get(delays[i], lane));
    IntBinaryOperator shift =
        (column, slot) -> offset(slot, 0) - tile.offset(kernels.window(column));
    long slotSize = (long) kernels.nodeRows * tile.lanes;
    mesh =
        new MeshPlanner(rows, lags, kernels.nodes, kernels.width, lane)
            .plan(control, stopHandler, outputTimes, shift)
            .filter(
                found -> found.steps() < maxSteps && found.slots() * slotSize <= MAX_RING_NUMBERS)
            .orElse(null);
    if (mesh != null) {
      tile.reserveAtLeast(mesh.slots() * slotSize);
      for (Mesh.Run run : mesh.runs()) {
        kernels.tabulate(mesh.table(), run, planned);
      }
    }
  }

  private void writeTimeBeforeStart() {
    Arrays.fill(tile.data, offset(0, 0), offset(Mesh.FIRST_SLOT, 0), 0);
    for (int i = 0; i < kernels.indices.length; i++) {
      for (int slot = 0; slot < Mesh.FIRST_SLOT; slot++) {
        write(past.valueBeforeStart(i), slot, i);
      }
    }
  }

  private void setBefore(int lanes, long before) {
    for (int lag = 0; lag < lags.length; lag++) {
      tile.fill(lags[lag].before, (double) (before >>> lag & 1));
    }
    for (int rest = lanes; rest != 0; rest = Lanes.rest(rest)) {
      rows.hoister.modesChanged(Lanes.first(rest));
    }
  }

  private void open(int lanes, double[] table, Mesh.Run run) {
    if (run.restart() != Mesh.NONE) {
      Kernel kernel = kernels.restart.forOne();
      kernel.useTable(table, run.restart());
      tile.copy(rows.state, rows.point);
      for (int rest = lanes; rest != 0; rest = Lanes.rest(rest)) {
        kernel.run(tile.data, Lanes.first(rest));
      }
      tile.copy(rows.pointDerivative, rows.derivative);
    }
    int[] indices = kernels.indices;
    for (int row = 0; run.slot() != Mesh.NONE && row < kernels.nodeRows; row++) {
      Tile.Block source = row < indices.length ? rows.state : rows.derivative;
      write(source.row(indices[row % indices.length]), run.slot(), row);
    }
  }

  private void step(double[] table, Mesh.Run run) {
    Kernel kernel = kernels.step(run.before()).program().forAll();
    // Noise is drawn between the steps. Without it, the kernel takes them all at once.
    int stride = kernels.stages.hasNoise() ? kernels.width : run.end() - run.first();
    for (int entry = run.first(); entry < run.end(); entry += stride) {
      kernels.stages.beforeWholeStep(table[entry + Mesh.TIME]);
      kernel.useTable(table, entry, entry + stride);
      kernel.run(tile.data, 0);
    }
  }

  /** The kernel moves the state on in place, so both ends are put where the interpolant looks. */
  private void stepAndReport(int lanes, double[] table, Mesh.Run run) {
    tile.copy(rows.state, rows.point);
    tile.copy(rows.derivative, keptDerivative);
    step(table, run);
    tile.copy(rows.state, rows.next);
    tile.copy(rows.derivative, rows.pointDerivative);
    tile.copy(rows.point, rows.state);
    tile.copy(keptDerivative, rows.derivative);
    tile.fill(rows.time, table[run.first() + Mesh.TIME]);
    tile.fill(rows.end, table[run.first() + Mesh.END]);
    tile.fill(rows.step, table[run.first() + Mesh.STEP]);
    tile.fill(rows.inverseStep, 1 / table[run.first() + Mesh.STEP]);
    outputs.writeWithinStep(lanes);
    tile.copy(rows.next, rows.state);
    tile.copy(rows.pointDerivative, rows.derivative);
  }

  /** A state that once was not finite stays so, and so it is enough to look at the end. */
  private int healthy(int lanes) {
    int healthy = 0;
    for (int rest = lanes; rest != 0; rest = Lanes.rest(rest)) {
      int lane = Lanes.first(rest);
      double failed = tile.get(kernels.wentNegative, lane);
      for (int index = 0; index < rows.state.size(); index++) {
        failed +=
            0 * tile.get(rows.state, index, lane) + 0 * tile.get(rows.derivative, index, lane);
      }
      healthy |= failed == 0 ? Lanes.of(lane) : 0;
    }
    return healthy;
  }

  private void write(Variable row, int slot, int index) {
    System.arraycopy(tile.data, tile.offset(row), tile.data, offset(slot, index), tile.lanes);
  }

  private int offset(int slot, int index) {
    return tile.heapOffset(slot * kernels.nodeRows + index);
  }
}
