package lagwise.solver.internal.past;

import java.util.Arrays;
import java.util.List;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.internal.tile.CompiledProgram;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;

/**
 * Adaptive quadrature mesh: divides an integral's range, for each member, into panels on which
 * Gauss's rule integrates the integrand's state-independent factors to the tolerance. The range is
 * bisected into 64 panels, and further where needed. Neighbours are then merged wherever that makes
 * no difference.
 */
final class Panels {
  private static final double RTOL_FRACTION = 0.01;
  private static final double ROUNDING = 1e-15;
  private static final int SEARCH_DEPTH = 6;
  private static final int MAX_DEPTH = 200;
  private static final int MAX_PANELS = 4000;

  /** Lobatto's rule is as accurate as Gauss's, and also sees a jump that lies next to an edge. */
  private static final double[] NODES = {
    0, 0.5 - Math.sqrt(21) / 14, 0.5, 0.5 + Math.sqrt(21) / 14, 1
  };

  private static final double[] WEIGHTS = {1.0 / 20, 49.0 / 180, 16.0 / 45, 49.0 / 180, 1.0 / 20};

  private final Tile tile;
  private final Rows rows;
  private final Window window;
  private final Tile.Block sizes;
  private final Variable probe;
  private final CompiledProgram measure;
  private final CompiledProgram integrate;

  /** Each lane's edges, ascending, and then an infinite one. */
  private final double[][] edges;

  private int lane;
  private int count;
  private int minHalvings;
  private double tolerance;
  private double largest;

  Panels(Rows rows, Window window, List<Expr> functions) {
    tile = rows.tile;
    this.rows = rows;
    this.window = window;
    sizes = tile.block(functions.size());
    probe = tile.row();
    Program measuring = new Program();
    Expr blend = Constant.ZERO;
    for (int i = 0; i < functions.size(); i++) {
      Variable size = sizes.row(i);

      Expr function = functions.get(i);
      Expr isFinite = function.abs().below(Expr.number(Double.POSITIVE_INFINITY));
      Expr finite = isFinite.select(function, Constant.ZERO);
      // Gauss's nodes avoid a pole, but miss a function that is nonzero only next to an edge.
      Expr inner = window.acrossPanel(function.abs());
      Expr outer = window.acrossPanel(finite.abs(), NODES, WEIGHTS);
      measuring.set(size, size.plus(inner.equalTo(Constant.ZERO).select(outer, inner)));
      // Different weights keep the functions' errors from cancelling.
      Expr fraction =
          window.acrossPanel(finite, NODES, WEIGHTS).dividedBy(size).times(Math.sqrt(1 + i % 7));
      Expr counts = size.above(Constant.ZERO).and(fraction.equalTo(fraction));
      blend = blend.plus(counts.select(fraction, Constant.ZERO));
    }
    measure = rows.hoister.bind(measuring);
    integrate = rows.hoister.bind(new Program().set(probe, blend));
    edges = new double[tile.lanes][1 << SEARCH_DEPTH];
  }

  double edge(int lane, int index) {
    return edges[lane][index];
  }

  /** Finds a lane's panels at its point's time, and returns false if too many are needed. */
  boolean find(int wanted) {
    lane = wanted;
    double from = tile.get(window.minAge, lane);
    double until = tile.get(window.maxAge, lane);
    for (int i = 0; i < sizes.size(); i++) {
      tile.set(sizes, i, lane, 0);
    }
    double length = (until - from) / (1 << SEARCH_DEPTH);
    for (int i = 0; i < 1 << SEARCH_DEPTH; i++) {
      run(measure, from + i * length, from + (i + 1) * length);
    }
    tolerance = Math.max(ROUNDING, RTOL_FRACTION * tile.get(rows.rtol, lane));
    // The factors that depend on states cannot be sampled here, so they get more panels as the
    // tolerance tightens.
    minHalvings = Math.min(SEARCH_DEPTH, -Math.getExponent(tolerance) / 10);
    largest = 1;
    count = 0;
    refine(from, until, across(from, until), 0);
    add(Double.POSITIVE_INFINITY);
    return count <= MAX_PANELS;
  }

  /** Adds a panel's edges, given its integral by one rule, and returns that over its parts. */
  private double refine(double from, double until, double plain, int depth) {
    double middle = from + (until - from) / 2;
    double first = across(from, middle);
    double second = across(middle, until);
    int before = count;
    double better = first + second;
    boolean mayHalve = depth < MAX_DEPTH && count <= MAX_PANELS && from < middle && middle < until;
    if (mayHalve && (depth < SEARCH_DEPTH || !agree(plain, better))) {
      better = refine(from, middle, first, depth + 1) + refine(middle, until, second, depth + 1);
    }
    largest = Math.max(largest, Math.abs(better));
    if (count == before || (depth >= minHalvings && agree(plain, better))) {
      count = before;
      add(until);
    }
    return better;
  }

  private boolean agree(double plain, double better) {
    return Math.abs(plain - better) <= tolerance * largest;
  }

  private double across(double from, double until) {
    run(integrate, from, until);
    return tile.get(probe, lane);
  }

  private void run(CompiledProgram program, double from, double until) {
    tile.set(window.left, lane, from);
    tile.set(window.length, lane, until - from);
    program.one(lane);
  }

  private void add(double edge) {
    if (count == edges[lane].length) {
      edges[lane] = Arrays.copyOf(edges[lane], 2 * count);
    }
    edges[lane][count++] = edge;
  }
}
