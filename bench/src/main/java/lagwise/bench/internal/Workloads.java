package lagwise.bench.internal;

import java.util.ArrayList;
import java.util.List;
import lagwise.bench.internal.Workload.Inputs;
import lagwise.models.Model;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;

/** The standard workloads, each on one thread. */
public final class Workloads {
  /** The members of the headline workload that have reference values. */
  public static final int REFERENCE_MEMBERS = 256;

  private static final SolverSettings ADAPTIVE = SolverSettings.defaults().withThreads(1);
  private static final SolverSettings FIXED = ADAPTIVE.withMethod(Method.RK4).withStep(0.001);
  private static final List<String> HEADLINE_INPUTS = List.of("beta", "p", "tau", "kappa");
  private static final Times HEADLINE_TIMES = Times.at(0, 365, 30, 60, 90, 180, 365);
  private static final double[] ROOTS = {Math.sqrt(2), Math.sqrt(3), Math.sqrt(5), Math.sqrt(7)};
  private static final int AGE_GROUPS = 16;
  static final int NETWORK_NODES = 50;

  /** The number of Langevin paths that gives their variance a standard error of 0.0037. */
  public static final int LANGEVIN_PATHS = 10_000;

  private Workloads() {}

  /** SEIQRD for a year, every member with its own two delays. */
  public static Workload headline() {
    Inputs members = kronecker(0.6, 1.2, 0.1, 0.4, 1, 6, 7, 21);
    return new Workload(
        Model.builtIn("seiqrd"), HEADLINE_INPUTS, members, HEADLINE_TIMES, ADAPTIVE);
  }

  /** The headline by the best method for the error that the yardstick has at rtol 1e-9. */
  public static Workload tight() {
    return headline().with(ADAPTIVE.withMethod(Method.DOP853).withRtol(2e-9).withAtol(2e-12));
  }

  /** Returns the headline's results, from {@code yardstick 256 1e-13 1e-16 print}. */
  public static double[] headlineReference() {
    return ExternalPrograms.reference("headline-reference.csv");
  }

  /** The headline with a lockdown when the infectious pass 5%, perhaps lifted again below 3%. */
  public static Workload withLockdown(Workload headline, boolean lifted) {
    String text =
        headline.model().text().replace("infection = beta*S*I", "infection = contact*beta*S*I")
            + "param contact = 1\nwhen I > 0.05: contact = 0.7\n"
            + (lifted ? "when I < 0.03: contact = 1\n" : "");
    return headline.with(Model.parse(text));
  }

  /** The headline with one member in a hundred blowing up, near day 90. */
  public static Workload withBlowUps(Workload headline) {
    double[] runaway = {0.96, 0.84, 9.5, 15.2};
    Inputs members =
        (member, target, offset) -> {
          headline.member().fill(member, target, offset);
          System.arraycopy(runaway, 0, target, offset, member % 100 == 99 ? runaway.length : 0);
        };
    return headline.with(members);
  }

  /** The headline with tau from 0 to 0.2, far below the step. */
  public static Workload withShortDelays(Workload headline) {
    return headline.with(kronecker(0.6, 1.2, 0.1, 0.4, 0, 0.2, 7, 21));
  }

  /** Nagy and Hegedűs's delayed logistic sweep. Its first three members have known results. */
  public static Workload logistic() {
    Inputs sweep = kronecker(0, 4);
    Inputs members =
        (member, target, offset) -> {
          sweep.fill(member, target, offset);
          target[offset] = member < 3 ? 1 << member : target[offset];
        };
    Model model = Model.parse("param p = 1; x' = x*(p - x(t - 1)); history x = 1.5 - cos(t)");
    return new Workload(model, List.of("p"), members, Times.at(0, 10, 10), FIXED);
  }

  /** Returns x(10) for p = 1, 2 and 4, by Gauss collocation of order 16 in 80-bit arithmetic. */
  public static double[] logisticReference() {
    return new double[] {0.97883430637277, 3.50268840098777, 0.000609933428041132};
  }

  /** Nagy and Hegedűs's delayed Lorenz sweep. */
  public static Workload lorenz() {
    Model model =
        Model.parse(
            """
            param p = 28
            x' = 10*(y(t - 13/28) - x)
            y' = p*x - y - x*z
            z' = x*y - 8/3*z
            init x = -8, z = -8
            history y = -8 + sin(2*pi*t)
            """);
    return new Workload(model, List.of("p"), kronecker(0, 50), Times.at(0, 10, 10), FIXED);
  }

  /** Mackey-Glass, whose exponent of 9.65 needs {@code pow}, with the delay varied. */
  public static Workload mackeyGlass() {
    Model model =
        Model.parse(
            "param tau = 17; y' = 0.2*y(t - tau)/(1 + y(t - tau)^9.65) - 0.1*y; init y = 1.2");
    return new Workload(
        model, List.of("tau"), kronecker(10, 20), Times.at(0, 300, 100, 200, 300), ADAPTIVE);
  }

  /** A stiff equation whose stiff delayed term makes a boundary layer after each integer time. */
  public static Workload stiffLayers() {
    Model model =
        Model.parse(
            """
            param L = 1e4, k = -0.9
            y' = -L*(y - sin(t)) + k*L*(y(t - 1) - sin(t - 1)) + cos(t)
            history y = 1 + sin(t)
            """);
    Times times = Times.at(0, 10, 1.0002, 5.0006, 9.5, 10);
    return new Workload(model, List.of("L", "k"), kronecker(5e3, 2e4, -0.9, -0.5), times, ADAPTIVE);
  }

  /** Returns the results of {@link #stiffLayers}, from their closed form. */
  public static double[] stiffLayersReference() {
    return ExternalPrograms.reference("layers-reference.csv");
  }

  /** Kuang and Feldstein's food-limited population, which is neutral. */
  public static Workload neutral() {
    Model model =
        Model.parse(
            "param r = 1.8, tau = 1; y' = r*y*(1 - y(t - tau) - 0.2*y'(t - tau)); history y = 2 + t");
    Times times = Times.at(0, 40, 10, 20, 40);
    return new Workload(model, List.of("r", "tau"), kronecker(1.5, 1.9, 0.8, 1), times, ADAPTIVE);
  }

  /** The delayed Langevin equation, for long enough to become stationary. */
  public static Workload langevin() {
    Model model =
        Model.parse("param a = 2, b = 1; noise W; X' = -(a*X + b*X(t - 1)) + W; init X = 1");
    return new Workload(
        model, List.of(), kronecker(), Times.at(0, 50, 50), ADAPTIVE.withStep(0.01));
  }

  /** Returns the stationary variance of {@link #langevin}, from the closed form. */
  public static double langevinVariance() {
    double w = Math.sqrt(3);
    return (1 + Math.sinh(w) / w) / (2 * (2 + Math.cosh(w)));
  }

  /** An epidemic with a distributed incubation time, whose shape parameter varies over a range. */
  public static Workload distributed(String distribution, double minShape, double maxShape) {
    return incubating("delay s ~ " + distribution + "; ill = new(t - s)", minShape, maxShape);
  }

  /** That epidemic with an Erlang distribution, written out by the linear chain trick. */
  public static Workload chainByHand(int shape) {
    String chain =
        """
        index i = 1..%s; index j = 2..%<s
        E[1]' = shape/5*(new - E[1])
        E[j]' = shape/5*(E[j - 1] - E[j])
        ill = E[%<s]
        init E[i] = beta*0.999*0.001
        """
            .formatted(shape);
    return incubating(chain, shape, shape);
  }

  private static Workload incubating(String incubation, double minShape, double maxShape) {
    Model model =
        Model.parse(
            """
            param beta = 0.5, shape = %s
            new = beta*S*I
            S' = -new
            I' = ill - 0.2*I
            init S = 0.999, I = 0.001
            """
                    .formatted(maxShape)
                + incubation);
    Inputs members = kronecker(0.4, 0.6, minShape, maxShape);
    return new Workload(
        model, List.of("beta", "shape"), members, Times.at(0, 60, 30, 60), ADAPTIVE);
  }

  /** The same as {@link #ageGroups}, written with arrays. */
  public static Workload ageArrays() {

    Model model =
        Model.parse(
            """
            param beta = 0.5, tau = 4, wane = 60
            index a, b = 0..15
            new[a] = beta*S[a]*sum(b, (0.1 + 0.01*a + 1/(1 + abs(a - b)))/6*I[b])
            S[a]' = 0.005*R[a](t - wane) - new[a]
            E[a]' = new[a] - 0.2*E[a]
            I[a]' = 0.2*E[a] - 0.15*I[a] - 0.03*I[a](t - tau)
            R[a]' = 0.15*I[a] + 0.03*I[a](t - tau) - 0.005*R[a](t - wane)
            init S[a] = 0.999, I[a] = 0.001
            """);
    return ageGroups().with(model);
  }

  /** A network in which every link has its own delay, with Heun's method and the gain varied. */
  public static Workload network() {
    Inputs gains = (member, target, offset) -> target[offset] = -4 + member % 1000 / 1000.0;
    return new Workload(
        Model.parse(network(NETWORK_NODES)),
        List.of("gain"),
        gains,
        Times.at(0, 10, 10),
        ADAPTIVE.withMethod(Method.HEUN).withStep(0.01));
  }

  /** Returns the first node's final value in the first member of that, from {@code network.c}. */
  public static double[] networkReference() {
    return new double[] {0.0035529114};
  }

  static String network(int nodes) {
    return """
    n = %s
    index i, j = 1..n
    param gain = -4
    param d[i, j] = 0.02 + 0.98*mod(i*sqrt(2) + j^2*sqrt(3), 1), w[i, j] = 1 + sin(i + 2*j)
    drive[i] = gain*sum(j, w[i, j]*u[j](t - d[i, j]))/n
    u[i]' = -u[i] + drive[i]/sqrt(1 + drive[i]^2)
    init u[i] = i/n
    time 0..10
    """
        .formatted(nodes);
  }

  /** SEIR in 16 age groups with a full contact matrix: 64 states and two delays. */
  public static Workload ageGroups() {
    StringBuilder text = new StringBuilder("param beta = 0.5, tau = 4, wane = 60\n");
    for (int group = 0; group < AGE_GROUPS; group++) {
      List<String> contacts = new ArrayList<>();
      for (int other = 0; other < AGE_GROUPS; other++) {
        contacts.add((0.1 + 0.01 * group + 1.0 / (1 + Math.abs(group - other))) / 6 + "*I" + other);
      }
      text.append(
          """
          new# = beta*S#*(CONTACTS)
          S#' = 0.005*R#(t - wane) - new#
          E#' = new# - 0.2*E#
          I#' = 0.2*E# - 0.15*I# - 0.03*I#(t - tau)
          R#' = 0.15*I# + 0.03*I#(t - tau) - 0.005*R#(t - wane)
          init S# = 0.999, I# = 0.001
          """
              .replace("CONTACTS", String.join(" + ", contacts))
              .replace("#", Integer.toString(group)));
    }
    Model model = Model.parse(text.toString());
    Inputs members = kronecker(0.3, 0.7, 3, 6, 40, 80);
    return new Workload(model, List.of("beta", "tau", "wane"), members, HEADLINE_TIMES, ADAPTIVE);
  }

  /**
   * Samples ranges, given as low and high in turn, by the Kronecker sequence frac(n sqrt(p)), with
   * one prime p for each input.
   */
  private static Inputs kronecker(double... bounds) {
    return (member, target, offset) -> {
      for (int i = 0; 2 * i < bounds.length; i++) {
        double multiple = (member + 1) * ROOTS[i];
        target[offset + i] =
            bounds[2 * i] + (bounds[2 * i + 1] - bounds[2 * i]) * (multiple - Math.floor(multiple));
      }
    };
  }
}
