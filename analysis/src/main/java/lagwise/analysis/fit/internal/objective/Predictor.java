package lagwise.analysis.fit.internal.objective;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import lagwise.analysis.EnsembleReport;
import lagwise.analysis.fit.internal.objective.ObservedSeries.Observable;
import lagwise.analysis.internal.ensemble.MemberRunner;
import lagwise.analysis.internal.ensemble.Members;
import lagwise.analysis.internal.ensemble.Stages;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
import lagwise.models.spi.Definition;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import lagwise.solver.spi.run.Batch;
import lagwise.solver.spi.system.DelaySystem;

/** Solves candidates as an ensemble, and predicts all series' observations in one array. */
public final class Predictor {
  /** Receives one candidate's predictions, on any thread. The array is reused. */
  public interface Listener {
    void accept(int candidate, double[] predictions);
  }

  public final MemberRunner runner;
  private final int[] columns;
  private final int[] ends;

  /** For a change or integral, the index of the output time to subtract; otherwise -1. */
  private final int[] starts;

  public Predictor(Definition model, List<String> inputs, List<ObservedSeries> data, double from) {
    double[] outputs =
        data.stream()
            .flatMap(one -> Stream.concat(one.times().stream(), one.starts().stream()))
            .mapToDouble(time -> time + 0.0)
            .sorted()
            .distinct()
            .toArray();
    int size = data.stream().mapToInt(ObservedSeries::size).sum();
    columns = new int[size];
    ends = new int[size];
    starts = new int[size];
    Map<String, Expr> series = new LinkedHashMap<>();
    List<DelaySystem.State> states = new ArrayList<>(model.system().states());
    int at = 0;
    for (ObservedSeries observations : data) {
      boolean subtracts = observations.observable().isPerInterval();
      for (int i = 0; i < observations.size(); i++, at++) {
        columns[at] = series.size();
        ends[at] = Arrays.binarySearch(outputs, observations.times().get(i) + 0.0);
        starts[at] =
            subtracts ? Arrays.binarySearch(outputs, observations.starts().get(i) + 0.0) : -1;
      }
      series.put(Integer.toString(series.size()), column(observations.observable(), states));
    }
    Times times = Times.at(from, size == 0 ? from : outputs[outputs.length - 1], outputs);
    Definition extended = withStates(model, states);
    SolverSettings settings = SolverSettings.defaults();
    runner = new MemberRunner(extended, inputs, series, Map.of(), settings, times, false);
  }

  /** Solves the candidates. A prediction is NaN if the solve did not reach its time. */
  public EnsembleReport run(double[][] candidates, SolverSettings settings, Listener listener) {
    Supplier<Stages> newPart =
        () -> {
          double[] predictions = new double[ends.length];
          return new Stages(batch -> predict(batch, predictions, listener), batch -> {});
        };
    return runner.with(settings).run(Members.of(candidates), Stages.reducer(newPart));
  }

  private void predict(Batch batch, double[] predictions, Listener listener) {
    for (int member = 0; member < batch.size(); member++) {
      for (int i = 0; i < ends.length; i++) {
        double before = starts[i] < 0 ? 0 : batch.value(member, starts[i], columns[i]);
        boolean isReached = ends[i] < batch.reached(member);
        predictions[i] = isReached ? batch.value(member, ends[i], columns[i]) - before : Double.NaN;
      }
      listener.accept((int) batch.first() + member, predictions);
    }
  }

  /** An integral becomes one more state, so that the solver controls its error. */
  private static Expr column(Observable observable, List<DelaySystem.State> states) {
    if (observable.kind() != Observable.Kind.INTEGRAL) {
      return observable.value();
    }
    Expr zero = Expr.number(0);
    states.add(new DelaySystem.State(observable.text(), observable.value(), zero, zero, false));
    return Variable.state(states.size() - 1);
  }

  private static Definition withStates(Definition model, List<DelaySystem.State> states) {
    DelaySystem old = model.system();
    if (states.size() == old.states().size()) {
      return model;
    }
    require(
        old.javaRhs().isEmpty(),
        "integral( ) needs a model in text; in Java, add a state that sums the rate, and"
            + " observe its change( )");
    return model.rewritten(
        new DelaySystem(old.parameters(), states, old.events(), old.maxDelay(), old.javaRhs()),
        model.outputs());
  }
}
