package lagwise.solver.internal.rhs;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.BadInputException;
import lagwise.solver.Status;
import lagwise.solver.internal.past.History;
import lagwise.solver.internal.past.IntegralDerivatives;
import lagwise.solver.internal.past.Lag;
import lagwise.solver.internal.past.StageReader;
import lagwise.solver.internal.system.Equations;
import lagwise.solver.internal.tile.CompiledProgram;
import lagwise.solver.internal.tile.Lanes;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;
import lagwise.solver.spi.system.Diffusion;
import lagwise.solver.spi.system.JavaRhs;
import org.jspecify.annotations.Nullable;

/** Evaluates the right-hand side at the point, once the lags have loaded their segments. */
public final class RhsEvaluator {
  private static final int MAX_ITERATIONS = 5000;

  /** The iteration for an implicit derivative ends once it moves by this fraction of rtol. */
  private static final double ITERATION_TOLERANCE = 1e-4;

  /** Reads the lags that the derivatives need. */
  public final StageReader reader;

  /** The terms of noise, with their factors in terms of rows. */
  public final List<Diffusion> diffusions = new ArrayList<>();

  public final NoiseFactors noiseFactors;

  private final Tile tile;
  private final Rows rows;
  private final Program derivatives = new Program();
  private final History past;
  private final Equations equations;
  private final List<Expr> smoothDerivatives;
  private final CompiledProgram special;
  private final CompiledProgram ordinary;
  private final Tile.Block arguments;
  private final Tile.Block results;
  private final CompiledProgram gatherArguments;
  private final JavaRhs.@Nullable Call javaRhs;
  private final double[] argumentValues;
  private final double[] resultValues;
  private final boolean mayBeImplicit;
  private final double[] derivativeSizes;
  private @Nullable IntegralDerivatives integralDerivatives;

  public RhsEvaluator(Rows rows, Binder binder, History past, List<Double> nodes) {
    tile = rows.tile;
    this.rows = rows;
    List<Expr> users = new ArrayList<>(binder.derivatives);
    users.addAll(binder.javaArguments);
    reader = past.stageReader(users, nodes);
    this.past = past;
    equations = rows.equations;
    smoothDerivatives = binder.smoothDerivatives;
    for (Diffusion term : equations.diffusions) {
      Expr factor = rows.hoister.hoistToRow(binder.live(term.factor()));
      diffusions.add(
          new Diffusion(term.state(), term.noise(), factor, term.carrier(), term.additive()));
    }

    for (int state = 0; state < equations.stateCount(); state++) {
      derivatives.set(rows.pointDerivative.row(rows.index(state)), binder.derivatives.get(state));
    }
    special = tile.bind(program(true, Map.of()));
    // For a single solve, compiling the specialised form costs more than it saves.
    ordinary = tile.lanes == 1 ? special : tile.bind(program(false, Map.of()));
    arguments = tile.block(binder.javaArguments.size());
    results = binder.javaResults;
    Program gather = new Program();
    for (int i = 0; i < arguments.size(); i++) {
      gather.set(arguments.row(i), binder.javaArguments.get(i));
    }
    gatherArguments = rows.hoister.bind(gather);
    javaRhs = equations.system.javaRhs().map(code -> code.calls().get()).orElse(null);
    argumentValues = new double[arguments.size()];
    resultValues = new double[results.size()];
    mayBeImplicit = reader.lags().stream().anyMatch(Lag::mayReadPresentDerivative);
    derivativeSizes = new double[mayBeImplicit ? rows.state.size() : 0];
    noiseFactors = new NoiseFactors(rows, diffusions);
  }

  /** Evaluates in at least these lanes, given what {@link #isSpecial} says of them. */
  public void all(int lanes, boolean isSpecial) {
    if (javaRhs != null) {
      call(javaRhs, lanes);
    }
    (isSpecial ? special : ordinary).all();
  }

  /** Returns what {@link #all} runs, with other sources for some of the lags' polynomials. */
  public Program program(boolean isSpecial, Map<Expr, Expr> delayed) {
    Map<Expr, Expr> known = new HashMap<>(delayed);
    known.putAll(isSpecial ? Map.of() : past.ordinaryRows());
    return rows.hoister.hoisted(
        derivatives.withRoots(Exprs.substitute(derivatives.roots(), known)));
  }

  /**
   * A {@link #program} in two parts.
   *
   * @param ofTime the functions that no state at the point enters, so that two stages at one time
   *     need them only once
   */
  public record Split(Program ofTime, Program rest) {}

  public Split split(boolean isSpecial, Map<Expr, Expr> delayed) {
    Program whole = program(isSpecial, delayed);
    Set<Expr> ofStates = Exprs.dependents(whole.roots(), Set.copyOf(rows.point.rows())::contains);
    Predicate<Expr> wanted = node -> Op.isFunction(node) && !ofStates.contains(node);
    Program ofTime = new Program();
    Map<Expr, Expr> homes = new HashMap<>();
    for (Expr node : Exprs.postOrder(whole.roots(), wanted)) {
      if (wanted.test(node)) {
        Variable row = tile.row();
        ofTime.set(row, node);
        homes.put(node, row);
      }
    }
    return new Split(ofTime, whole.withRoots(Exprs.substitute(whole.roots(), homes)));
  }

  /** Returns whether each stage may have its own copy of the {@link #program}. */
  public boolean fitsInEachStage() {
    return reader.readsAhead() && equations.isShort();
  }

  /** Reads the past at the point, which is the step's start, as the {@link #jacobian} needs. */
  public void readForJacobian(int lanes) {
    Objects.requireNonNull(integralDerivatives).update(lanes);
    reader.readStage(lanes, true);
  }

  /** Returns the Jacobian, which is valid after {@link #readForJacobian}. */
  public Jacobian jacobian() {
    if (javaRhs != null) {
      throw new BadInputException(
          "the stiff method needs derivatives, which a right-hand side in Java does not have; write"
              + " the model as text, or choose an explicit method");
    }
    Map<Expr, Expr> forms = past.differentiable();
    integralDerivatives = new IntegralDerivatives(rows, past.reader(smoothDerivatives));
    forms.putAll(integralDerivatives.differentiable());
    List<Expr> bound = Exprs.substitute(smoothDerivatives, forms);
    Expr[] byIndex = new Expr[equations.stateCount()];
    for (int state = 0; state < byIndex.length; state++) {
      byIndex[rows.index(state)] = bound.get(state);
    }
    return Jacobian.of(List.of(byIndex), rows.point);
  }

  /** Prepares a program that is made of the model's expressions. */
  public CompiledProgram bind(Program program) {
    return rows.hoister.bind(program);
  }

  /** Moves a lane's point to its present state, and evaluates there. */
  public void atPresent(int lane) {
    reader.readAtPresent(lane);
    one(lane);
  }

  /** Evaluates after a small change to the point's states, on which an integral may depend. */
  public void atPerturbedPoint(int lane) {
    if (equations.integrates) {
      reader.readStage(Lanes.of(lane), true);
    }
    one(lane);
  }

  /** Evaluates a lane's first stage anew, after its equations or its state jumped. */
  public void restart(int lane) {
    atPresent(lane);
    if (mayBeImplicit) {
      solveForDerivative(lane);
    }
    tile.copy(rows.pointDerivative, rows.derivative, lane);
  }

  /** Does the same after an event or a switch, which may also have changed the noise's factors. */
  public void restartWithNoise(int lane) {
    restart(lane);
    noiseFactors.refresh(lane, this);
  }

  /**
   * Where the delay of a derivative vanishes, the equation is y' = f(y'). This solves it by
   * fixed-point iteration from the derivative just before, and ends the lane if that does not
   * converge.
   */
  private void solveForDerivative(int lane) {
    Arrays.fill(derivativeSizes, 0);
    double tolerance = Math.max(ITERATION_TOLERANCE * tile.get(rows.rtol, lane), 0x1p-48);
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      boolean moves = false;
      for (int index = 0; index < derivativeSizes.length; index++) {
        double derivative = tile.get(rows.pointDerivative, index, lane);
        derivativeSizes[index] = Math.max(derivativeSizes[index], Math.abs(derivative));
        moves |=
            Math.abs(derivative - tile.get(rows.derivative, index, lane))
                > tolerance * derivativeSizes[index];
      }
      if (!moves) {
        return;
      }
      tile.copy(rows.pointDerivative, rows.derivative, lane);
      atPresent(lane);
    }
    rows.statuses.end(lane, Status.INVALID);
  }

  /** Returns whether any of these lanes needs the slower, general form of the delayed values. */
  public boolean isSpecial(int lanes) {
    return past.isSpecial(lanes);
  }

  public void one(int lane) {
    past.pointMoved(lane);
    if (javaRhs != null) {
      call(javaRhs, Lanes.of(lane));
    }
    special.one(lane);
  }

  private void call(JavaRhs.Call code, int lanes) {
    gatherArguments.atLeast(lanes);
    for (int rest = lanes; rest != 0; rest = Lanes.rest(rest)) {
      int lane = Lanes.first(rest);
      for (int i = 0; i < argumentValues.length; i++) {
        argumentValues[i] = tile.get(arguments, i, lane);
      }
      code.evaluate(argumentValues, resultValues);
      for (int i = 0; i < resultValues.length; i++) {
        tile.set(results, i, lane, resultValues[i]);
      }
    }
  }
}
