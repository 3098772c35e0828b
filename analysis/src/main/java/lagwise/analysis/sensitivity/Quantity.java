package lagwise.analysis.sensitivity;

import java.util.OptionalDouble;
import lagwise.diagnostics.text.MessageFormats;

/**
 * What a study explains: a measure, or a state or output at one time.
 *
 * @param time empty for a measure
 */
public record Quantity(String name, OptionalDouble time) {
  @Override
  public String toString() {
    return time.isEmpty()
        ? name
        : name + "(" + MessageFormats.rounded(time.getAsDouble(), 10) + ")";
  }
}
