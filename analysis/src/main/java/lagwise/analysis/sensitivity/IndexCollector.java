package lagwise.analysis.sensitivity;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import lagwise.analysis.EnsembleReport;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.solver.ComputationException;

/** Collects a study's rows and warnings. A warning about a series is given once for all times. */
final class IndexCollector<I extends Index> {
  private record WarningKey(String variable, boolean isMeasure, Diagnostic predicate) {}

  final Study study;
  private final EnsembleReport report;
  private final String samples;
  private final long requested;
  private final List<I> rows = new ArrayList<>();
  private final Map<WarningKey, Set<Quantity>> warned = new LinkedHashMap<>();
  private final Map<String, Long> maxLost = new LinkedHashMap<>();
  private boolean lacksSamples;

  /**
   * Starts with no rows.
   *
   * @param samples what the method's sample consists of, in the plural
   * @param requested how many of those there are if none is lost
   */
  IndexCollector(Study study, EnsembleReport report, String samples, long requested) {
    this.study = study;
    this.report = report;
    this.samples = samples;
    this.requested = requested;
  }

  static ComputationException failure(String what, EnsembleReport report) {
    Message message = Message.text(what);
    for (Diagnostic warning : report.diagnostics()) {
      message = Message.of("{}\n{}", message, warning.message());
    }
    return new ComputationException(message);
  }

  /**
   * Returns whether a cell can have indices. Otherwise, or if it lost samples, records a warning.
   *
   * @param used how many samples are complete, and {@code minSamples} how many the method needs
   * @param low the least value among them, and {@code high} the greatest
   */
  boolean checkCell(int cell, long used, long minSamples, double low, double high) {
    Quantity quantity = study.quantity(cell);
    if (used < minSamples) {
      lacksSamples = true;
      String why = "has no indices, since too few of the {} have all their values";
      warn(cell, Code.TOO_FEW_VALUES.of(why, samples));
      return false;
    }
    if (!study.varies(cell, low, high)) {
      lacksSamples |= used < requested;
      if (!quantity.time().equals(OptionalDouble.of(study.runner.times().from()))) {
        String why = "has no indices, since it varies by no more than the solver's error";
        warn(cell, Code.VARIATION_WITHIN_ERROR.of(why));
      }
      return false;
    }
    if (used < requested) {
      maxLost.merge(
          quantity.name() + (cell < study.measures ? "" : "(t)"), requested - used, Math::max);
    }
    return true;
  }

  void add(I row) {
    rows.add(row);
  }

  /** Records a warning whose text is a predicate, to follow the quantity's name. */
  void warn(int cell, Diagnostic predicate) {
    Quantity quantity = study.quantity(cell);
    WarningKey key = new WarningKey(quantity.name(), cell < study.measures, predicate);
    warned.computeIfAbsent(key, absent -> new LinkedHashSet<>()).add(quantity);
  }

  Indices<I> finish() {
    if (rows.isEmpty() && lacksSamples) {
      throw failure(
          "too few of the " + samples + " have all their values to give any index", report);
    }
    require(
        !rows.isEmpty(),
        "the results never vary by more than the solver's error; vary something that they depend on");
    List<Diagnostic> warnings = new ArrayList<>(report.diagnostics());
    if (!maxLost.isEmpty()) {
      warnings.add(
          Code.INCOMPLETE_SAMPLE.of(
              "the indices of {quantities} leave out {}{lost} of {samples} {}, where a member"
                  + " failed or had no value. They describe the rest, and may be biased for the"
                  + " ranges as given",
              String.join(", ", maxLost.keySet()),
              study.cells > 1 ? "up to " : "",
              Collections.max(maxLost.values()),
              requested,
              samples));
    }
    warned.forEach(
        (warning, where) -> warnings.add(withSubject(List.copyOf(where), warning.predicate())));
    return new Indices<>(rows, Diagnostic.texts(warnings), report);
  }

  private static Diagnostic withSubject(List<Quantity> where, Diagnostic predicate) {
    Quantity first = where.get(0);
    if (where.size() == 1) {
      return predicate.code().of("{quantity} {}", first.toString(), predicate.message());
    }
    double from = first.time().orElseThrow();
    double until = where.get(where.size() - 1).time().orElseThrow();
    Message when = Message.of("at {times} times from {from} to {until}", where.size(), from, until);
    return predicate.code().of("{quantity}, {}, {}", first.name(), when, predicate.message());
  }
}
