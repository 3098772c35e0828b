package lagwise.analysis.sensitivity;

import java.util.List;
import java.util.OptionalDouble;
import lagwise.analysis.EnsembleReport;
import lagwise.diagnostics.Diagnostic;
import lagwise.solver.BadInputException;

/**
 * The sensitivity indices that a study found.
 *
 * @param rows the measures and then the times, each with its inputs in order
 * @param warnings those of the report, and then those about the rows
 */
public record Indices<I extends Index>(List<I> rows, List<String> warnings, EnsembleReport report) {
  /** Copies the lists. */
  public Indices {
    rows = List.copyOf(rows);
    warnings = Diagnostic.texts(Diagnostic.behind(warnings));
  }

  /** Returns the warnings with their codes and values. */
  public List<Diagnostic> diagnostics() {
    return Diagnostic.behind(warnings);
  }

  /** Returns a measure's index for one input. */
  public I get(String measure, String parameter) {
    return find(new Quantity(measure, OptionalDouble.empty()), parameter);
  }

  /** Returns the index of a state or output at one of the output times. */
  public I get(String variable, double time, String parameter) {
    return find(new Quantity(variable, OptionalDouble.of(time)), parameter);
  }

  private I find(Quantity quantity, String parameter) {
    return rows.stream()
        .filter(row -> row.quantity().equals(quantity) && row.parameter().equals(parameter))
        .findFirst()
        .orElseThrow(
            () -> new BadInputException("there is no index of " + quantity + " by " + parameter));
  }
}
