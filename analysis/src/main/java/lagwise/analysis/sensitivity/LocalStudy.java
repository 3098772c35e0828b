package lagwise.analysis.sensitivity;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import lagwise.analysis.EnsembleReport;
import lagwise.analysis.internal.accuracy.ReferenceSettings;
import lagwise.analysis.internal.ensemble.InputValidator;
import lagwise.analysis.internal.ensemble.MemberRunner;
import lagwise.analysis.internal.ensemble.Members;
import lagwise.analysis.spi.MemberResult;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.models.spi.Definition;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;

/** Local sensitivities, by finite differences of very precise solves, with error estimates. */
final class LocalStudy {
  /** A derivative is confirmed if its estimated relative error is at most this. */
  private static final double ACCURACY = 1e-6;

  /** A derivative near 0 is judged against this fraction of |quantity| / max(1, |input|). */
  private static final double NEARLY_ZERO = 1e-2;

  /** Tried in order, until the solve succeeds. */
  private static final double[] RTOLS = {1e-13, 1e-10, 1e-7};

  private final Study study;
  private final List<String> inputs;
  private final long start = System.nanoTime();

  LocalStudy(Study study, List<String> requested) {
    require(
        study.inputs.isEmpty() && study.request.draws().isEmpty(),
        "derivatives are taken at one point, so nothing may vary; set values instead");
    this.study = study;
    Definition definition = study.runner.definition();
    List<String> names = requested.isEmpty() ? definition.model().parameters() : requested;
    require(!names.isEmpty(), "the model has no parameters; name an initial value instead");
    inputs =
        names.stream()
            .flatMap(name -> definition.elements(name).stream())
            .map(definition.model()::inputName)
            .distinct()
            .toList();
    Study.checkRows((long) study.cells * inputs.size());
    new InputValidator(study.runner, List.of()).check();
  }

  Indices<Index.Local> run() {
    for (int attempt = 0; ; attempt++) {
      MemberRunner runner = study.runner.with(settings(RTOLS[attempt]));
      List<MemberResult> centre = new ArrayList<>();
      EnsembleReport report = runner.forEach(Members.of(new double[0]), centre::add);
      if (report.failed() == 0) {
        return differentiate(centre.get(0), report, RTOLS[attempt]);
      }
      if (attempt == RTOLS.length - 1) {
        throw IndexCollector.failure("the solve failed, so it has no derivatives", report);
      }
    }
  }

  private SolverSettings settings(double rtol) {
    double factor = rtol / SolverSettings.defaults().rtol();
    return ReferenceSettings.tightened(study.runner.settings(), rtol, factor);
  }

  private Indices<Index.Local> differentiate(
      MemberResult centre, EnsembleReport report, double rtol) {
    // A large perturbation of an input can make the model stiff, so the solver's steps are capped.
    long maxSteps = 20 * centre.attemptedSteps() + 20_000;
    SolverSettings tight = settings(rtol).withMaxSteps(maxSteps);
    SolverSettings looser = settings(10 * rtol).withMaxSteps(maxSteps);
    double[] values = study.values(centre);
    RichardsonDerivative[][] derivatives = new RichardsonDerivative[inputs.size()][study.cells];
    double[] inputValues = new double[inputs.size()];
    long solves = 1;
    for (int input = 0; input < inputs.size(); input++) {
      DifferenceSteps steps = new DifferenceSteps(study, inputs.get(input), tight, looser);
      Arrays.setAll(derivatives[input], steps::derivative);
      inputValues[input] = steps.value;
      solves += steps.solves();
    }
    IndexCollector<Index.Local> collector =
        new IndexCollector<>(study, totalReport(report, solves), "solves", 1);
    Map<String, Double> magnitudes = magnitudes(values);
    for (int cell = 0; cell < study.cells; cell++) {
      Quantity quantity = study.quantity(cell);
      double magnitude =
          cell < study.measures
              ? Math.abs(values[cell])
              : magnitudes.getOrDefault(quantity.name(), 0.0);
      for (int input = 0; input < inputs.size(); input++) {
        String name = inputs.get(input);
        double value = derivatives[input][cell].value();
        double error = derivatives[input][cell].error();
        double floor = NEARLY_ZERO * magnitude / Math.max(1, Math.abs(inputValues[input]));
        boolean isConfirmed = error <= ACCURACY * Math.max(Math.abs(value), floor);
        // Adding 0.0 turns -0.0 into 0.0.
        double elasticity =
            values[cell] == 0 ? Double.NaN : value * inputValues[input] / values[cell] + 0.0;
        collector.add(new Index.Local(quantity, name, value, elasticity, error, isConfirmed));
        if (!isConfirmed) {
          collector.warn(cell, warning(derivatives[input][cell], name));
        }
      }
    }
    return collector.finish();
  }

  /** Returns the greatest magnitude of each state and output. */
  private Map<String, Double> magnitudes(double[] values) {
    Map<String, Double> magnitudes = new HashMap<>();
    for (int cell = study.measures; cell < study.cells; cell++) {
      if (!Double.isNaN(values[cell])) {
        magnitudes.merge(study.quantity(cell).name(), Math.abs(values[cell]), Math::max);
      }
    }
    return magnitudes;
  }

  private static Diagnostic warning(RichardsonDerivative derivative, String input) {
    return switch (derivative.smoothness()) {
      case SMOOTH ->
          Code.UNCONFIRMED_DERIVATIVE.of(
              "has a derivative by {input} that cannot be confirmed to 1e-6; see its error", input);
      case KINK ->
          Code.NOT_DIFFERENTIABLE.of(
              "has different slopes on the two sides of {input}: the derivative given, plus and"
                  + " minus its error",
              input);
      case JUMP ->
          Code.NOT_DIFFERENTIABLE.of("jumps as {input} changes, so it has no derivative", input);
      case UNKNOWN ->
          Code.NOT_DIFFERENTIABLE.of(
              "has no value at or around this {input}, so it has no derivative", input);
    };
  }

  // Perturbations beyond an input's bounds may fail, so all solves get the unperturbed status.
  private EnsembleReport totalReport(EnsembleReport one, long solves) {
    Map<Status, Long> statuses = Map.of(one.statuses().keySet().iterator().next(), solves);
    double seconds = (double) (System.nanoTime() - start) / 1e9;
    return new EnsembleReport(
        statuses, one.warnings(), seconds, one.threads(), one.vectorBits(), one.whyPlain());
  }
}
