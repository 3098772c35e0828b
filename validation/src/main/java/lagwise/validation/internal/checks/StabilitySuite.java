package lagwise.validation.internal.checks;

import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import lagwise.analysis.stability.Crossing;
import lagwise.analysis.stability.Crossings;
import lagwise.analysis.stability.Equilibrium;
import lagwise.analysis.stability.Reproduction;
import lagwise.analysis.stability.Root;
import lagwise.analysis.stability.Spectrum;
import lagwise.analysis.stability.Stability;
import lagwise.files.ModelFiles;
import lagwise.models.Model;
import lagwise.models.Solution;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import lagwise.validation.Check;
import org.hipparchus.complex.Complex;

/** Checks characteristic roots, critical values and R0, and that the solver agrees with them. */
public final class StabilitySuite implements Suite {
  private static final double TOLERANCE = 1e-9;

  /** Some references have eight digits. */
  private static final double L1_TOLERANCE = 3e-8;

  private static final double RATE_TOLERANCE = 0.01;
  private static final int LAMBERT_EQUATIONS = 40;

  @Override
  public List<Supplier<List<Check>>> tasks(Path folder) {
    List<Supplier<List<Check>>> tasks = new ArrayList<>();
    ReferenceRow.groups(folder, "roots.csv")
        .forEach(lines -> tasks.add(() -> List.of(roots(folder, lines))));
    ReferenceRow.groups(folder, "critical.csv")
        .forEach(lines -> tasks.add(() -> critical(folder, lines)));
    ReferenceRow.groups(folder, "r0.csv")
        .forEach(lines -> tasks.add(() -> List.of(reproduction(folder, lines.get(0)))));
    ReferenceRow.groups(folder, "growth.csv")
        .forEach(lines -> tasks.add(() -> List.of(growth(folder, lines.get(0)))));
    tasks.add(() -> List.of(lambert(ModelFiles.load(folder.resolve("hayes.dde")))));
    return tasks;
  }

  private static Check roots(Path folder, List<ReferenceRow> lines) {
    ReferenceRow first = lines.get(0);
    Spectrum spectrum = first.choose(first.model(folder)).roots(lines.size());
    int count = first.text("re").isEmpty() ? 0 : lines.size();
    double error = spectrum.verified() && spectrum.roots().size() == count ? 0 : Double.NaN;
    for (int i = 0; i < Math.min(count, spectrum.roots().size()); i++) {
      Root root = spectrum.roots().get(i);
      error =
          Math.max(
              error,
              Math.hypot(
                  root.re() - lines.get(i).number("re"), root.im() - lines.get(i).number("im")));
    }
    return Suite.within(
        first.title(),
        "error",
        "roots",
        error,
        0,
        first.number("tolerance"),
        String.join("; ", spectrum.warnings()));
  }

  private static List<Check> critical(Path folder, List<ReferenceRow> lines) {
    ReferenceRow first = lines.get(0);
    Crossings found =
        first
            .choose(first.model(folder))
            .critical(first.text("parameter"), first.number("from"), first.number("to"));
    // An l1 of zero decides nothing, which must be said.
    long undecided = lines.stream().filter(line -> line.text("l1").equals("0")).count();
    double error =
        found.warnings().size() == undecided && found.list().size() == lines.size()
            ? 0
            : Double.NaN;
    for (int i = 0; i < Math.min(lines.size(), found.list().size()); i++) {
      Crossing crossing = found.list().get(i);
      ReferenceRow line = lines.get(i);
      error = crossing.bifurcation().label().equals(line.text("kind")) ? error : Double.NaN;
      boolean isUndecided = crossing.direction() == Crossing.Direction.UNDECIDED;
      error = isUndecided == line.text("l1").equals("0") ? error : Double.NaN;
      error = Math.max(error, relative(crossing.value(), line.number("critical_value")));
      error = Math.max(error, relative(crossing.omega(), line.number("omega")));
    }
    String note = Double.isNaN(error) ? found.list() + " " + found.warnings() : "";
    List<Check> checks = new ArrayList<>();
    checks.add(Suite.within(first.title(), "error", "critical", error, 0, TOLERANCE, note));
    for (int i = 0; i < Math.min(lines.size(), found.list().size()); i++) {
      if (!List.of("", "0").contains(lines.get(i).text("l1"))) {
        double off = relative(found.list().get(i).l1(), lines.get(i).number("l1"));
        String variant = "l1 of crossing " + (i + 1);
        checks.add(Suite.within(first.title(), "error", variant, off, 0, L1_TOLERANCE, ""));
      }
    }
    return checks;
  }

  /** Compares to the digits that the reference prints. */
  private static Check reproduction(Path folder, ReferenceRow line) {
    Reproduction reproduction = Reproduction.of(line.model(folder));
    String parameter = line.text("parameter");
    double value =
        parameter.isEmpty()
            ? reproduction.value()
            : reproduction.indices().getOrDefault(parameter, Double.NaN);
    double lastDigit = new BigDecimal(line.text("value")).ulp().doubleValue();
    return Suite.within(
        line.title(),
        "error",
        parameter.isEmpty() ? "R0" : "index of R0",
        Math.abs(value - line.number("value")),
        0,
        0.6 * lastDigit,
        "");
  }

  /** Disturbs an equilibrium, and compares the simulated growth with the leading root's. */
  private static Check growth(Path folder, ReferenceRow line) {
    Model model = line.model(folder);
    Equilibrium equilibrium = line.choose(model).roots(1).equilibrium();
    for (String state : model.states()) {
      model = model.with(state, equilibrium.value(state));
    }
    String state = line.text("state");
    double rest = equilibrium.value(state);
    Root root = equilibrium.leadingRoot();
    // Whole periods apart, the leading mode differs by its growth alone.
    double from = line.number("from");
    double period = root.im() > 0 ? 2 * Math.PI / root.im() : from;
    double gap = period * Math.ceil(from / period);
    Solution solution =
        model
            .with(state, rest + line.number("push"))
            .solve(
                Times.at(
                    0,
                    from + gap + period / 4,
                    from,
                    from + period / 4,
                    from + gap,
                    from + gap + period / 4),
                SolverSettings.defaults().withRtol(1e-13).withAtol(1e-20));
    double[] x = solution.column(state);
    double rate =
        x.length < 4
            ? Double.NaN
            : Math.log(Math.hypot(x[2] - rest, x[3] - rest) / Math.hypot(x[0] - rest, x[1] - rest))
                / gap;
    double error =
        Math.signum(rate) == line.number("sign") ? relative(rate, root.re()) : Double.NaN;
    return Suite.within(line.title(), "error", "growth rate", error, 0, RATE_TOLERANCE, "");
  }

  /** Compares with a + W(b tau exp(-a tau)) / tau on the first branches of Lambert's W. */
  private static Check lambert(Model hayes) {
    Random random = new Random(0);
    double error = 0;
    for (int i = 0; i < LAMBERT_EQUATIONS; i++) {
      double a = random.nextDouble(-3, 3);
      double b = random.nextDouble(-5, 5);
      double tau = random.nextDouble(0.05, 4);
      Spectrum spectrum = Stability.of(hayes.with("a", a).with("b", b).with("tau", tau)).roots(5);
      List<Complex> exact = LambertW.upperValues(b * tau * Math.exp(-a * tau), 6);
      error = spectrum.verified() && spectrum.roots().size() == 5 ? error : Double.NaN;
      for (int k = 0; k < spectrum.roots().size(); k++) {
        Root root = spectrum.roots().get(k);
        error =
            Math.max(
                error,
                exact.get(k).divide(tau).add(a).subtract(new Complex(root.re(), root.im())).norm());
      }
    }
    return Suite.within("random scalar equations", "error", "roots", error, 0, TOLERANCE, "");
  }

  private static double relative(double value, double expected) {
    return Math.abs(value - expected) / (expected == 0 ? 1 : Math.abs(expected));
  }
}
