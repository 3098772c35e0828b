package lagwise.solver.internal.past;

import static lagwise.kernel.spi.expr.Constant.ONE;
import static lagwise.kernel.spi.expr.Constant.ZERO;
import static lagwise.kernel.spi.expr.Expr.number;
import static lagwise.solver.fixture.Formulas.A;
import static lagwise.solver.fixture.Formulas.T;
import static lagwise.solver.fixture.Formulas.Y;
import static lagwise.solver.fixture.Formulas.delayed;
import static lagwise.solver.fixture.Problem.DEFAULT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import lagwise.kernel.spi.KernelCompiler;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.Times;
import lagwise.solver.fixture.Problem;
import lagwise.solver.internal.system.Equations;
import lagwise.solver.internal.tile.CompiledProgram;
import lagwise.solver.internal.tile.Hoister;
import lagwise.solver.internal.tile.InputRows;
import lagwise.solver.internal.tile.Lanes;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.StepState;
import lagwise.solver.internal.tile.Tile;
import lagwise.solver.spi.system.DelaySystem;
import lagwise.solver.spi.system.Observations;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Tag;

/** Fills a history with random segments, and compares every way of reading it with a plain list. */
class HistoryTest {
  private static final int LANES = 8;
  private static final int ALL = (1 << LANES) - 1;
  private static final int TERMS = 5;
  private static final double BEFORE_START = 7;
  private static final List<Double> NODES = List.of(0.2, 0.3, 0.8, 0.9, 1.0);
  private static final KernelCompiler COMPILER = new KernelCompiler();

  private record Piece(double start, double length, List<Double> coefficients) {
    double at(double time) {
      double x = (time - start) / length;
      List<Double> c = coefficients;
      return c.get(0) + x * (c.get(1) + (1 - x) * (c.get(2) + x * (c.get(3) + (1 - x) * c.get(4))));
    }
  }

  private final List<List<Piece>> reference = new ArrayList<>();
  private Tile tile;
  private Rows rows;
  private Segment segment;
  private StepState steps;
  private History history;
  private PointReader points;
  private StageReader stages;
  private Variable delay;
  private Variable result;
  private CompiledProgram evaluate;
  private CompiledProgram plan;
  private CompiledProgram afterStep;

  @Tag("slow")
  @Property(seed = "1", tries = 20)
  void readsWhatAListOfSegmentsWould(@ForAll long seed, @ForAll boolean vector) {
    SplittableRandom random = new SplittableRandom(seed);
    build(vector && KernelCompiler.vectorObstacle().isEmpty(), random);
    for (int step = 0; step < 400; step++) {
      for (int lane = 0; lane < LANES; lane++) {
        // Runs of short steps make the rings grow, and long ones then pass over many segments.
        double fraction =
            (step / 100 + lane) % 2 == 0
                ? random.nextDouble(1e-3, 1e-2)
                : random.nextDouble(1e-3, 0.99);
        tile.set(rows.end, lane, get(rows.time, lane) + fraction * get(delay, lane));
      }
      history.beginStep(ALL, plan.all(), stages);
      checkStages();
      checkPoints(random);
      int some = random.nextInt(ALL + 1);
      finishStep(random, history.review(some | random.nextInt(ALL + 1)));
    }
  }

  private void checkStages() {
    stages.readStep(ALL);
    for (double node : NODES) {
      Variable value = (Variable) List.copyOf(stages.valuesAt(node).values()).get(0);
      for (int lane = 0; lane < LANES; lane++) {
        assertThat(get(value, lane))
            .isCloseTo(expected(lane, rows.timeAt(node, lane)), within(1e-8));
      }
    }
  }

  private void checkPoints(SplittableRandom random) {
    for (int lane = 0; lane < LANES; lane++) {
      tile.set(rows.pointTime, lane, rows.timeAt(random.nextDouble(), lane));
    }
    points.read(ALL);
    evaluate.all();
    for (int lane = 0; lane < LANES; lane++) {
      assertThat(get(result, lane))
          .isCloseTo(expected(lane, get(rows.pointTime, lane)), within(1e-8));
    }
  }

  private void finishStep(SplittableRandom random, int accepted) {
    for (int lane = 0; lane < LANES; lane++) {
      List<Double> coefficients = random.doubles(TERMS).boxed().toList();
      for (int term = 0; term < TERMS; term++) {
        tile.set(segment.coefficient(term, 0), lane, coefficients.get(term));
      }
      tile.set(steps.accepted, lane, Lanes.has(accepted, lane) ? 1 : 0);
      if (Lanes.has(accepted, lane)) {
        reference
            .get(lane)
            .add(new Piece(get(rows.time, lane), get(rows.step, lane), coefficients));
      }
    }
    history.append(accepted);
    afterStep.all();
    for (int rest = accepted; rest != 0; rest = Lanes.rest(rest)) {
      int lane = Lanes.first(rest);
      boolean cut = random.nextInt(10) == 0;
      tile.set(rows.time, lane, rows.timeAt(cut ? 0.5 : 1, lane));
      if (cut) {
        history.cutBack(lane);
      }
    }
  }

  private double expected(int lane, double now) {
    double time = now - get(delay, lane);
    return reference.get(lane).stream()
        .filter(piece -> piece.start <= time)
        .reduce((a, b) -> b)
        .map(piece -> piece.at(time))
        .orElse(BEFORE_START);
  }

  private double get(Variable row, int lane) {
    return tile.get(row, lane);
  }

  private void build(boolean vector, SplittableRandom random) {
    Expr delayedTime = T.minus(Variable.parameter(0));
    DelaySystem system =
        Problem.of(delayed(Y, A)).parameters(1).history(Y, number(BEFORE_START)).system();
    Equations equations = new Equations(system, new Observations(List.of(), List.of()));
    tile = new Tile(LANES, vector, true, COMPILER);
    rows = new Rows(tile, equations, false);
    Hoister hoister = rows.hoister;
    InputRows inputs = rows.inputs;
    steps = rows.steps;
    segment = new Segment(rows, TERMS);
    Lags lags = new Lags(rows, segment);
    delay = inputs.given(0);
    Expr value =
        lags.value(
            Variable.state(0),
            delayedTime,
            T.minus(delay),
            hoister.row(Hoister.UpdateRate.MODES),
            true);
    history = new History(rows, segment, lags);
    points = history.reader(List.of(value));
    stages = history.stageReader(List.of(value), NODES);
    result = tile.row();
    evaluate = hoister.bind(new Program().set(result, value));
    Expr h = rows.end.minus(rows.time);
    plan =
        tile.bind(
            history.plan(
                new Program().set(rows.step, h).set(rows.inverseStep, ONE.dividedBy(h)),
                ZERO,
                stages));
    afterStep = tile.bind(stages.afterStep(steps.accepted));
    tile.allocate();
    rows.prepare(DEFAULT, Times.at(0, 1e4));
    history.reset();
    inputs.prepare(Map.of(), List.of(0));
    reference.clear();
    for (int lane = 0; lane < LANES; lane++) {
      reference.add(new ArrayList<>());
      inputs.load(lane, new double[] {random.nextDouble(0.5, 3)}, 0);
      history.begin(lane);
      history.confine(history.lags().get(0), lane, Lag.DISTANT_PAST, Double.MAX_VALUE, false);
    }
  }
}
