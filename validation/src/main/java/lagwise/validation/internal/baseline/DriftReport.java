package lagwise.validation.internal.baseline;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import lagwise.io.Numbers;
import lagwise.validation.Check;
import lagwise.validation.Drift;

/** Summarises drifts as one check per variable, so that a CI server always sees the same tests. */
public final class DriftReport {
  private DriftReport() {}

  public static List<Check> checks(Recording baseline, List<Drift> drifts) {
    Map<String, List<Drift>> byVariable =
        drifts.stream().collect(Collectors.groupingBy(Drift::variable));
    List<String> variables = new ArrayList<>(baseline.request().columns());
    variables.addAll(baseline.request().measures().keySet());
    variables.add("status");
    return variables.stream()
        .map(name -> check(baseline, name, byVariable.getOrDefault(name, List.of())))
        .toList();
  }

  private static Check check(Recording baseline, String variable, List<Drift> drifts) {
    String model = baseline.request().model();
    if (drifts.isEmpty()) {
      return new Check(model, variable, "", 0, 0, 0, Check.Result.PASS, "");
    }
    Drift worst =
        Collections.max(
            drifts, Comparator.comparingDouble(one -> Math.abs(change(one)) / one.allowed()));
    String when = Double.isNaN(worst.time()) ? "" : " at t = " + Numbers.format(worst.time());
    String values =
        "was " + Numbers.format(worst.recorded()) + ", is " + Numbers.format(worst.current());
    String count = "drifted in " + drifts.size() + " of " + baseline.members().size() + " members";
    String what = worst.note().isEmpty() ? values : worst.note();
    String note = count + ", most in member " + worst.member() + when + ": " + what;
    double allowed = worst.allowed();
    return new Check(
        model, variable, "", change(worst), 0 - allowed, allowed, Check.Result.FAIL, note);
  }

  private static double change(Drift drift) {
    return drift.current() - drift.recorded();
  }
}
