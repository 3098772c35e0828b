package lagwise.solver.internal.events;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.internal.method.DenseOutput;
import lagwise.solver.internal.past.History;
import lagwise.solver.internal.past.Lag;
import lagwise.solver.internal.past.PointReader;
import lagwise.solver.internal.rhs.Binder;
import lagwise.solver.internal.tile.CompiledProgram;
import lagwise.solver.internal.tile.Lanes;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;

/** Evaluates the event functions: all lanes at a step's samples, or one lane anywhere in it. */
public final class EventFunctions {
  final EventFunction[] all;

  private final Tile tile;
  private final Rows rows;
  private final DenseOutput denseOutput;
  private final PointReader reader;
  private final CompiledProgram values;
  private final CompiledProgram scan;

  /** Whether a scan is one kernel: the system is small, and no event function reads the past. */
  private final boolean fused;

  /** Moves the point to the position; if fused, it evaluates there too. */
  private final CompiledProgram move;

  public EventFunctions(
      Rows rows, History past, DenseOutput denseOutput, EventFunction.Registry registry) {
    tile = rows.tile;
    this.rows = rows;
    this.denseOutput = denseOutput;
    all = registry.all().toArray(new EventFunction[0]);
    Program program = new Program();
    Arrays.stream(all).forEach(function -> program.set(function.value, function.expr));
    reader = past.reader(program.roots());
    Program evaluation = rows.hoister.hoisted(program);
    values = tile.bind(evaluation);
    Expr x = denseOutput.position;
    Expr time = x.equalTo(Constant.ONE).select(rows.end, x.fma(rows.step, rows.time));
    List<Program> moving =
        new ArrayList<>(
            List.of(new Program().set(rows.pointTime, time), denseOutput.evaluateInterpolated()));
    fused = tile.fusesPrograms && reader.isEmpty();
    if (fused) {
      moving.add(evaluation);
    }
    move = tile.bind(moving);
    Program flags = new Program().flag(anySuspect(true)).flag(anySuspect(false));
    scan = tile.bind(fused ? sampling(moving).then(flags) : flags);
  }

  public List<Lag> lags() {
    return reader.lags();
  }

  /** Returns the functions that are only sampled. Events on time alone are precomputed instead. */
  public List<Expr> unpredicted(Binder binder) {
    return Arrays.stream(all)
        .filter(one -> one.kind != EventFunction.Kind.EVENT || !binder.dependsOnTimeAlone(one.expr))
        .map(function -> function.expr)
        .toList();
  }

  void begin(int lane) {
    for (EventFunction function : all) {
      function.lastExit[lane] = Double.NEGATIVE_INFINITY;
    }
  }

  boolean isEmpty() {
    return all.length == 0;
  }

  /** Samples the step. Flags the lanes whose step may end early, and then those with a new peak. */
  long scan(int lanes) {
    for (int sample = 0; !fused && sample < EventFunction.SAMPLES; sample++) {
      tile.fill(denseOutput.position, position(sample));
      evaluate(lanes);
      for (EventFunction function : all) {
        tile.copy(function.value, function.samples[sample]);
      }
    }
    return scan.all();
  }

  /** Moves a lane's point to a position in its step, and evaluates there. */
  void evaluateAt(int lane, double position) {
    tile.set(denseOutput.position, lane, position);
    evaluate(Lanes.of(lane));
  }

  /** Moves a lane's point to its present state, and evaluates there. */
  public void evaluateAtPresent(int lane) {
    reader.readAtPresent(lane);
    values.one(lane);
  }

  private void evaluate(int lanes) {
    move.atLeast(lanes);
    if (!fused) {
      reader.read(lanes);
      values.atLeast(lanes);
    }
  }

  private Program sampling(List<Program> evaluation) {
    Program program = new Program();
    for (int sample = 0; sample < EventFunction.SAMPLES; sample++) {
      Program start = new Program().set(denseOutput.position, Expr.number(position(sample)));
      Map<Variable, Expr> there = evaluation.stream().reduce(start, Program::then).stores();
      for (EventFunction function : all) {
        program.set(function.samples[sample], Objects.requireNonNull(there.get(function.value)));
      }
    }
    return program;
  }

  private Expr anySuspect(boolean endsStep) {
    return Arrays.stream(all)
        .filter(function -> function.kind.endsStep() == endsStep)
        .map(function -> function.isSuspect(rows.end.equalTo(rows.stop)))
        .reduce(Expr::or)
        .orElse(Constant.ZERO);
  }

  private static double position(int sample) {
    return sample / (EventFunction.SAMPLES - 1.0);
  }
}
