package lagwise.validation.internal.checks;

import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;
import lagwise.analysis.stability.Crossing;
import lagwise.analysis.stability.Crossings;
import lagwise.analysis.stability.Equilibrium;
import lagwise.analysis.stability.Reproduction;
import lagwise.analysis.stability.Root;
import lagwise.analysis.stability.Spectrum;
import lagwise.analysis.stability.Stability;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.files.ModelFiles;
import lagwise.models.Model;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import lagwise.validation.Check;
import org.hipparchus.complex.Complex;

/** Checks characteristic roots, critical values and R0, and that the solver agrees with them. */
public final class StabilitySuite {
  private static final double TOLERANCE = 1e-9;

  /** For the first Lyapunov coefficient, of which some references have only eight digits. */
  private static final double L1_TOLERANCE = 3e-8;

  /** The values of the column l1 for which a Hopf point is neither sub- nor supercritical. */
  private static final List<String> UNDECIDED = List.of("0", "linear");

  private static final double RATE_TOLERANCE = 0.01;
  private static final int LAMBERT_EQUATIONS = 40;

  private StabilitySuite() {}

  public static List<Supplier<List<Check>>> tasks(Path folder) {
    return Stream.of(
            ReferenceRow.tasks(folder, "roots.csv", rows -> List.of(roots(rows))),
            ReferenceRow.tasks(folder, "critical.csv", StabilitySuite::critical),
            ReferenceRow.tasks(folder, "r0.csv", rows -> List.of(reproduction(rows.get(0)))),
            ReferenceRow.tasks(folder, "growth.csv", rows -> List.of(growth(rows.get(0)))),
            Stream.<Supplier<List<Check>>>of(() -> List.of(lambert(folder))))
        .flatMap(tasks -> tasks)
        .toList();
  }

  private static Check roots(List<ReferenceRow> rows) {
    ReferenceRow first = rows.get(0);
    Spectrum spectrum = first.stability().roots(rows.size());
    int count = first.text("re").isEmpty() ? 0 : rows.size();
    double error = spectrum.verified() && spectrum.roots().size() == count ? 0 : Double.NaN;
    for (int i = 0; i < Math.min(count, spectrum.roots().size()); i++) {
      Root root = spectrum.roots().get(i);
      ReferenceRow row = rows.get(i);
      error =
          Math.max(error, Math.hypot(root.re() - row.number("re"), root.im() - row.number("im")));
    }
    String note = String.join("; ", spectrum.warnings());
    return Checks.error(first.title(), "roots", error, first.number("tolerance"), note);
  }

  private static List<Check> critical(List<ReferenceRow> rows) {
    ReferenceRow first = rows.get(0);
    String parameter = first.text("parameter");
    Crossings found =
        first.stability().critical(parameter, first.number("from"), first.number("to"));
    // An l1 of zero needs a warning, unless the equations are linear.
    int zeros = (int) rows.stream().filter(row -> row.text("l1").equals("0")).count();
    List<Code> expected = Collections.nCopies(zeros, Code.UNDECIDED_HOPF_DIRECTION);
    List<Code> codes = found.diagnostics().stream().map(Diagnostic::code).toList();
    double error = codes.equals(expected) && found.list().size() == rows.size() ? 0 : Double.NaN;
    for (int i = 0; i < Math.min(rows.size(), found.list().size()); i++) {
      Crossing crossing = found.list().get(i);
      ReferenceRow row = rows.get(i);
      error = crossing.bifurcation().label().equals(row.text("kind")) ? error : Double.NaN;
      boolean isUndecided = crossing.direction() == Crossing.Direction.UNDECIDED;
      error = isUndecided == UNDECIDED.contains(row.text("l1")) ? error : Double.NaN;
      error = Math.max(error, relativeError(crossing.value(), row.number("critical_value")));
      error = Math.max(error, relativeError(crossing.omega(), row.number("omega")));
    }
    String note = Double.isNaN(error) ? found.list() + " " + found.warnings() : "";
    List<Check> checks = new ArrayList<>();
    checks.add(Checks.error(first.title(), "critical", error, TOLERANCE, note));
    for (int i = 0; i < Math.min(rows.size(), found.list().size()); i++) {
      String l1 = rows.get(i).text("l1");
      if (!l1.isEmpty() && !UNDECIDED.contains(l1)) {
        double l1Error = relativeError(found.list().get(i).l1(), rows.get(i).number("l1"));
        String variant = "l1 of crossing " + (i + 1);
        checks.add(Checks.error(first.title(), variant, l1Error, L1_TOLERANCE, ""));
      }
    }
    return checks;
  }

  /** Compares to the digits that the reference prints. */
  private static Check reproduction(ReferenceRow row) {
    Reproduction reproduction = Reproduction.of(row.model());
    String parameter = row.text("parameter");
    double value =
        parameter.isEmpty()
            ? reproduction.value()
            : reproduction.indices().getOrDefault(parameter, Double.NaN);
    double lastDigit = new BigDecimal(row.text("value")).ulp().doubleValue();
    String variant = parameter.isEmpty() ? "R0" : "index of R0";
    return Checks.error(
        row.title(), variant, Math.abs(value - row.number("value")), 0.6 * lastDigit, "");
  }

  /** Perturbs an equilibrium, and compares the simulated growth with the leading root's. */
  private static Check growth(ReferenceRow row) {
    Model model = row.model();
    Equilibrium equilibrium = row.stability().roots(1).equilibrium();
    for (String state : model.states()) {
      model = model.with(state, equilibrium.value(state));
    }
    String state = row.text("state");
    double steady = equilibrium.value(state);
    Root root = equilibrium.leadingRoot();
    // Two samples a quarter period apart give the amplitude. Compare it whole periods later.
    double from = row.number("from");
    double period = root.im() > 0 ? 2 * Math.PI / root.im() : from;
    double gap = period * Math.ceil(from / period);
    double[] times = {from, from + period / 4, from + gap, from + gap + period / 4};
    SolverSettings settings = SolverSettings.defaults().withRtol(1e-13).withAtol(1e-20);
    Model perturbed = model.with(state, steady + row.number("push"));
    double[] values = perturbed.solve(Times.at(0, times[3], times), settings).column(state);
    double[] x = Arrays.stream(values).map(value -> value - steady).toArray();
    double rate =
        x.length < 4 ? Double.NaN : Math.log(Math.hypot(x[2], x[3]) / Math.hypot(x[0], x[1])) / gap;
    double error =
        Math.signum(rate) == row.number("sign") ? relativeError(rate, root.re()) : Double.NaN;
    return Checks.error(row.title(), "growth rate", error, RATE_TOLERANCE, "");
  }

  /** Compares with a + W(b tau exp(-a tau)) / tau on the first branches of Lambert's W. */
  private static Check lambert(Path folder) {
    Model hayes = ModelFiles.load(folder.resolve("hayes.dde"));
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
        Complex expected = exact.get(k).divide(tau).add(a);
        error = Math.max(error, expected.subtract(new Complex(root.re(), root.im())).norm());
      }
    }
    return Checks.error("random scalar equations", "roots", error, TOLERANCE, "");
  }

  private static double relativeError(double value, double expected) {
    return Math.abs(value - expected) / (expected == 0 ? 1 : Math.abs(expected));
  }
}
