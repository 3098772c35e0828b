package lagwise.bench.internal;

import static java.util.stream.Collectors.groupingBy;
import static lagwise.solver.BadInputException.require;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Variable;
import lagwise.models.Model;
import lagwise.models.spi.Definition;
import lagwise.models.spi.Inputs;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;

/**
 * Makes the reference for each cell of another solver's table, whose members have their own times.
 */
public final class TableReference {
  /** How far before a time its left limit is sampled, as a share of the largest time. */
  private static final double LEFT_OFFSET = 1e-10;

  /** A change counts as a jump if it is this many times the change just before. */
  private static final double MIN_JUMP_RATIO = 1000;

  private final Definition model;
  private final double start;
  private final ResultsFile table;
  private final double[] values;
  private final double[] uncertainty;

  private TableReference(Model model, double start, ResultsFile table) {
    this.model = Definition.of(model);
    this.start = start;
    this.table = table;
    values = new double[table.rows().size() * table.columns().size()];
    uncertainty = new double[values.length];
  }

  /** Returns a reference with the table's rows and columns. */
  public static Reference of(Model model, double start, ResultsFile table) {
    double first = table.rows().stream().mapToDouble(ResultsFile.Row::time).min().orElse(start);
    require(first >= start, "the table begins at t = {}, before the start at {}", first, start);
    TableReference all = new TableReference(model, start, table);
    Map<List<Double>, List<Integer>> members =
        IntStream.range(0, table.rows().size())
            .boxed()
            .collect(
                groupingBy(row -> Arrays.stream(table.rows().get(row).inputs()).boxed().toList()));
    boolean isStiff =
        members.values().parallelStream().map(all::solveMember).reduce(false, Boolean::logicalOr);
    return new Reference(table.columns().size(), all.values, all.uncertainty, isStiff);
  }

  /** Fills in one member's rows, and returns whether it is stiff. */
  private boolean solveMember(List<Integer> rows) {
    double[] inputs = table.rows().get(rows.get(0)).inputs();
    double[] wanted = rows.stream().mapToDouble(row -> table.rows().get(row).time()).toArray();
    double end = Arrays.stream(wanted).max().orElseThrow();
    boolean hasEvents = !model.system().events().isEmpty();
    double offset = hasEvents ? LEFT_OFFSET * Math.max(Math.abs(start), Math.abs(end)) : 0;
    double[] times =
        Arrays.stream(wanted)
            .flatMap(t -> DoubleStream.of(t, t - offset, t - 2 * offset))
            .filter(t -> t >= start)
            .sorted()
            .distinct()
            .toArray();
    Workload.Inputs member =
        (index, target, at) -> System.arraycopy(inputs, 0, target, at, inputs.length);
    Reference solved =
        Reference.of(
            new Workload(
                model.model(),
                table.inputs(),
                member,
                Times.at(start, end, times),
                SolverSettings.defaults()),
            1);
    double[] initial = hasEvents && times[0] == start ? initialValues(inputs) : new double[0];
    for (int row : rows) {
      double t = table.rows().get(row).time();
      for (int j = 0; j < table.columns().size(); j++) {
        int column = table.columns().get(j);
        int at = Arrays.binarySearch(times, t) * solved.columns() + column;
        double theirs = table.rows().get(row).values()[j];
        double right = solved.values()[at];
        double left = right;
        if (hasEvents && t == start) {
          left = initial[column];
        } else if (hasEvents && t - 2 * offset >= start) {
          double near =
              solved.values()[Arrays.binarySearch(times, t - offset) * solved.columns() + column];
          double far =
              solved
                  .values()[Arrays.binarySearch(times, t - 2 * offset) * solved.columns() + column];
          boolean jumps = Math.abs(right - near) > MIN_JUMP_RATIO * Math.abs(near - far);
          left = jumps ? 2 * near - far : right;
        }
        values[row * table.columns().size() + j] =
            Math.abs(theirs - left) < Math.abs(theirs - right) ? left : right;
        uncertainty[row * table.columns().size() + j] = solved.uncertainty()[at];
      }
    }
    return solved.isStiff();
  }

  /** Returns the columns before any event at the start. One that reads the past is NaN. */
  private double[] initialValues(double[] inputs) {
    Map<Integer, Double> given = new HashMap<>(model.given());
    for (int i = 0; i < inputs.length; i++) {
      given.put(model.inputIndex(table.inputs().get(i)), inputs[i]);
    }
    Map<Expr, Expr> known = Inputs.values(model.system(), given, start);
    known.put(Variable.TIME, Expr.number(start));
    for (int i = 0; i < model.system().states().size(); i++) {
      known.put(Variable.state(i), Exprs.substitute(Variable.initial(i), known));
    }
    return Exprs.substitute(List.copyOf(model.columns().values()), known).stream()
        .mapToDouble(value -> value instanceof Constant constant ? constant.value() : Double.NaN)
        .toArray();
  }
}
