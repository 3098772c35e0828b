package lagwise.analysis.sensitivity;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Map;
import lagwise.analysis.Ensemble;
import lagwise.diagnostics.Code;
import lagwise.models.Model;
import lagwise.solver.Times;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LocalTest {
  private static final String LINEAR = "param k = 1, tau = 1\ny' = -k*y(t - tau)\ninit y = 1\n";

  private static Indices<Index.Local> local(
      Model model, double until, String measure, String... inputs) {
    return Sensitivity.of(Ensemble.of(model).times(Times.span(0, until)).measure("f", measure))
        .local(inputs);
  }

  private static void assertRight(Index.Local row, double derivative) {
    assertThat(row.derivative())
        .as("%s", row)
        .isCloseTo(derivative, within(1e-6 * Math.abs(derivative) + 1e-9));
    assertThat(row.isConfirmed()).as("%s", row).isTrue();
  }

  @Test
  void byADelayARateAndAnInitialValue() {
    // y = 1 - k t + k^2 (t - tau)^2 / 2 from tau to 2 tau, and the equation is linear.
    var indices = local(Model.parse(LINEAR), 2, "y(1.5)", "tau", "k", "y");
    assertRight(indices.get("f", "tau"), -0.5);
    assertRight(indices.get("f", "k"), -1.25);
    assertRight(indices.get("f", "y_init"), -0.375);
    assertThat(indices.get("f", "tau").elasticity()).isCloseTo(4.0 / 3, within(1e-6));
    assertThat(indices.warnings()).isEmpty();
  }

  @Test
  void overTimeTakesANamedExpressionToo() {
    Ensemble solve = Ensemble.of(Model.parse(LINEAR + "twice = 2*y")).times(Times.at(0, 1, 0.5));
    var rows = Sensitivity.of(solve).overTime("twice", "y").local("k").rows();
    assertThat(rows).hasSize(2);
    assertRight(rows.get(0), -0.5);
    assertRight(rows.get(1), -1);
  }

  @Test
  void overTimeAcrossTheBreakpoints() {
    var indices =
        Sensitivity.of(Ensemble.of(Model.parse(LINEAR)).times(Times.every(0, 2, 0.25)))
            .local("tau");
    for (Index.Local row : indices.rows()) {
      assertRight(row, -Math.max(0, row.quantity().time().orElseThrow() - 1));
    }
  }

  @Test
  void aJumpInTheHistoryMakesTheDerivativeJump() {
    Ensemble ensemble =
        Ensemble.of(Model.parse(LINEAR + "history y = 0"))
            .times(Times.at(0, 2, 0.5, 0.9999, 1, 1.0001, 1.5));
    var indices = Sensitivity.of(ensemble).local("tau");
    assertRight(indices.get("y", 0.5, "tau"), 0);
    assertRight(indices.get("y", 0.9999, "tau"), 0);
    assertRight(indices.get("y", 1.0001, "tau"), 1);
    assertRight(indices.get("y", 1.5, "tau"), 1);
    assertThat(indices.get("y", 1, "tau").isConfirmed()).isFalse();
    assertThat(indices.warnings()).singleElement().asString().contains("y(1) has different slopes");
  }

  @Test
  void atADelayOfZeroFromOneSide() {
    // To first order y' = -(1 + tau) y, after a start that adds no term of that order.
    assertRight(
        local(Model.parse(LINEAR).with("tau", 0), 2, "y(2)", "tau").get("f", "tau"),
        -2 * Math.exp(-2));
  }

  @ParameterizedTest
  @CsvSource({"1e-9, 1", "1e-9, 1e9", "0, 1", "0, 1e4", "1e6, 1e-6"})
  @Tag("slow")
  void atAnyScaleOfTheInput(double a, double unit) {
    Model model =
        Model.parse("param a = 0, unit = 1\ny' = -a*unit*y\ninit y = 1")
            .with("a", a)
            .with("unit", unit);
    assertRight(local(model, 1, "final(y)", "a").get("f", "a"), -unit * Math.exp(-a * unit));
  }

  @Test
  void ofPeaksAndCrossingTimes() {
    Model model = Model.parse("param k = 2\nx' = -k*x\ny' = x - k*y\ninit x = 1");
    assertRight(local(model, 3, "max(y)").get("f", "k"), -1 / (4 * Math.E));
    // A peak's time is known less sharply than its height, so this one is right but not confirmed.
    Index.Local time = local(model, 3, "argmax(y)").get("f", "k");
    assertThat(time.derivative()).isCloseTo(-0.25, within(Math.min(0.25e-6, time.error())));
    assertRight(local(model, 3, "first(x < 0.5)").get("f", "k"), -Math.log(2) / 4);
  }

  @Test
  void theErrorOfANoisyMeasureIsNotUnderstated() {
    // y peaks at t = 1/k, and k is offset so that the input is 0, where the steps start tiny.
    Model model =
        Model.parse("param a = 0\nk = 0.02 + a/5000\nx' = -k*x\ny' = x - k*y\ninit x = 1");
    Index.Local row = local(model, 100, "argmax(y)").get("f", "a");
    assertThat(row.derivative()).isCloseTo(-0.5, within(row.error()));
    assertThat(row.error()).isLessThan(1e-4);
  }

  @Test
  @Tag("slow")
  void ofR0ThroughAParameterThatFollowsAnother() {
    var indices = local(Model.builtIn("seiqrd"), 1, "R0", "beta", "T");
    assertThat(indices.get("f", "beta").elasticity()).isCloseTo(1, within(1e-6));
    assertRight(indices.get("f", "T"), -0.00425 * 1.481662 / 0.84);
  }

  @Test
  void aJumpHasNoDerivative() {
    var jump = local(Cases.STILL, 1, "floor(a)", "a");
    assertThat(jump.get("f", "a").derivative()).isNaN();
    assertThat(jump.warnings()).singleElement().asString().contains("jumps as a changes");
    assertThat(jump.diagnostics().get(0).code()).isEqualTo(Code.NOT_DIFFERENTIABLE);
    assertThat(jump.diagnostics().get(0).values()).isEqualTo(Map.of("quantity", "f", "input", "a"));
  }

  @Test
  @Tag("slow")
  void aDerivativeOfAChaoticSolutionIsNotConfirmed() {
    Model chaos =
        Model.parse(
            "param tau = 30\nx' = 0.2*x(t - tau)/(1 + x(t - tau)^10) - 0.1*x\ninit x = 1.2");
    assertThat(local(chaos, 4000, "final(x)").warnings()).isNotEmpty();
  }
}
