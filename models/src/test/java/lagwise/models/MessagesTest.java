package lagwise.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Setting;
import lagwise.diagnostics.Syntax;
import lagwise.kernel.spi.expr.Variable;
import lagwise.models.spi.Definition;
import lagwise.solver.BadInputException;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MessagesTest {
  private static final String BASE = "param beta = 1, tau = 2\nS' = -beta*S(t - tau)\n";

  @Test
  void quotesTheLineAndPointsAtTheColumn() {
    assertThatThrownBy(
            () -> Model.parse("param beta = 1\r\n\tS' = -bta*S", "m.dde", InputTables.none()))
        .hasMessage(
            "m.dde:2:8: unknown name 'bta'; did you mean 'beta'?\n     S' = -bta*S\n           ^^^");
  }

  @Test
  void anInfiniteDerivedParameterIsBlamedOnlyWhereItDoesHarm() {
    String parameters = "param k = 0, K = 1/k; init x = 1; ";
    Times times = Times.at(0, 1, 1);
    assertThatThrownBy(
            () -> Model.parse(parameters + "x' = K").solve(times, SolverSettings.defaults()))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("'K' must be a finite number");
    Model harmless = Model.parse(parameters + "x' = 1 - x/K");
    assertThat(harmless.solve(times, SolverSettings.defaults()).value(0, "x"))
        .isCloseTo(2, within(1e-12));
  }

  @Test
  void warnsOfEventsThatAreDueBeforeTheStart() {
    Model model = Model.parse("param d = 0.3 - 0.1; x' = 0; at d: x = 1; at 1 every 3: x = x + 2");
    Solution onTime = model.solve(Times.at(0.2, 1, 1), SolverSettings.defaults());
    assertThat(onTime.value(0, "x")).isEqualTo(3);
    assertThat(onTime.warnings()).isEmpty();
    Solution late = model.solve(Times.at(2, 5, 5), SolverSettings.defaults());
    assertThat(late.value(0, "x")).isEqualTo(2);
    assertThat(late.diagnostics().get(1).values())
        .containsEntry("time", 1.0)
        .containsEntry("start", 2.0);
    assertThat(late.warnings())
        .satisfiesExactly(
            once -> assertThat(once).contains("'at d'", "never happens"),
            repeated -> assertThat(repeated).contains("t = 1.0", "only from the start on"));
    assertThat(model.with("d", 2).spanWarnings(Times.span(1, 5))).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          x' = β | 6 | did you mean 'beta'
          x' = betaS | 6 | did you mean beta*S
          x' = s | 6 | did you mean 'S'
          x' = sqr(S) | 6 | did you mean 'sqrt'
          x' = ln(S) | 6 | log(x)
          x' = exp | 6 | is a function
          x' = exp(1, 2) | 6 | takes 1 argument
          x' = beta(1 - x) | 6 | write beta*(...)
          x' = 2x | 7 | write '*'
          x' = (1 - x)(1 + x) | 13 | write '*'
          x' = beta S | 11 | write '*'
          x' = (1 + x | 6 | never closed
          x' = 1 + x) | 11 | closes nothing
          x' = 1 + | 9 | the line ends
          x' = if(x = 1, 1, 0) | 11 | '=='
          x' = 1; at t = 2: x = 0 | 12 | just the time
          x' = 0; delay s ~ gamma(2) | 19 | takes 2 arguments, but is given 1
          delay r, s ~ gamma(2, 1) | 8 | '~' and a law
          param a ~ normal(0, 1) | 9 | only a delay has a law
          x' = if(~(S > 1), 1, 0) | 9 | write 'not'
          x' = 5% | 7 | 0.05
          x' = 1e999 | 6 | too large
          x' = 1.2.3 | 6 | stray point
          param a = 0,5 | 13 | decimal point
          param a = 1/0 | 7 | must be a finite number, but is Infinity
          param a = log(-1) | 7 | must be a finite number, but is NaN
          param a | 8 | a value for 'a'
          param a = 1 b = 2 | 13 | comma
          parm a = 1 | 1 | did you mean 'param'
          param tau = 3 | 7 | already defined on line 1
          param t = 3 | 7 | is the time
          param a = 2*S | 13 | cannot depend on a state
          param a = b; b = sin(t) | 11 | but 'b' does
          param a = b, b = a | 7 | a -> b -> a
          a = b; b = f(1); f(x) = a(t - x) | 1 | a -> b -> f -> a
          x' = 0; init x = S, S = x | 21 | S -> x -> S
          S(0) = 1 | 1 | init S =
          init s = 1 | 6 | did you mean 'S'
          init beta = 1 | 6 | not a state
          init S = 1, S = 2 | 13 | already has an initial value
          x' = 0; init x = S(t - 1) | 18 | another time
          x' = 0; history x = S | 21 | cannot depend on a state
          x' = x(t + 1) | 6 | future
          x' = x(t + tau) | 6 | future
          x' = f(-1); f(d) = x(t - d) | 6 | future
          x' = dx(t - 1) | 6 | y'(t - tau)
          x' = integral(x, t - 1, t) | 6 | an integral over the past
          x' = ∫x | 6 | an integral over the past
          x' = randn() | 6 | noise
          x'' = -x | 1 | first derivatives
          output S | 8 | already a column
          at S: S = 1 | 4 | cannot depend on a state
          at 1 S = 1 | 6 | ':'
          at 1: S = 1, S = 2 | 14 | twice
          at 1: bet = 1 | 7 | did you mean 'beta'
          a = 1; at 1: a = 2 | 14 | named expression
          every 0: S = 1 | 7 | positive
          at 5 every 1 until 2: S = 1 | 20 | before it begins
          when S == 1: stop | 6 | crosses
          time 5..1 | 9 | after it starts
          maxdelay -1 | 10 | 0 or more
          infections S = 1 | 12 | 'infected'
          input T = linear("a.csv", x, y) | 18 | InputTables
          """)
  void namesTheCauseAndThePlace(String line, int column, String cause) {
    assertThatThrownBy(() -> Model.parse(BASE + line + "\ny' = 1"))
        .isInstanceOf(BadInputException.class)
        .hasMessageStartingWith("model:3:" + column + ": ")
        .satisfies(
            e -> assertThat(e.getMessage().lines().findFirst().orElseThrow()).contains(cause));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "N' = N(1 - N)",
        "N' = N(1 - N(t - 1))",
        "N' = N(1 - N/K); K = 2 + sin(t)",
        "N' = f(2); f(K) = N(1 - N/K)"
      })
  void warnsOfAMissingStar(String text) {
    assertThat(Model.parse(text).warnings()).singleElement().asString().contains("*");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "y' = y(exp(1 - 1/t))",
        "y' = y(s - 1) + y(s); s = t - 1",
        "y' = f(t - 1); f(s) = y(s - 1)",
        "y' = g(t + 1) + g(0); g(t) = sin(t)"
      })
  void acceptsOtherTimesQuietly(String text) {
    assertThat(Model.parse(text).warnings()).isEmpty();
  }

  @Test
  void aWarningKeepsItsPlaceAndItsNameAsValues() {
    Diagnostic unused = Model.parse(BASE + "param k = 1").diagnostics().get(0);
    assertThat(unused.code()).isEqualTo(Code.UNUSED_PARAMETER);
    assertThat(unused.values())
        .isEqualTo(Map.of("file", "model", "line", 3, "column", 7, "parameter", "k"));
  }

  @Test
  void anErrorKeepsItsPlaceAndTheAdviceOfATableThatCannotBeRead() {
    InputTables tables =
        (file, time, value) -> {
          throw new BadInputException(Message.of("give {}", Setting.ENCODING));
        };
    Message error =
        Message.from(
            catchThrowable(
                () -> Model.parse(BASE + "input u = steps(\"{f}\", a, b)", "m", tables)));
    assertThat(error.values()).isEqualTo(Map.of("file", "m", "line", 3, "column", 17));
    assertThat(error.render(Syntax.COMMAND_LINE))
        .startsWith("m:3:17: give --encoding")
        .contains("{f}");
  }

  @Test
  void aMeasureWithdrawsOnlyTheWarningOfTheParameterThatItUses() {
    // The quoted line of b's warning holds the words of a's.
    Definition definition =
        Definition.of(
            Model.parse(
                "index i = 1..2; x' = 0; param a[i] = 1\nparam b = 1 # the parameter 'a' is never used"));
    assertThat(definition.diagnosticsGiven(List.of(definition.measure("a[2]*max(x)", Map.of()))))
        .extracting(warning -> warning.values().get("parameter"))
        .containsExactly("b");
  }

  @Test
  void aSolutionsWarningsHaveCodes() {
    Model model = Model.parse("x' = -1; nonnegative x; output r = log(x); at -1: x = 5");
    assertThat(model.solve(Times.span(0, 1), SolverSettings.defaults()).diagnostics())
        .extracting(Diagnostic::code)
        .containsExactly(Code.EVENT_BEFORE_START, Code.NEGATIVE_STATE, Code.OUTPUT_NOT_FINITE);
  }

  @Test
  void warnsOfUnusedParameters() {
    assertThat(Model.parse(BASE + "param k = 1; at 1: k = 2").warnings())
        .singleElement()
        .asString()
        .startsWith("model:3:7: the parameter 'k' is never used");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          S | final(S)
          max(S, 0) | final(S)
          max(X) | unknown name 'X'
          fnal(S) | did you mean 'final'
          r0 | did you mean 'R0'
          max(S - mean(S)) | inside another
          S(argmax(S)) | inside another
          max(S, 9..3) | end after it starts
          max(S, 0..S) | cannot depend on a state
          final(S, 1..2) | takes one expression
          first(S) | inequality
          """)
  void refusesSenselessMeasures(String text, String cause) {
    Definition definition = Definition.of(Model.parse(BASE));
    assertThatThrownBy(() -> definition.measure(text, Map.of("R0", () -> Variable.local(0))))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(cause);
  }
}
