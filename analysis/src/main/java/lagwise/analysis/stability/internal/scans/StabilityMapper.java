package lagwise.analysis.stability.internal.scans;

import static lagwise.analysis.stability.internal.equilibria.EquilibriumSearch.thoroughStarts;
import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import lagwise.analysis.Levels;
import lagwise.analysis.stability.Equilibrium;
import lagwise.analysis.stability.StabilityMap;
import lagwise.analysis.stability.internal.equations.DifferentiableEquations;
import lagwise.analysis.stability.internal.equations.NotPeriodicException;
import lagwise.analysis.stability.internal.equilibria.EquilibriumSearch;
import lagwise.analysis.stability.internal.equilibria.EquilibriumSelector;
import lagwise.analysis.stability.internal.equilibria.EquilibriumSolver;
import lagwise.analysis.stability.internal.roots.CharacteristicRoots;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Setting;
import lagwise.solver.BadInputException;
import lagwise.solver.ComputationException;

/** Computes a stability map with one task for each row, so the threads do not affect the result. */
public record StabilityMapper(
    DifferentiableEquations equations,
    EquilibriumSelector selector,
    int firstInput,
    int secondInput) {
  private static final long MAX_CELLS = 1_000_000;
  private static final Diagnostic AMBIGUOUS =
      Code.SEVERAL_EQUILIBRIA.of(
          "several equilibria fit, so none is shown; choose one with {}", Setting.NEAR);
  private static final Diagnostic NOT_FINITE =
      Code.MAP_NOT_FINITE.of(
          "the equations or their derivatives have no finite value, or a delay is negative");

  public StabilityMap map(Levels first, Levels second, int threads) {
    require(firstInput != secondInput, "a map needs two different parameters");
    double count = (double) first.count() * (double) second.count();
    require(count <= MAX_CELLS, "a map may have 1,000,000 points at most; use a coarser grid");
    var rowRange = new VariedInputs.Range(firstInput, first.low(), first.high());
    var columnRange = new VariedInputs.Range(secondInput, second.low(), second.high());
    VariedInputs varied = new VariedInputs(equations, rowRange, columnRange);
    List<StabilityMap.Cell> cells = new ArrayList<>();
    Map<Diagnostic, List<StabilityMap.Cell>> affected = new LinkedHashMap<>();
    for (List<Outcome> row : atEach(first, threads, x -> row(varied, x, second))) {
      for (Outcome outcome : row) {
        cells.add(outcome.cell());
        for (Diagnostic warning : outcome.warnings()) {
          affected.computeIfAbsent(warning, key -> new ArrayList<>()).add(outcome.cell());
        }
      }
    }
    List<Diagnostic> warnings = new ArrayList<>();
    affected.forEach((warning, where) -> warnings.add(summary(warning, where)));
    return new StabilityMap(
        List.copyOf(cells), equations.snapshot.withTimeWarnings(warnings, firstInput, secondInput));
  }

  /** Runs one task for each value, and returns the results in order. */
  static <T> List<T> atEach(Levels values, int threads, DoubleFunction<T> task) {
    ForkJoinPool pool = new ForkJoinPool(threads);
    try {
      var tasks =
          IntStream.range(0, (int) values.count())
              .mapToObj(i -> pool.submit(() -> task.apply(values.get(i))))
              .toList();
      return tasks.stream().map(StabilityMapper::await).toList();
    } finally {
      pool.shutdownNow();
    }
  }

  /** Unlike {@code join} alone, this ends if the caller is interrupted. */
  private static <T> T await(ForkJoinTask<T> task) {
    try {
      return task.get();
    } catch (ExecutionException failed) {
      return task.join();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("the analysis was interrupted");
    }
  }

  private record Outcome(StabilityMap.Cell cell, List<Diagnostic> warnings) {}

  private static Diagnostic summary(Diagnostic warning, List<StabilityMap.Cell> cells) {
    StabilityMap.Cell cell = cells.get(0);
    String template = "at {points} points, first ({first:7}, {second:7}): {}";
    Code code = warning.code();
    return code.of(template, cells.size(), cell.first(), cell.second(), warning.message());
  }

  private List<Outcome> row(VariedInputs varied, double x, Levels second) {
    List<Outcome> row = new ArrayList<>();
    List<double[]> neighbour = List.of();
    for (int j = 0; j < second.count(); j++) {
      double y = second.get(j);
      Optional<Equilibrium> equilibrium = Optional.empty();
      List<Diagnostic> warnings = List.of();
      try {
        EquilibriumSolver solver = varied.solverAt(x, y);
        int starts = j == 0 ? thoroughStarts(equations) / 4 : EquilibriumSearch.QUICK_STARTS;
        List<double[]> found = selector.candidates(solver, neighbour, starts);
        if (found.size() == 1) {
          EquilibriumSolver persistent = varied.withPersistentQuantities(solver);
          CharacteristicRoots roots = CharacteristicRoots.rightmost(persistent, found.get(0), 1);
          equilibrium = Optional.of(roots.equilibrium());
          warnings = roots.warnings();
        } else if (found.size() > 1) {
          warnings = List.of(AMBIGUOUS);
        }
        neighbour = found.isEmpty() ? neighbour : found;
      } catch (NotPeriodicException e) {
        throw e;
      } catch (BadInputException | ComputationException e) {
        warnings =
            List.of(
                equations.isPeriodic()
                    ? new Diagnostic(Code.MAP_NOT_FINITE, Message.from(e))
                    : NOT_FINITE);
      }
      row.add(new Outcome(new StabilityMap.Cell(x, y, equilibrium), warnings));
    }
    return row;
  }
}
