package lagwise.solver.internal.lockstep;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import lagwise.kernel.spi.expr.Algebra;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Interpreter;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.internal.method.RungeKutta;
import lagwise.solver.internal.method.Scheme;
import lagwise.solver.internal.past.History;
import lagwise.solver.internal.past.Lag;
import lagwise.solver.internal.past.Segment;
import lagwise.solver.internal.rhs.RhsEvaluator;
import lagwise.solver.internal.tile.CompiledProgram;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;

/** A whole step on the shared mesh as one program, made of the ordinary stages and interpolant. */
public final class MeshKernels {
  /** 1 once a nonnegative state has gone below zero. */
  final Variable wentNegative;

  /** The first derivative alone. */
  final CompiledProgram restart;

  /** The rows of one node: each recorded state's value, then for a cubic their derivatives. */
  final int nodeRows;

  /** The number of columns of an entry. */
  final int width;

  final RungeKutta stages;
  private final boolean cubic;
  private final Program step;
  private final Map<Long, Step> steps = new HashMap<>();

  /** What all lanes have in common: the step, and then the delays. */
  private final List<Variable> shared =
      new ArrayList<>(List.of(entry(Mesh.TIME), entry(Mesh.STEP), entry(Mesh.END)));

  private final int firstTerm;

  private final Rows rows;
  private final Lag[] lags;
  private final int[] recorded;

  /** The nodes of a step at which the past is read. */
  final List<Double> nodes;

  /** The recorded states' indices in a block. */
  final int[] indices;

  /** For each column that holds a shift, the rows that stand for the nodes it points at. */
  private final Map<Integer, Tile.Block> windows = new HashMap<>();

  /** A step's program, and the terms that it reads from the table instead of computing them. */
  record Step(CompiledProgram program, Interpreter terms) {}

  public MeshKernels(
      Rows rows,
      History past,
      Scheme.Factory method,
      RungeKutta stages,
      RhsEvaluator rhs,
      Expr negative) {
    nodes = method.lookupNodes();
    cubic = method.terms() == 4;
    this.stages = stages;
    this.rows = rows;
    Tile tile = rows.tile;
    lags = past.lags().toArray(new Lag[0]);
    recorded = rows.equations.recorded.stream().mapToInt(Integer::intValue).toArray();
    indices = Arrays.stream(recorded).map(rows::index).toArray();
    wentNegative = tile.row();
    nodeRows = (cubic ? 2 : 1) * recorded.length;
    windows.put(Mesh.WRITE, tile.block(nodeRows));
    for (int lookup = 0; lookup < lags.length * nodes.size(); lookup++) {
      windows.put(Mesh.column(lookup) + Mesh.READ, tile.block(2 * nodeRows));
    }
    step = shifted(wholeStep(stages, negative));
    Arrays.stream(lags).forEach(lag -> shared.add(Objects.requireNonNull(lag.delay)));
    firstTerm = Mesh.column(lags.length * nodes.size());
    width = firstTerm + sharedTerms(roots(-1)).size();
    Program clock = new Program().set(rows.pointTime, entry(Mesh.TIME));
    restart = tile.bind(shifted(clock.then(rhs.program(true, delayed(0)))));
  }

  /** Returns whether a system and a method can be stepped by such kernels. */
  public static boolean isApplicable(
      Rows rows, Scheme.Factory method, RhsEvaluator rhs, History past) {
    // A node holds a value and a derivative, so two of them make a cubic and no more.
    return rows.tile.lanes > 1
        && method.terms() <= 4
        && rhs.fitsInEachStage()
        && past.lags().size() <= Long.SIZE;
  }

  /** Returns the step for when these lags, one bit each, are still before the start. */
  Step step(long before) {
    Step known = steps.get(before);
    if (known == null) {
      List<Expr> roots = roots(before);
      Map<Expr, Expr> columns = new LinkedHashMap<>();
      for (Expr term : sharedTerms(roots)) {
        if (firstTerm + columns.size() < width) {
          columns.put(term, entry(firstTerm + columns.size()));
        }
      }
      Program program = step.withRoots(Exprs.substitute(roots, columns));
      CompiledProgram compiled = rows.tile.bind(program.forEachEntry(width));
      known = new Step(compiled, new Interpreter(shared, List.copyOf(columns.keySet())));
      steps.put(before, known);
    }
    return known;
  }

  /** Fills in the columns of a run's entries that hold terms of the time alone. */
  void tabulate(double[] table, Mesh.Run run, double[] delays) {
    double[] inputs = new double[shared.size()];
    System.arraycopy(delays, 0, inputs, Mesh.WRITE, delays.length);
    for (int entry = run.first(); firstTerm < width && entry < run.end(); entry += width) {
      System.arraycopy(table, entry, inputs, 0, Mesh.WRITE);
      double[] values = step(run.before()).terms.evaluate(inputs);
      System.arraycopy(values, 0, table, entry + firstTerm, values.length);
    }
  }

  private List<Expr> roots(long before) {
    Map<Expr, Expr> flags = new HashMap<>();
    for (int lag = 0; lag < lags.length; lag++) {
      flags.put(lags[lag].before, Expr.number((double) (before >>> lag & 1)));
    }
    return Exprs.substitute(step.roots(), flags);
  }

  /** Returns the calls of functions, as in a history or a forcing, that are alike in all lanes. */
  private List<Expr> sharedTerms(List<Expr> roots) {
    Set<Expr> own =
        Exprs.dependents(roots, node -> node instanceof Variable && !shared.contains(node));
    Predicate<Expr> wanted = node -> Op.isFunction(node) && !own.contains(node);
    return Exprs.postOrder(roots, wanted).stream().filter(wanted).toList();
  }

  /** Returns the first of the rows that a column moves. */
  Variable window(int column) {
    return Objects.requireNonNull(windows.get(column)).row(0);
  }

  private Program wholeStep(RungeKutta stages, Expr negative) {
    Program all =
        new Program()
            .set(rows.time, entry(Mesh.TIME))
            .set(rows.step, entry(Mesh.STEP))
            .set(rows.end, entry(Mesh.END));
    all = all.then(stages.wholeStep(node -> delayed(nodes.indexOf(node))));
    Program results = new Program();
    for (int index = 0; index < rows.state.size(); index++) {
      results.set(rows.state.row(index), rows.next.row(index));
      results.set(rows.derivative.row(index), rows.pointDerivative.row(index));
    }
    Tile.Block node = Objects.requireNonNull(windows.get(Mesh.WRITE));
    for (int i = 0; i < indices.length; i++) {
      results.set(node.row(i), rows.next.row(indices[i]));
      if (cubic) {
        results.set(node.row(indices.length + i), rows.pointDerivative.row(indices[i]));
      }
    }
    if (!Algebra.isZero(negative)) {
      results.set(wentNegative, negative.select(Constant.ONE, wentNegative));
    }
    return results.withRoots(Exprs.substitute(results.roots(), all.stores()));
  }

  /** Returns the lags' values at a node, fitted from the two ends of their segments. */
  private Map<Expr, Expr> delayed(int node) {
    Map<Expr, Expr> values = new HashMap<>();
    for (int index = 0; index < lags.length; index++) {
      Lag lag = lags[index];
      int column = Mesh.column(index * nodes.size() + node);
      Tile.Block ends = Objects.requireNonNull(windows.get(column + Mesh.READ));
      values.put(lag.anchored, Constant.ZERO);
      for (Map.Entry<Integer, Expr> read : lag.polynomials().entrySet()) {
        int value = Arrays.binarySearch(recorded, read.getKey());
        int derivative = value + nodeRows / 2;
        List<Expr> terms = new ArrayList<>(List.of(ends.row(value)));
        terms.addAll(
            Segment.hermite(
                entry(column + Mesh.LENGTH),
                ends.row(value),
                ends.row(nodeRows + value),
                ends.row(derivative),
                ends.row(nodeRows + derivative)));
        // A straight line has only the first two, which need no derivative.
        values.put(
            read.getValue(),
            Segment.value(terms.subList(0, cubic ? 4 : 2), entry(column + Mesh.POSITION)));
      }
    }
    return values;
  }

  private Program shifted(Program program) {
    windows.forEach((column, block) -> block.rows().forEach(row -> program.offsetRow(row, column)));
    return program;
  }

  private static Variable entry(int column) {
    return new Variable(Variable.Kind.ENTRY, column);
  }
}
