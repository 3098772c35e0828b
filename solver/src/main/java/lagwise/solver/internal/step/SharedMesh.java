package lagwise.solver.internal.step;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntBinaryOperator;
import java.util.function.IntConsumer;
import lagwise.solver.internal.expr.Variable;
import lagwise.solver.internal.kernel.Kernel;
import org.jspecify.annotations.Nullable;

/**
 * Takes a tile from start to end in lockstep, when its members share a fixed step and their delays.
 * The history is then contiguous across lanes, and a step is one kernel. The arithmetic is that of
 * ordinary steps, and so are the bits.
 */
final class SharedMesh {
  /** Planning costs about as much as solving this many members the ordinary way. */
  private static final int FEWEST_LANES = 4;

  private static final int MOST_RING_NUMBERS = 1 << 22;

  private final Parts parts;
  private final Tile tile;
  private final Rows rows;
  private final List<Double> nodes;
  private final MeshKernels kernels;
  private final StepControl control;
  private final Arrivals arrivals;
  private final Outputs outputs;
  private final Variable[] delays;

  /** The delays that were last planned for, and what came of it. */
  private final double[] planned;

  private boolean hasPlanned;
  private @Nullable Mesh mesh;
  private double[] outputTimes = {};
  private long maxSteps;

  SharedMesh(
      Parts parts,
      List<Double> nodes,
      MeshKernels kernels,
      StepControl control,
      Arrivals arrivals,
      Outputs outputs) {
    this.parts = parts;
    this.nodes = nodes;
    this.kernels = kernels;
    this.control = control;
    this.arrivals = arrivals;
    this.outputs = outputs;
    tile = parts.tile;
    rows = parts.rows;
    delays =
        Arrays.stream(parts.lags)
            .map(lag -> Objects.requireNonNull(lag.delay))
            .toArray(Variable[]::new);
    planned = new double[delays.length];
  }

  /** Drops the last job's mesh. */
  void prepare(double[] terminatedTimes, long mostSteps) {
    outputTimes = terminatedTimes;
    maxSteps = mostSteps;
    hasPlanned = false;
    mesh = null;
    tile.reserve(0);
  }

  /**
   * Returns whether lanes that are at their start can share a mesh.
   *
   * @param beginAgain puts a lane back at its start
   */
  boolean suits(int lanes, IntConsumer beginAgain) {
    int first = Tile.first(lanes);
    boolean known = hasPlanned;
    for (int i = 0; i < delays.length; i++) {
      double delay = tile.get(delays[i], first);
      known &= delay == planned[i];
      for (int rest = lanes; rest != 0; rest &= rest - 1) {
        if (tile.get(delays[i], Tile.first(rest)) != delay) {
          return false;
        }
      }
    }
    if (!known && Integer.bitCount(lanes) >= FEWEST_LANES) {
      plan(first);
      beginAgain.accept(first);
      known = true;
    }
    return known && mesh != null;
  }

  /** Solves these lanes, and returns those to which nothing happened that needs a closer look. */
  int run(int lanes) {
    Mesh route = Objects.requireNonNull(mesh);
    tile.fill(kernels.wentNegative, 0);
    writeTimeBeforeStart();
    long before = -1;
    for (int i = 0; i < route.legs().size(); i++) {
      Mesh.Leg leg = route.legs().get(i);
      if (leg.before() != before) {
        before = leg.before();
        setBefore(lanes, before);
      }
      open(lanes, route.table(), leg);
      if (leg.reports()) {
        stepAndReport(lanes, route.table(), leg);
      } else {
        step(route.table(), leg);
      }
    }
    tile.copy(rows.until, rows.time);
    tile.fill(control.tried, route.steps());
    tile.fill(control.kept, route.steps());
    return healthy(lanes);
  }

  private void plan(int lane) {
    hasPlanned = true;
    Arrays.setAll(planned, i -> tile.get(delays[i], lane));
    IntBinaryOperator shift =
        (column, slot) -> offset(slot, 0) - tile.offset(kernels.window(column));
    mesh =
        new MeshPlanner(parts, nodes, kernels.width, lane)
            .plan(control, arrivals, outputTimes, shift)
            .filter(
                found ->
                    found.steps() < maxSteps
                        && (long) found.slots() * kernels.nodeRows * tile.lanes
                            <= MOST_RING_NUMBERS)
            .orElse(null);
    if (mesh != null) {
      tile.reserve(mesh.slots() * kernels.nodeRows);
      for (Mesh.Leg leg : mesh.legs()) {
        kernels.tabulate(mesh.table(), leg, planned);
      }
    }
  }

  private void writeTimeBeforeStart() {
    Arrays.fill(tile.data, offset(0, 0), offset(Mesh.FIRST_SLOT, 0), 0);
    for (int i = 0; i < parts.history.states.length; i++) {
      for (int slot = 0; slot < Mesh.FIRST_SLOT; slot++) {
        write(parts.history.valueBeforeStart(i), slot, i);
      }
    }
  }

  private void setBefore(int lanes, long before) {
    for (int lag = 0; lag < parts.lags.length; lag++) {
      tile.fill(parts.lags[lag].before, (double) (before >>> lag & 1));
    }
    for (int rest = lanes; rest != 0; rest &= rest - 1) {
      parts.hoister.modesChanged(Tile.first(rest));
    }
  }

  private void open(int lanes, double[] table, Mesh.Leg leg) {
    if (leg.restart() != Mesh.NONE) {
      Kernel kernel = kernels.restart.forOne();
      kernel.aim(table, leg.restart());
      tile.copy(rows.state, rows.point);
      for (int rest = lanes; rest != 0; rest &= rest - 1) {
        kernel.run(tile.data, Tile.first(rest));
      }
      tile.copy(parts.slopes.fresh(), parts.slopes.of(0));
    }
    int[] places = parts.history.places;
    for (int i = 0; leg.slot() != Mesh.NONE && i < places.length; i++) {
      write(rows.state.row(places[i]), leg.slot(), i);
      write(parts.slopes.of(0).row(places[i]), leg.slot(), places.length + i);
    }
  }

  private void step(double[] table, Mesh.Leg leg) {
    Kernel kernel = kernels.step(leg.before()).routine().forAll();
    double[] data = tile.data;

    for (int entry = leg.first(); entry < leg.end(); entry += kernels.width) {
      kernel.aim(table, entry);
      kernel.run(data, 0);
    }
  }

  /** The kernel moves the state on in place, so both ends are put where the interpolant looks. */
  private void stepAndReport(int lanes, double[] table, Mesh.Leg leg) {
    Tile.Block firstSlope = parts.slopes.of(0);
    Tile.Block keptSlope = parts.slopes.of(1);
    tile.copy(rows.state, rows.point);
    tile.copy(firstSlope, keptSlope);
    step(table, leg);
    tile.copy(rows.state, rows.next);
    tile.copy(firstSlope, parts.slopes.fresh());
    tile.copy(rows.point, rows.state);
    tile.copy(keptSlope, firstSlope);
    tile.fill(rows.time, table[leg.first() + Mesh.TIME]);
    tile.fill(rows.end, table[leg.first() + Mesh.END]);
    tile.fill(rows.step, table[leg.first() + Mesh.STEP]);
    tile.fill(rows.inverseStep, 1 / table[leg.first() + Mesh.STEP]);
    outputs.writeWithinStep(lanes);
    tile.copy(rows.next, rows.state);
    tile.copy(parts.slopes.fresh(), firstSlope);
  }

  /** A state that once was not finite stays so, and so it is enough to look at the end. */
  private int healthy(int lanes) {
    int healthy = 0;
    for (int rest = lanes; rest != 0; rest &= rest - 1) {
      int lane = Tile.first(rest);
      double trouble = tile.get(kernels.wentNegative, lane);
      for (int place = 0; place < rows.state.size(); place++) {
        trouble +=
            0 * tile.get(rows.state, place, lane) + 0 * tile.get(parts.slopes.of(0), place, lane);
      }
      healthy |= trouble == 0 ? 1 << lane : 0;
    }
    return healthy;
  }

  private void write(Variable row, int slot, int index) {
    System.arraycopy(tile.data, tile.offset(row), tile.data, offset(slot, index), tile.lanes);
  }

  private int offset(int slot, int index) {
    return tile.spareOffset(slot * kernels.nodeRows + index);
  }
}
