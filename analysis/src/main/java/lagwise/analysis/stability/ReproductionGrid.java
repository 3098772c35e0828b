package lagwise.analysis.stability;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import lagwise.analysis.Levels;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.solver.ComputationException;

/** R0 over a grid of parameters, of which the last varies fastest. Immutable. */
public final class ReproductionGrid {
  private final List<String> names;
  private final List<Levels> levels;
  private final double[] values;
  private final List<Diagnostic> diagnostics;

  ReproductionGrid(Reproduction reproduction, List<String> names, List<Levels> levels) {
    this.names = List.copyOf(names);
    this.levels = List.copyOf(levels);
    require(names.size() == levels.size(), "a sweep needs values for each of its parameters");
    require(names.stream().distinct().count() == names.size(), "a parameter is swept twice");
    double count = levels.stream().mapToDouble(Levels::count).reduce(1, (a, b) -> a * b);
    require(count <= 1e6, "a sweep may have 1,000,000 points at most; use a coarser grid");
    values = new double[(int) count];
    Message firstFailure = null;
    for (int i = 0; i < values.length; i++) {
      try {
        values[i] = reproduction.value(point(i));
      } catch (ComputationException e) {
        values[i] = Double.NaN;
        firstFailure = firstFailure == null ? Message.from(e) : firstFailure;
      }
    }
    long missing = Arrays.stream(values).filter(Double::isNaN).count();
    if (firstFailure != null && missing == values.length) {
      throw new ComputationException(firstFailure);
    }
    List<Diagnostic> all =
        new ArrayList<>(reproduction.timeDiagnostics(names.toArray(String[]::new)));
    if (firstFailure != null) {
      all.add(Code.R0_UNDEFINED.of("{count} points have no R0: {}", missing, firstFailure));
    }
    diagnostics = List.copyOf(all);
  }

  /** Returns R0 at each point, or NaN where there is none. */
  public double[] values() {
    return values.clone();
  }

  /** Returns the parameters' values at an index into {@link #values()}. */
  public Map<String, Double> point(int index) {
    Map<String, Double> point = new LinkedHashMap<>();
    long stride = values.length;
    for (Levels axis : levels) {
      stride /= axis.count();
      point.put(names.get(point.size()), axis.get(index / stride % axis.count()));
    }
    return point;
  }

  /** Says whether the model keeps changing, and how many points have no R0 and why. */
  public List<String> warnings() {
    return Diagnostic.texts(diagnostics);
  }

  /** Returns the warnings with their codes and values. */
  public List<Diagnostic> diagnostics() {
    return diagnostics;
  }
}
