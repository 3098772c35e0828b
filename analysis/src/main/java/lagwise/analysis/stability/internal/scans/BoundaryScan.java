package lagwise.analysis.stability.internal.scans;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import lagwise.analysis.Levels;
import lagwise.analysis.stability.Crossings;
import lagwise.analysis.stability.StabilityBoundary;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.solver.ComputationException;
import org.jspecify.annotations.Nullable;

/** Repeats a {@link ParameterScan} at each value of a second parameter. */
public record BoundaryScan(ParameterScan scan, String second) {
  private static final int MAX_VALUES = 10_000;

  /** A scan's result, or why there is none. */
  private record Outcome(double value, @Nullable Crossings crossings, Message failure) {}

  public StabilityBoundary run(Levels values, int threads) {
    int input = scan.equations.definition.inputIndex(second);
    require(input != scan.input, "a boundary needs two different parameters");
    require(
        values.count() <= MAX_VALUES,
        "a boundary may have 10,000 values at most; use a coarser grid");
    List<StabilityBoundary.Slice> slices = new ArrayList<>();
    // A warning's text differs from scan to scan, so the first of each code stands for the rest.
    Map<Code, List<Diagnostic>> byCode = new LinkedHashMap<>();
    for (Outcome outcome : StabilityMapper.atEach(values, threads, this::at)) {
      List<Diagnostic> warnings =
          List.of(
              new Diagnostic(
                  Code.BOUNDARY_INCOMPLETE,
                  Message.of("nothing is listed, because {}", outcome.failure)));
      if (outcome.crossings != null) {
        slices.add(new StabilityBoundary.Slice(outcome.value, outcome.crossings));
        warnings = outcome.crossings.diagnostics();
      }
      Set<Code> seen = EnumSet.of(Code.FROZEN_VERDICT);
      for (Diagnostic warning : warnings) {
        if (seen.add(warning.code())) {
          byCode
              .computeIfAbsent(warning.code(), code -> new ArrayList<>())
              .add(
                  warning
                      .code()
                      .of("{second} = {level:7}: {}", second, outcome.value, warning.message()));
        }
      }
    }
    List<Diagnostic> summaries = new ArrayList<>();
    byCode.forEach(
        (code, all) ->
            summaries.add(
                code.of(
                    "at {points} of {total} values, first {}",
                    all.size(),
                    values.count(),
                    all.get(0).message())));
    if (slices.isEmpty()) {
      throw new ComputationException(summaries.get(0).message());
    }
    return new StabilityBoundary(
        List.copyOf(slices),
        scan.equations.snapshot.withTimeWarnings(summaries, scan.input, input));
  }

  private Outcome at(double value) {
    try {
      var one =
          new ParameterScan(
              scan.equations.with(second, value), scan.selector, scan.input, scan.from, scan.to);
      return new Outcome(value, one.run(), Message.EMPTY);
    } catch (ComputationException e) {
      return new Outcome(value, null, Message.from(e));
    }
  }
}
