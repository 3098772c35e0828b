package lagwise.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Collections;
import java.util.stream.Stream;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.solver.BadInputException;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;
import lagwise.solver.Times;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Events with {@code after}, and {@code whenever}. Every expected value is worked out by hand. */
class QueuedEventsTest {
  private static Solution solve(String text, double until) {
    return Model.parse(text).solve(Times.at(0, until, until), SolverSettings.defaults());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          when x > 1 after 2: y = x                                     | 2.9 | 0
          when x > 1 after 2: y = x                                     | 3.1 | 1
          when x > 1 after 2: y = 10*x + later(x)                       | 3.1 | 13
          when x crosses 1 after 2*x: y = later(t)                      | 9   | 3
          when x > 1 after 2: y = x(t - 0.5) + later(x(t - 0.5))        | 9   | 3
          when sin(2*pi*x) < 0 after 50: y = later(y) + 1               | 80  | 30
          when sin(2*pi*x) < 0 after 50: y = y + 1                      | 80  | 1
          once when sin(2*pi*x) < 0 after 5: y = later(y) + 1           | 80  | 1
          when sin(2*pi*x) < 0 after max(9 - 2*x, 9*(x > 3)): y = x     | 8.7 | 0.5
          index i = 1..3; when x > 1 after i: y = later(y) + i          | 3.5 | 3
          param after = 2; when x > after after after: y = later(t)     | 9   | 4
          later(a) = 7; when x > 1 after 1: y = later(x)                | 9   | 7
          when x > 0 after 1: y = 1                                     | 9   | 0
          whenever x > 0: y = 1                                         | 9   | 1
          whenever x >= 0: y = 1                                        | 9   | 0
          whenever x >= 0 initially: y = 1                              | 9   | 1
          whenever t >= 2: y = 1                                        | 2   | 1
          whenever t == 2: y = x                                        | 9   | 2
          whenever t > 2: y = 1; whenever t >= 2: y = 2                 | 9   | 1
          whenever 1 < x < 2 after 2: y = 1                             | 9   | 1
          whenever 1 < x < 2 after 2 cancellable: y = 1                 | 9   | 0
          whenever t >= 1: y = 2; whenever y == 2: y = 5                | 9   | 5
          whenever x > 1: y = y + 1; whenever x > 1: y = y + 2          | 9   | 2
          whenever x > 1 priority 1: y = 1; whenever x > 1 priority 2: y = 2 | 9 | 1
          """)
  void endsWith(String events, double until, double y) {
    assertThat(solve("x' = 1; y' = 0; " + events, until).at(until, "y")).isCloseTo(y, within(1e-6));
  }

  @Test
  void anEarlyThresholdKeepsItsDigitsInALongSpan() {
    Solution solution = solve("y' = 0; whenever t > 0.001: y = t", 1e9);
    assertThat(solution.at(1e9, "y")).isCloseTo(0.001, within(1e-11));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "x == 3|1",
        "mod(t, 2) == 0|1",
        "x(t - 1) == 3|1",
        "y == 3|0",
        "floor(x) == 3|0",
        "t == 3|0",
        "x > 3|0"
      })
  void warnsOfAnEqualityThatOnlyPasses(String condition, int count) {
    assertThat(Model.parse("x' = 1; y' = 0; whenever " + condition + ": y = 1").diagnostics())
        .extracting(Diagnostic::code)
        .isEqualTo(Collections.nCopies(count, Code.EQUALITY_MISSED));
  }

  @Test
  void thousandsOfFiringsMayWaitForOneMoment() {
    String text =
        "x' = 1; n' = 0; when x > 1: x = 0; when x > 0.5 after 3000 - t: n = later(n) + 1";
    assertThat(solve(text, 3000.25).at(3000.25, "n")).isEqualTo(3000);
  }

  @Test
  void equalPrioritiesWinEquallyOften() {
    String event = "; whenever x > 1 priority 1 cancellable: x = 0, %1$s = %1$s + 1";
    String text = "x' = 1; a' = 0; b' = 0; c' = 0";
    Solution solution =
        solve(text + event.formatted("a") + event.formatted("b") + event.formatted("c"), 3000.5);
    double[] wins =
        Stream.of("a", "b", "c").mapToDouble(name -> solution.at(3000.5, name)).toArray();
    assertThat(Arrays.stream(wins).sum()).isEqualTo(3000);
    // Four standard deviations of the binomial count.
    assertThat(wins).containsExactly(new double[] {1000, 1000, 1000}, within(104.0));
  }

  @Property(tries = 20, seed = "31")
  void aLockdownComesItsDelayAfterTheThreshold(@ForAll @DoubleRange(max = 10) double delay) {
    Solution solution =
        Lockdown.MODEL.with("d", delay).solve(Times.at(0, 20, 20), SolverSettings.defaults());
    assertThat(solution.events().get(0).time()).isCloseTo(Math.log(10) / 0.3 + delay, within(1e-4));
    assertThat(Math.log(solution.at(20, "I"))).isCloseTo(Math.log(10) + 0.3 * delay, within(1e-4));
  }

  private static final class Lockdown {
    static final Model MODEL =
        Model.parse("param r = 0.3, d = 1; I' = r*I; init I = 1; when I > 10 after d: r = 0");
  }

  @Test
  void impossibleDelaysAndEndlessCascadesEndTheRun() {
    assertThat(solve("x' = 1; when x > 1 after -x: x = 0", 2).outcome().status())
        .isEqualTo(Status.INVALID);
    String flips = "param p = 0; x' = p; whenever p == 0 initially: p = 1; whenever p == 1: p = 0";
    assertThat(solve(flips, 2).outcome().status()).isEqualTo(Status.CHATTER);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          when x > 1 after -1: x = 0                 | delay must be 0 or more
          param d = -1; when x > 1 after d: x = 0    | the delay d must be a number of 0 or more
          when x > 1 priority 2: x = 0               | 'when' takes only 'after'
          when x > 1: x = later(x)                   | only for the assignments of an event with 'after'
          when x > 1 after 1: x = x(t - later(x))    | put 'later' around a delayed value
          atol x                                     | 'atol' must be a number
          atol 1; atol 2                             | 'atol' is given twice
          """)
  void refuses(String statement, String message) {
    assertThatThrownBy(() -> solve("x' = 1; " + statement, 2))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }
}
