package lagwise.models.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import lagwise.models.Model;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import lagwise.solver.Vectors;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A member's result depends on nothing but its own inputs. */
class SameBitsTest {
  private static final Map<String, String> MODELS =
      Map.of(
          "functions",
          "y' = 2*y(t - tau)/(1 + abs(y(t - tau))^9.65) - exp(-a*x)*y; x' = sin(t*y) + log(1 + y^2) - x*erfc(y - 1);"
              + " history y = 1 + cos(t)/2",
          "failures",
          "y' = a*y^2/4 - y(t - tau + 0.1); x' = sqrt(2 - y); init y = 1",
          "events",
          "param r = 1; g = r*x; y' = g(t - tau) - y*if(mod(t, 3) < a, 1, 0.2); x' = 1 - max(y, x/2);"
              + " when y > a: r = r/2, y = 0; at tau every 2: x = x + 1, tau = tau*0.9;"
              + " when x > 3: stop; output lagged = x(t - 1)",
          "varying",
          "y' = -y(t - tau*y^2/(1 + y^2))*a + (sin(3*t) > 0.9); x' = y(t/2); init y = 1");
  private static final List<String> VARIED = List.of("a", "tau");
  private static final List<String> MEASURES =
      List.of("max(y)", "argmin(y, 1..4)", "integral(x*y)", "y(2.5)", "first(x > 0.5)");
  private static final Times TIMES = Times.every(0, 6, 0.37);

  @ParameterizedTest
  @CsvSource({
    "functions,dp5,0",
    "functions,rk4,0.11",
    "functions,dop853,0",
    "failures,dp5,0",
    "failures,rk4,0.11",
    "events,dp5,0",
    "events,rk4,0.11",
    "events,stiff,0",
    "varying,dp5,0",
    "varying,bs3,0.11"
  })
  void threadsPathOrderCompanyAndOutputsChangeNothing(String name, String method, double step) {
    Model model = Model.parse("param a = 1, tau = 1\n" + MODELS.get(name));
    SolverSettings base = SolverSettings.defaults().withMethod(Method.named(method)).withRtol(1e-4);
    SolverSettings plain =
        (step > 0 ? base.withStep(step) : base).withVectors(Vectors.OFF).withThreads(1);
    List<double[]> rows = rows(600);
    List<Runs.Result> expected = run(model, TIMES, plain, rows);
    assertThat(expected.stream().filter(one -> !one.outcome().status().isFailure()))
        .hasSizeGreaterThan(100);

    assertSame(run(model, TIMES, plain.withThreads(3), rows), expected);
    List<double[]> some = new ArrayList<>(rows.subList(0, 70));
    Collections.reverse(some);
    List<Runs.Result> reversed = run(model, TIMES, plain.withVectors(Vectors.ON), some);
    Collections.reverse(reversed);
    assertSame(reversed, expected.subList(0, 70));
    for (int member = 0; member < 40; member++) {
      Runs.Result whole = expected.get(member);
      Runs.Result alone =
          run(model, Times.at(0, 6, 6), plain, rows.subList(member, member + 1)).get(0);
      assertThat(alone.outcome()).isEqualTo(whole.outcome());
      assertThat(alone.measures()).isEqualTo(whole.measures());
      assertThat(whole.series()).endsWith(alone.series().toArray(new Double[0]));
    }
  }

  private static List<Runs.Result> run(
      Model model, Times times, SolverSettings settings, List<double[]> rows) {
    return Runs.members(model, times, settings, MEASURES, VARIED, rows.toArray(new double[0][]));
  }

  private static void assertSame(List<Runs.Result> actual, List<Runs.Result> expected) {
    assertThat(actual).zipSatisfy(expected, (one, other) -> assertThat(one).isEqualTo(other));
  }

  /** Delays of zero, far below the step, near it and far above it. */
  private static List<double[]> rows(int count) {
    SplittableRandom random = new SplittableRandom(3);
    List<double[]> rows = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      double tau = i % 7 == 0 ? 0 : i % 7 == 1 ? 1e-3 * random.nextDouble() : random.nextDouble(2);
      rows.add(new double[] {random.nextDouble(0.1, 3), tau});
    }
    return rows;
  }
}
