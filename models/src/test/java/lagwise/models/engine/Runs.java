package lagwise.models.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import lagwise.kernel.spi.expr.Expr;
import lagwise.models.Model;
import lagwise.models.Solution;
import lagwise.models.spi.Definition;
import lagwise.solver.Outcome;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;
import lagwise.solver.Times;
import lagwise.solver.spi.run.Batch;
import lagwise.solver.spi.run.Job;
import lagwise.solver.spi.run.MemberSource;
import lagwise.solver.spi.run.Reducer;

/** Short ways to run the engine. */
final class Runs {
  static final SolverSettings TIGHT = SolverSettings.defaults().withRtol(1e-11).withAtol(1e-14);

  /** All that the engine says of one member. */
  record Result(List<Double> series, List<Double> measures, Outcome outcome) {}

  private Runs() {}

  static Solution solve(String text, double until, SolverSettings settings) {
    return Model.parse(text).solve(Times.at(0, until, 0, until), settings);
  }

  static double last(Solution solution) {
    assertThat(solution.outcome().status()).isEqualTo(Status.OK);
    return solution.value(solution.rows() - 1, 0);
  }

  static List<Result> members(
      Model model,
      Times times,
      SolverSettings settings,
      List<String> measures,
      List<String> varied,
      double[]... rows) {
    Definition definition = Definition.of(model);
    List<Expr> series = List.copyOf(definition.columns().values());
    Job job =
        Job.of(
            settings,
            times,
            definition.given(),
            varied.stream().map(definition::inputIndex).toList());
    List<Result> results = new ArrayList<>();
    Consumer<Batch> keep =
        batch -> {
          for (int member = 0; member < batch.size(); member++) {
            results.add(
                new Result(
                    slice(batch.series(), member, times.count() * series.size()),
                    slice(batch.measures(), member, measures.size()),
                    batch.outcome(member)));
          }
        };
    definition
        .engine(series, measures.stream().map(text -> definition.measure(text, Map.of())).toList())
        .run(job, MemberSource.of(rows), Reducer.inOrder(keep));
    return results;
  }

  private static List<Double> slice(double[] values, int member, int size) {
    return Arrays.stream(values, member * size, (member + 1) * size).boxed().toList();
  }
}
