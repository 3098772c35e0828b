package lagwise.analysis.chaos;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import lagwise.analysis.Levels;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.models.Model;
import lagwise.solver.BadInputException;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;
import lagwise.solver.Vectors;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class LyapunovTest {
  private static Lyapunov of(String text) {
    return Lyapunov.of(Model.parse(text));
  }

  private static double[] values(Exponents found) {
    return found.points().get(0).exponents().stream().mapToDouble(Exponent::value).toArray();
  }

  @Test
  void lorenzExponentsAddUpToTheDivergence() {
    Exponents found =
        of("x' = 10*(y - x)\ny' = x*(28 - z) - y\nz' = x*y - 8/3*z\ninit x = 1").run(50, 1050);
    double[] all = values(found);
    assertThat(all[0] + all[1] + all[2]).isCloseTo(-41.0 / 3, within(1e-4));
    // Sprott, Chaos and Time-Series Analysis (2003).
    assertThat(all).containsExactly(new double[] {0.9056, 0, -14.5723}, within(0.03));
    assertThat(found.points().get(0).dimension().orElseThrow()).isCloseTo(2.062, within(0.003));
    assertThat(found.points().get(0).exponents().get(0).standardError()).isBetween(1e-3, 2e-2);
    assertThat(found.warnings()).isEmpty();
  }

  @Property(tries = 5, seed = "1")
  @net.jqwik.api.Tag("slow")
  void aRealRootIsTheLeadingExponent(
      @ForAll @DoubleRange(min = -1, max = 1) double root,
      @ForAll @DoubleRange(min = 0.2, max = 2) double tau) {
    Model model = Model.parse("param a = 0, tau = 1\nx' = a*x + x(t - tau)\ninit x = 0");
    Lyapunov lyapunov = Lyapunov.of(model.with("a", root - Math.exp(-root * tau)).with("tau", tau));
    assertThat(values(lyapunov.count(1).run(200, 240))[0]).isCloseTo(root, within(1e-5));
  }

  @Test
  void aCycleHasItsFloquetExponentByEveryMethod() {
    // Hutchinson's cycle at r = 2, whose period and multiplier are from Fourier collocation.
    double period = 4.40274365135;
    double[] exact = {0, Math.log(0.08876889082) / period};
    Lyapunov cycle = of("y' = 2*y*(1 - y(t - 1))\ninit y = 0.5").count(2);
    SolverSettings usual = SolverSettings.defaults();
    for (SolverSettings settings :
        List.of(
            usual,
            usual.withMethod(Method.DOP853),
            usual.withMethod(Method.STIFF),
            usual.withMethod(Method.RK4).withStep(0.02))) {
      Exponents found = cycle.settings(settings).run(100, 100 + 21 * period);
      assertThat(values(found)).containsExactly(exact, within(2e-5));
      assertThat(found.points().get(0).dimension()).hasValue(1);
    }
  }

  @Test
  void aCycleIsNotTakenForChaosWhenItsPeriodDividesTheBlocks() {
    Lyapunov cycle = of("y' = 2*y*(1 - y(t - 1))\ninit y = 0.5").count(1);
    Exponents found = cycle.run(100, 100 + 100.1 * 4.40274365135);
    assertThat(found.points().get(0).exponents().get(0).valueOrZero()).isZero();
    assertThat(found.warnings()).isEmpty();
  }

  @Test
  void aCycleKeepsItsZeroExponentWhenTheDelayDependsOnTheState() {
    String model = "maxdelay 2\ny' = -2*y(t - 1 - tanh(y)/2) - y^3\ninit y = 0.5";
    assertThat(values(of(model).count(1).run(50, 550))[0]).isCloseTo(0, within(2e-3));
  }

  @Test
  @Tag("slow")
  void aDistributedDelayHasTheRootsOfItsTransform() {
    double[] pair =
        values(of("delay s ~ gamma(3, 2/3)\ny' = -0.1*y - y(t - s)").count(2).run(150, 250));
    assertThat((pair[0] + pair[1]) / 2).isCloseTo(-0.102584335372, within(1e-5));
  }

  @Test
  void timedEventsActOnTheTangents() {
    Exponents found = of("x' = -x\nat 0.25 every 1: x = 2*x + 1").run(10, 30);
    assertThat(values(found)[0]).isCloseTo(Math.log(2) - 1, within(1e-5));
  }

  @Test
  @Tag("slow")
  void aSweepHasTheSameBitsOnAnyThreadsAndLanes() {
    Lyapunov one = Lyapunov.of(Model.builtIn("mackey-glass")).count(2);
    Lyapunov sweep = one.vary("tau", Levels.grid(10, 29.5, 0.5));
    SolverSettings usual = SolverSettings.defaults();
    List<Exponents.Point> plain =
        sweep.settings(usual.withThreads(1).withVectors(Vectors.OFF)).run(50, 250).points();
    assertThat(sweep.settings(usual.withThreads(2).withVectors(Vectors.ON)).run(50, 250).points())
        .isEqualTo(plain);
    assertThat(one.vary("tau", Levels.of(29.5)).run(50, 250).points())
        .containsExactly(plain.get(39));
  }

  @Test
  void warnsOfMissingDriftingAndUnresolvedExponents() {
    Exponents found =
        of("param tau = 1, b = 0\nx' = b*x^2 - x(t - tau)\ninit x = 2")
            .count(2)
            .vary("tau", Levels.of(0))
            .vary("b", Levels.of(0, 1))
            .run(10, 30);
    assertThat(values(found)[0]).isCloseTo(-1, within(1e-5));
    assertThat(values(found)[1]).isNaN();
    assertThat(found.points().get(1).status()).isEqualTo(Status.DIVERGED);
    assertThat(found.warnings()).anyMatch(text -> text.contains("minus infinity"));
    assertThat(found.diagnostics())
        .filteredOn(warning -> warning.code() == Code.EXPONENT_MISSING)
        .extracting(Diagnostic::values)
        .containsExactly(Map.of("count", 1, "points", 2, "first", "tau = 0, b = 0"));
    assertThat(of("x' = if(t < 20, -1, -2)*x").run(10, 30).warnings())
        .anyMatch(text -> text.contains("may not have settled"));
    assertThat(of("y' = -y\nz' = y(t - 50) - z").count(1).run(100, 200).warnings())
        .anyMatch(text -> text.contains("may be wrong"))
        .anyMatch(text -> text.contains("fewer than 50 delays"));
  }

  @Test
  void refusesByName() {
    Map.of(
            "noise W\nx' = -x + W", "noise",
            "x' = -x + x'(t - 1)/2", "neutral",
            "x' = -x\nwhen x > 1: x = 0", "waits for a condition",
            "x' = -x\nat 5: stop", "stops the run",
            "param a = 1\nx' = -a*x\nat 5: a = x", "from a state",
            "x' = -sign(x(t - 1))", "switches on a state",
            "x' = -x(t/2)", "maxdelay",
            "x' = -x(t - 20)", "outlast the longest delay")
        .forEach(
            (model, why) ->
                assertThatThrownBy(() -> of(model).run(10, 30))
                    .isInstanceOf(BadInputException.class)
                    .hasMessageContaining(why));
    assertThatThrownBy(() -> of("x' = -x").count(2)).hasMessageContaining("only 1");
  }

  @Test
  void aRunThatReachesItsLimitOnStepsKeepsItsExponents() {
    Lyapunov lyapunov = Lyapunov.of(Model.parse("x' = (sin(t) - 0.25)*x"));
    SolverSettings limited = SolverSettings.defaults().withMaxStep(0.1).withMaxSteps(15_000);
    Exponents found = lyapunov.settings(limited).run(100, 2000);
    assertThat(found.points().get(0).status()).isEqualTo(Status.TOO_MANY_STEPS);
    assertThat(found.points().get(0).exponents().get(0).value()).isCloseTo(-0.25, within(2e-3));
    assertThat(found.warnings()).anyMatch(text -> text.contains("ended the run early"));
  }

  /** The velocity is 5,000 times the displacement, and the exponents are half the trace. */
  @Test
  void theUnitsOfTheStatesDoNotInflateTheError() {
    Model oscillator = Model.parse("x' = v\nv' = 20*v - 25e6*x");
    Exponent found =
        Lyapunov.of(oscillator).count(1).run(0.02, 0.2).points().get(0).exponents().get(0);
    assertThat(found.standardError()).isLessThan(5);
    assertThat(found.value()).isCloseTo(10, within(2 * found.standardError()));
  }
}
