package lagwise.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import lagwise.kernel.spi.expr.Expr;
import lagwise.models.spi.Definition;
import lagwise.solver.BadInputException;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;
import lagwise.solver.Times;
import lagwise.solver.spi.run.Job;
import lagwise.solver.spi.run.MemberSource;
import lagwise.solver.spi.run.Reducer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Solves with each construct of the language. Expected values are closed forms unless noted. */
@Timeout(value = 20, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class SolveTest {
  private static final SolverSettings TIGHT =
      SolverSettings.defaults().withRtol(1e-11).withAtol(1e-13);
  private static final InputTables RAMP =
      (file, time, value) ->
          List.of(new InputTables.Row(0, 0), new InputTables.Row(2, 4), new InputTables.Row(3, 1));

  private static Solution solve(Model model, double until) {
    return model.solve(Times.at(0, until, 0, until), TIGHT);
  }

  private static Model example(String name, InputTables tables) throws IOException {
    Path file = Path.of(System.getProperty("lagwise.root"), "examples", name);
    return Model.parse(Files.readString(file), name, tables);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          y' = -y(t - 1); init y = 1 | 5 | 19/120
          y' = -y(t - 1); init y = 1; history y = 0 | 5 | 5/24
          y' = -y(t - pi/2); history y = sin(t) | 10 | sin(10)
          y' = f(1); f(d) = -y(t - d); history y = y_init; init y = 1 | 5 | 19/120
          y' = g(t - 1); g = t*x(t - 1); x' = 1; history x = t | 3 | 1.5
          y' = y(2*t - 1); history y = 1 | 1 | 2.2714925555010615
          y' = if(y(t/2) < 0, 1, -1) - y; init y = 1 | 2*log(66) | -65/66
          y' = x(t - 1 - x/2); x' = 1; history x = t; maxdelay 3 | 4 | 0
          y' = 500 < t < 500.25 | 1000 | 0.25
          y' = floor(t) + mod(t, 1) | 3.5 | 6.125
          y' = 0; every 2: y = y + 1 | 10 | 6
          y' = 0; at 10 every 7 until 31: y = y + t | 100 | 82
          y' = 0; x' = 0; init x = 5; at 1: y = x, x = y; at 1: y = 2*y + x | 2 | 10
          param a = 1, b = 2*a; y' = b; at 1: a = 3 | 2 | 8
          param a = 1; g = a; y' = g(t - 1); at 1: a = 3 | 3 | 5
          param a = 1; y' = a; when y > 2: a = 3 | 3 | 5
          param a = 1; y' = a; when y > 1 and t >= 2: a = 3 | 3 | 5
          y' = 0; n' = 0; every 1: n = n + 1; when n > 3: y = t | 9 | 3
          y' = 0; n' = 0; every 1: n = n + 1; when n >= 3: y = t | 9 | 2
          param k = 0; y' = 0; at 1: k = 1; when k > 0: y = y + t | 9 | 1
          y' = 0; x' = t > 2; when x > 0: y = y + t | 9 | 2
          y' = 0; x' = 1; when x > 0: y = 1; when x >= 0: y = 1 | 9 | 0
          y' = 0; when sin(t) < 0.5: y = t | 3 | 5*pi/6
          y' = 0; when sin(t) crosses 0: y = y + 1 | 10 | 3
          y' = 0; once when sin(t) > 0.5: y = y + t | 10 | pi/6
          input u = linear("f", a, b); y' = u | 4 | 7.5
          input u = steps("f", a, b); y' = u(t - 0.5) | 4 | 4.5
          """)
  void solves(String text, String until, String expected) {
    Solution solution = solve(Model.parse(text, "m", RAMP), Model.constant(until));
    assertThat(solution.outcome().status()).isEqualTo(Status.OK);
    assertThat(solution.value(1, "y")).isCloseTo(Model.constant(expected), within(1e-8));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          final(y) | sin(6)
          y(a) + twice(1) | sin(2) + 2*sin(1)
          max(y) - min(twice) | 3
          argmax(y) | pi/2
          argmin(y) | 3*pi/2
          max(y, a..4) | sin(2)
          mean(y, 0..pi) | 2/pi
          integral(y^2) | 3 - sin(12)/4
          integral(y(t - 1), 1..2) | 1 - cos(1)
          first(y > 0.5) | pi/6
          first(y <= -0.5) | 7*pi/6
          first(y < 0) | pi
          first(y > 0.5, 1..3) | 1
          first(max(t - 2, 0) > 0) | 2
          max(max(y), a) + (final(y) < 0) + extra | 10
          """)
  void measures(String text, String expected) {
    Definition definition = Definition.of(Model.parse("param a = 2; y' = cos(t); twice = a*y"));
    Expr measure = definition.measure(text, Map.of("extra", () -> Expr.number(7)));
    List<Double> found = new ArrayList<>();
    definition
        .engine(List.of(), List.of(measure))
        .run(
            Job.of(TIGHT, Times.at(0, 6), Map.of(), List.of()),
            MemberSource.of(new double[0]),
            Reducer.inOrder(batch -> found.add(batch.measure(0, 0))));
    assertThat(found.get(0)).isCloseTo(Model.constant(expected), within(1e-7));
  }

  @Test
  void aStopKeepsItsRowsAndIsLogged() {
    Model model = Model.parse("y' = 1; at 1: y = y + 1; when y > 3.5: stop");
    Solution solution = model.solve(Times.every(0, 10, 1), TIGHT);
    assertThat(solution.outcome().status()).isEqualTo(Status.STOPPED);
    assertThat(solution.times()).containsExactly(0, 1, 2);
    assertThat(solution.value(1, "y")).isCloseTo(2, within(1e-12));
    assertThat(solution.events())
        .map(Solution.Event::label)
        .containsExactly("at 1", "when y > 3.5");
    assertThat(solution.events().get(1).time()).isCloseTo(2.5, within(1e-9));
    Solution unlisted = model.solve(Times.every(0, 10, 1), TIGHT, false);
    assertThat(unlisted.events()).isEmpty();
    assertThat(unlisted.outcome()).isEqualTo(solution.outcome());
  }

  @Test
  void outputsInAStepThatACrossingCutsShortAreRight() {
    Model model = Model.parse("y' = 1; when y > 3.5: y = 0");
    assertThat(model.solve(Times.every(0, 5, 1), TIGHT).column("y"))
        .containsExactly(new double[] {0, 1, 2, 3, 0.5, 1.5}, within(1e-9));
  }

  @Test
  void aFailureKeepsItsRows() {
    Solution solution = Model.parse("y' = y^2; init y = 1").solve(Times.every(0, 2, 0.4), TIGHT);
    assertThat(solution.outcome().status().isFailure()).isTrue();
    assertThat(solution.times()).containsExactly(0, 0.4, 0.8);
    assertThat(solution.value(2, "y")).isCloseTo(5, within(1e-8));
  }

  @Test
  void warnsOfNegativeStatesAndOutputsThatAreNoNumbers() {
    Model model = Model.parse("y' = -1; init y = 1; nonnegative y; output z = sqrt(y)");
    assertThat(solve(model, 0.5).warnings()).isEmpty();
    assertThat(solve(model, 2).warnings())
        .satisfiesExactly(
            first -> assertThat(first).startsWith("y is declared nonnegative"),
            second -> assertThat(second).startsWith("the output z is NaN"));
  }

  @Test
  void refusesImpossibleValuesAndSharesEngines() {
    Model model = Model.builtIn("hutchinson");
    assertThatThrownBy(() -> solve(model.with("tau", -1), 1))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("tau");
    assertThat(Definition.of(model.with("r", 1)).engine(List.of(), List.of()))
        .isSameAs(Definition.of(model).engine(List.of(), List.of()));
  }

  @Test
  void solvesJavaCode() {
    Model model =
        Model.builder("java")
            .parameter("k", 9)
            .parameter("tau", 1)
            .state("x", 0)
            .state("y", 1)
            .history("x", "sin(t)")
            .delay(Math.PI / 2)
            .delay("tau")
            .build(
                (t, y, past, p, dydt) -> {
                  dydt[0] = -past[0][0];
                  dydt[1] = -p[0] * past[1][1];
                });
    Solution solution = solve(model.with("k", 1), 5);
    assertThat(solution.value(1, "x")).isCloseTo(Math.sin(5), within(1e-8));
    assertThat(solution.value(1, "y")).isCloseTo(19.0 / 120, within(1e-8));
  }

  @Test
  void theDelayedSirExampleEndsAtItsFinalSize() throws IOException {
    // The root of S = 990*exp(-2*(1 - S/1000)).
    Solution solution = solve(example("delayed-sir.dde", InputTables.none()), 200);
    assertThat(solution.value(1, "S")).isCloseTo(199.7960323232007, within(1e-6));
    assertThat(solution.value(1, "total")).isCloseTo(1000, within(1e-8));
  }

  @Test
  void theLockdownExampleLocksAtItsThreshold() throws IOException {
    Model model = example("lockdown.dde", InputTables.none());
    Solution.Event first = solve(model, 365).events().get(0);
    assertThat(first.label()).isEqualTo("when reported > enter");
    assertThat(solve(model, first.time() - 5).value(1, "I")).isCloseTo(0.05, within(1e-9));
  }

  @Test
  void theTemperatureExampleIsSeiqrdAtAConstantTemperature() throws IOException {
    Model driven =
        example("seiqrd-temperature.dde", (f, u, v) -> List.of(new InputTables.Row(0, 20)));
    double builtIn = solve(Model.builtIn("seiqrd").with("T", 20), 200).value(1, "R");
    assertThat(solve(driven, 200).value(1, "R")).isCloseTo(builtIn, within(1e-9));
  }
}
