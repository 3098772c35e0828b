package lagwise.analysis.stability.internal.equations;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import lagwise.analysis.stability.internal.lags.LagTable;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Setting;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.kernel.spi.expr.Apply;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.Derivatives;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Interpreter;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import lagwise.models.spi.Definition;
import lagwise.models.spi.Inputs;
import lagwise.solver.ComputationException;
import lagwise.solver.spi.system.DelaySystem;
import org.ejml.data.DMatrixRMaj;
import org.jspecify.annotations.Nullable;

/**
 * A model's right-hand side and its exact Jacobians, as functions of the inputs and of one copy of
 * the states for each lag. Lag 0 is the present. Thread-safe.
 */
public final class DifferentiableEquations {
  private static final int MAX_STATES = 500;

  /** The derivative of one row by one state at one lag. */
  public record Entry(int lag, int row, int column) {}

  /** The structurally nonzero derivatives of some expressions, and their {@link #magnitude}s. */
  record SparseJacobian(
      int rows,
      List<Entry> entries,
      List<Expr> expressions,
      Interpreter values,
      Interpreter magnitudes) {

    SparseJacobian ofMagnitudes() {
      return new SparseJacobian(rows, entries, expressions, magnitudes, magnitudes);
    }
  }

  public final Definition definition;
  public final Snapshot snapshot;
  public final int size;
  public final List<String> names;
  public final List<Integer> infected;

  /** The right-hand side, in which state i at lag k is state {@code k * size + i}. */
  final List<Expr> rhsExpressions;

  final Interpreter rhs;
  final Interpreter magnitudes;
  final Interpreter switches;
  public final LagTable lags;
  final Interpreter history;
  final SparseJacobian jacobian;
  final SparseJacobian infectionJacobian;

  /** The Jacobian of the infected states' equations without their new infections: -V. */
  final SparseJacobian transitionJacobian;

  final List<Expr> arguments = new ArrayList<>();

  /** The equations with all their dependence on time, if they have a period. */
  final @Nullable PeriodicEquations periodic;

  /** Takes the model as it stands at a time, or else at its start. */
  public DifferentiableEquations(Definition definition, OptionalDouble time) {
    this(new Snapshot(definition, time, false), null);
  }

  /** Takes a model that repeats from a time on, with a period that is given by its parameters. */
  public static DifferentiableEquations periodic(
      Definition definition, OptionalDouble time, String period) {
    Snapshot snapshot = new Snapshot(definition, time, true);
    return new DifferentiableEquations(
        snapshot, new PeriodicEquations(new DifferentiableEquations(snapshot, null), period));
  }

  /** Returns the same analysis of the model with one input set. */
  public DifferentiableEquations with(String input, double value) {
    Definition changed = definition.with(input, value);
    return periodic == null
        ? new DifferentiableEquations(changed, snapshot.givenTime)
        : periodic(changed, snapshot.givenTime, periodic.periodText);
  }

  /**
   * Equations that have a {@code periodic} twin serve only to find equilibria. They take a delayed
   * coefficient at the present time, so that what enters a delay cancels what leaves it.
   */
  private DifferentiableEquations(Snapshot snapshot, @Nullable PeriodicEquations periodic) {
    this.snapshot = snapshot;
    this.periodic = periodic;
    definition = snapshot.definition;
    DelaySystem system = definition.system();
    rejectUnsupported(system);
    size = system.states().size();
    names = system.states().stream().map(DelaySystem.State::name).toList();
    infected = definition.infections().states();
    List<Expr> written = new ArrayList<>(system.derivatives());
    written.addAll(definition.infections().terms());
    rejectTimeDependence(written);
    arguments.addAll(Inputs.variables(system));
    arguments.add(Variable.START);
    List<Expr> withTime = new ArrayList<>(arguments);
    withTime.add(Variable.TIME);
    if (snapshot.clock != null) {
      arguments.add(snapshot.clock);
      if (Exprs.postOrder(written).stream().anyMatch(Delays::isDistributed)) {
        throw snapshot.unsupported(
            "it has a distributed delay or an integral over the past, which {} does not take; write it as a chain of states",
            Setting.PERIOD);
      }
      written = periodic == null ? Delays.pushDown(written, variable -> false) : written;
    }
    List<Expr> frozen = Delays.pushDown(snapshot.freezeTime(written), variable -> false);
    lags =
        new LagTable(frozen, names, List.copyOf(arguments), snapshot.clock, snapshot::unsupported);
    List<Expr> all = lags.rows;
    List<Expr> rows = all.subList(0, size);

    List<Expr> histories = system.states().stream().map(DelaySystem.State::history).toList();
    history = new Interpreter(withTime, histories);
    arguments.addAll(lags.kernelIntegrals());
    IntStream.range(0, lags.count() * size).forEach(i -> arguments.add(Variable.state(i)));
    rhsExpressions = List.copyOf(rows);
    rhs = new Interpreter(arguments, rows);
    magnitudes = magnitudes(arguments, rows);
    switches = new Interpreter(arguments, switchSides(rows));
    jacobian = differentiate(rows);
    infectionJacobian = differentiate(all.subList(size, all.size()));
    List<Expr> transitions = new ArrayList<>();
    for (int i = 0; i < infected.size(); i++) {
      transitions.add(
          Exprs.substitute(rows.get(infected.get(i)), Map.of(all.get(size + i), Constant.ZERO)));
    }
    transitionJacobian = differentiate(transitions);
  }

  public boolean isPeriodic() {
    return periodic != null;
  }

  /** Returns one matrix for each lag, from the values of the entries. */
  DMatrixRMaj[] matrices(SparseJacobian jacobian, double[] numbers) {
    DMatrixRMaj[] matrices = new DMatrixRMaj[lags.count()];
    Arrays.setAll(matrices, lag -> new DMatrixRMaj(jacobian.rows(), size));

    for (int i = 0; i < numbers.length; i++) {
      Entry entry = jacobian.entries().get(i);
      matrices[entry.lag()].unsafe_set(entry.row(), entry.column(), numbers[i]);
    }
    return matrices;
  }

  boolean hasConstantHistory() {
    return definition.system().states().stream()
        .noneMatch(state -> Exprs.contains(state.history(), Variable.TIME::equals));
  }

  public boolean mustBeNonnegative(int state) {
    return definition.system().states().get(state).nonnegative() || infected.contains(state);
  }

  /** Returns a text such as {@code S=0.5,I=0.1}. */
  public String describe(double[] x) {
    return IntStream.range(0, Math.min(size, 8))
        .mapToObj(i -> names.get(i) + "=" + MessageFormats.rounded(x[i], 7))
        .collect(Collectors.joining(","));
  }

  /** Returns advice about states on which no equation depends, if there are any. */
  public Optional<Message> runningTotalAdvice() {
    List<String> unread = new ArrayList<>(names);
    jacobian.entries().forEach(entry -> unread.remove(names.get(entry.column())));
    String template =
        "no equation depends on {states}; a running total that keeps growing hides the"
            + " equilibria of the other states, so analyse a copy of the model without it";
    return unread.isEmpty()
        ? Optional.empty()
        : Optional.of(Message.of(template, String.join(", ", unread)));
  }

  /** Returns the error for a failed search, with that advice if it applies. */
  public ComputationException notFound(Message message) {
    Message also =
        runningTotalAdvice().map(advice -> Message.of(". Also, {}", advice)).orElse(Message.EMPTY);
    return new ComputationException(message.then(also));
  }

  public void requireInfections() {
    require(
        !infected.isEmpty(),
        "the model marks no infections; add lines such as 'infected E, I' and"
            + " 'infections E = beta*S*I'");
  }

  private void rejectUnsupported(DelaySystem system) {
    if (system.javaRhs().isPresent()) {
      throw snapshot.unsupported("its right-hand side is Java code; write the model as text");
    }

    if (system.hasNoise()) {
      throw snapshot.unsupported(
          "it has noise; analyse a copy without the noise, which is its drift");
    }
    if (Exprs.postOrder(system.derivatives()).stream().anyMatch(Delays::isDerivative)) {
      throw snapshot.unsupported(
          "it is neutral, with a delayed derivative; simulate it with {}", Setting.ORBITS);
    }
    if (Exprs.postOrder(system.derivatives()).stream()
        .anyMatch(DifferentiableEquations::hasGrowingRange)) {
      throw snapshot.unsupported(
          "an integral over the past begins at a fixed time, so its range grows; give it a fixed"
              + " length, as in s = 0..100, or simulate the model with {}",
          Setting.ORBITS);
    }
    if (system.states().size() > MAX_STATES) {
      throw snapshot.unsupported("it has more than {} states; simulate it instead", MAX_STATES);
    }
  }

  private static boolean hasGrowingRange(Expr node) {
    return node.is(Op.PAST_INTEGRAL)
        && Exprs.contains(node.argument(1).plus(node.argument(2)), Delays::isTimeVarying);
  }

  private void rejectTimeDependence(List<Expr> rows) {
    for (int row = 0; row < size; row++) {
      if (snapshot.needsGivenTime(rows.get(row))) {
        throw snapshot.unsupported(
            "the equation of {state} depends on t{}; hold it at one time with {}, give its {}, or"
                + " simulate it with {}",
            names.get(row),
            definition.hasInputTables() ? " or on an input table" : "",
            Setting.FROZEN_TIME,
            Setting.PERIOD,
            Setting.ORBITS);
      }
    }
  }

  private SparseJacobian differentiate(List<Expr> rows) {
    List<Entry> entries = new ArrayList<>();
    List<Expr> values = new ArrayList<>();
    for (Expr node : Exprs.postOrder(rows)) {
      if (node instanceof Variable state && state.kind() == Variable.Kind.STATE) {
        List<Expr> column = Derivatives.of(rows, state);
        for (int row = 0; row < column.size(); row++) {
          if (!column.get(row).equals(Constant.ZERO)) {
            entries.add(new Entry(state.index() / size, row, state.index() % size));
            values.add(column.get(row));
          }
        }
      }
    }
    return new SparseJacobian(
        rows.size(),
        entries,
        values,
        new Interpreter(arguments, values),
        magnitudes(arguments, values));
  }

  static Interpreter magnitudes(List<Expr> arguments, List<Expr> values) {
    Map<Expr, Expr> magnitudes = Exprs.fold(values, DifferentiableEquations::magnitude);
    return new Interpreter(arguments, Exprs.valuesOf(magnitudes, values));
  }

  /** Returns a node's magnitude: its size if no terms cancelled. Rounding errors scale with it. */
  private static Expr magnitude(Expr node, List<Expr> operands) {
    if (!(node instanceof Apply apply && apply.operator() instanceof Op op)) {
      return node.abs();
    }
    return switch (op) {
      case ADD, SUBTRACT -> operands.get(0).plus(operands.get(1));
      case MULTIPLY -> operands.get(0).times(operands.get(1));
      case DIVIDE -> operands.get(0).dividedBy(apply.argument(1).abs());
      case IF -> apply.argument(0).select(operands.get(1), operands.get(2));
      case EXP -> node.plus(Expr.number(1e-200)); // It is never zero, even where it underflows.
      case NEGATE -> operands.get(0);
      default -> node.abs();
    };
  }

  /** Returns pairs of values that are equal where the right-hand side has a corner or a jump. */
  private static List<Expr> switchSides(List<Expr> rows) {
    Set<Expr> stateDependent = Exprs.dependents(rows, Delays::isTimeVarying);
    List<Expr> sides = new ArrayList<>();
    for (Expr node : Exprs.postOrder(rows)) {
      if (stateDependent.contains(node)
          && node instanceof Apply apply
          && apply.operator() instanceof Op op) {
        switch (op) {
          case ABS, SIGN -> sides.addAll(List.of(apply.argument(0), Constant.ZERO));
          case FLOOR -> sides.addAll(List.of(apply.argument(0), node));
          case MOD -> sides.addAll(List.of(node, Constant.ZERO));
          case MIN, MAX, LESS, LESS_OR_EQUAL, EQUAL -> sides.addAll(apply.arguments());
          default -> {}
        }
      }
    }
    return sides;
  }
}
