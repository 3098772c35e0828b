package lagwise.validation.internal.checks;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import lagwise.analysis.Ensemble;
import lagwise.analysis.Member;
import lagwise.diagnostics.Message;
import lagwise.models.Model;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import lagwise.solver.Vectors;
import lagwise.validation.Check;

/** Checks the moments of equations with noise, and the weak and strong orders of their method. */
public final class NoiseSuite {
  private static final String LANGEVIN =
      "param a = 0, b = 1; noise W; X' = -(a*X + b*X(t - 1)) + W; init X = 1";
  private static final String GEOMETRIC =
      "param a = -1, b = 0, c = 0, d = 0; noise W;"
          + "X' = a*X + b*X(t - 1) + (c*X + d*X(t - 1))*W; init X = 1";
  private static final String VARIANT = "heun";

  /** A sample's mean may be this many standard errors from the exact one. */
  private static final double STANDARD_ERRORS = 4;

  private static final int PATHS = 20_000;

  /** A time by which each Langevin equation here has reached its stationary distribution. */
  private static final double STATIONARY_TIME = 40;

  private NoiseSuite() {}

  /**
   * Returns work that may run on any thread. The numbers without a closed form here come from the
   * method of steps for the means, and from renewal equations for the second moments.
   */
  public static List<Supplier<List<Check>>> tasks() {
    return List.of(
        () -> langevin(0, 1, 19.0 / 120, 1.63278218695),
        () -> langevin(2, 1, -0.00266983913, 0.26251977200),
        () -> langevin(1, 2, -0.19761005182, 1.00036169186),
        () -> geometric(0.5, 0.4, 0.3, 0.50160736220, 0.19511812832, 0.42176506774, 0.12070006789),
        () -> geometric(0, 0, 1, Math.exp(-2), Math.exp(-5), 0.36065928187, 0.09647006716),
        () -> orders("langevin", Model.parse(LANGEVIN).with("a", 2), 2, 1),
        () -> orders("geometric", Model.parse(GEOMETRIC).with("d", 1), 1, 0.5),
        () -> List.of(strongOrderOfExactPaths()));
  }

  private static List<Check> langevin(double a, double b, double mean, double variance) {
    String problem = Message.of("langevin a={} b={}", a, b).toString();
    Model model = Model.parse(LANGEVIN).with("a", a).with("b", b);
    // The stationary variance, in which the frequency w is imaginary if a exceeds b.
    double w = Math.sqrt(Math.abs(b * b - a * a));
    double stationary =
        (1 + b * (b > a ? Math.sin(w) : Math.sinh(w)) / w)
            / (2 * (a + b * (b > a ? Math.cos(w) : Math.cosh(w))));
    double[][] x =
        values(paths(model, 0.05, PATHS / 2, 5, STATIONARY_TIME - 1, STATIONARY_TIME), "X");
    return List.of(
        moment(problem, "mean at 5", x, at -> at[0], mean),
        moment(problem, "variance at 5", x, at -> (at[0] - mean) * (at[0] - mean), variance),
        moment(problem, "stationary variance", x, at -> at[2] * at[2], stationary),
        moment(problem, "covariance at lag 1", x, at -> at[1] * at[2], (0.5 - a * stationary) / b));
  }

  private static List<Check> geometric(double b, double c, double d, double... exact) {
    Model model = Model.parse(GEOMETRIC).with("b", b).with("c", c).with("d", d);
    String problem = Message.of("geometric b={} c={} d={}", b, c, d).toString();
    double[][] x = values(paths(model, 0.01, PATHS, 2, 5), "X");
    return List.of(
        moment(problem, "mean at 2", x, at -> at[0], exact[0]),
        moment(problem, "mean at 5", x, at -> at[1], exact[1]),
        moment(problem, "mean square at 2", x, at -> at[0] * at[0], exact[2]),
        moment(problem, "mean square at 5", x, at -> at[1] * at[1], exact[3]));
  }

  private static Check moment(
      String problem, String name, double[][] x, ToDoubleFunction<double[]> term, double exact) {
    double[] terms = Arrays.stream(x).mapToDouble(term).toArray();
    double mean = mean(terms.length, i -> terms[i]);
    double variance = mean(terms.length, i -> (terms[i] - mean) * (terms[i] - mean));
    double margin = STANDARD_ERRORS * Math.sqrt(variance / terms.length);
    String note = "four standard errors of " + terms.length + " paths";
    return Checks.within(problem, name, VARIANT, mean, exact - margin, exact + margin, note);
  }

  /**
   * Estimates each order as log2 of the ratio of successive differences, from solves at steps h,
   * h/2 and h/4 along the same Brownian paths.
   */
  private static List<Check> orders(String problem, Model model, double weak, double strong) {
    Ensemble coarse = paths(model, 0.125, 4 * PATHS, 2);
    Ensemble middle = coarse.settings(coarse.settings().withHalvedStep());
    double[] x = finalValues(coarse, "X");
    double[] y = finalValues(middle, "X");
    double[] z = finalValues(middle.settings(middle.settings().withHalvedStep()), "X");
    double weakRatio =
        mean(x.length, i -> x[i] * x[i] - y[i] * y[i])
            / mean(x.length, i -> y[i] * y[i] - z[i] * z[i]);
    double strongRatio = rmsDifference(x, y) / rmsDifference(y, z);
    return List.of(
        order(problem, "weak order", weak, 0.3, weakRatio, "the mean square at 2"),
        order(problem, "strong order", strong, 0.15, strongRatio, "X at 2"));
  }

  /** Without its delay, geometric Brownian motion is a known function of the Wiener process. */
  private static Check strongOrderOfExactPaths() {
    Model model =
        Model.parse("noise W; X' = X*W/2; B' = W; init X = 1")
            .withOutput("exact", "exp(B/2 - t/8)");
    Ensemble coarse = paths(model, 1.0 / 32, PATHS, 1);
    Ensemble fine = coarse.settings(coarse.settings().withHalvedStep());
    double[] exact = finalValues(coarse, "exact");
    double ratio =
        rmsDifference(finalValues(coarse, "X"), exact)
            / rmsDifference(finalValues(fine, "X"), exact);
    return order(
        "geometric without delay", "strong order", 0.5, 0.15, ratio, "against exact paths");
  }

  private static Check order(
      String problem, String quantity, double expected, double margin, double ratio, String note) {
    double order = Math.log(ratio) / Math.log(2);
    return Checks.within(
        problem, quantity, VARIANT, order, expected - margin, expected + margin, note);
  }

  private static Ensemble paths(Model model, double step, int paths, double... times) {
    return Ensemble.of(model)
        .times(Times.at(0, times[times.length - 1], times))
        .settings(SolverSettings.defaults().withStep(step).withThreads(1).withVectors(Vectors.OFF))
        .members(paths);
  }

  /** Returns a column's values, by path and then by time. */
  private static double[][] values(Ensemble paths, String column) {
    int index = paths.seriesNames().indexOf(column);
    int times = paths.times().count();
    Function<Member, double[]> series =
        member -> IntStream.range(0, times).mapToDouble(at -> member.value(at, index)).toArray();
    List<double[]> values = new ArrayList<>();
    var unused = paths.forEach(member -> values.add(series.apply(member)));
    return values.toArray(double[][]::new);
  }

  private static double[] finalValues(Ensemble paths, String column) {
    return Arrays.stream(values(paths, column)).mapToDouble(at -> at[0]).toArray();
  }

  private static double rmsDifference(double[] a, double[] b) {
    return Math.sqrt(mean(a.length, i -> (a[i] - b[i]) * (a[i] - b[i])));
  }

  private static double mean(int count, IntToDoubleFunction term) {
    return IntStream.range(0, count).mapToDouble(term).average().orElseThrow();
  }
}
