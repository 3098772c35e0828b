package lagwise.analysis.sensitivity;

import java.util.List;
import lagwise.analysis.Ensemble;
import lagwise.analysis.Variation;
import lagwise.models.Model;
import lagwise.solver.SolverSettings;
import lagwise.solver.Vectors;

/** Studies of plain functions, whose indices are known. */
final class Cases {
  static final String ISHIGAMI = "sin(a) + 7*sin(b)^2 + 0.1*c^4*sin(a)";
  static final List<String> INPUTS = List.of("a", "b", "c");
  static final Model STILL = Model.parse("param a = 1, b = 1, c = 1\ny' = 0\ntime 0..1");

  private static final SolverSettings ONE_STEP =
      SolverSettings.defaults().withStep(1).withVectors(Vectors.OFF).withThreads(1);

  private Cases() {}

  /** Measures f, with a, b and c varied in turn as the specs say. */
  static Ensemble function(String f, String... specs) {
    return varied(Ensemble.of(STILL).settings(ONE_STEP).measure("f", f), specs);
  }

  static Ensemble varied(Ensemble ensemble, String... specs) {
    for (int i = 0; i < specs.length; i++) {
      ensemble = ensemble.vary(INPUTS.get(i), Variation.parse(specs[i]));
    }
    return ensemble;
  }

  static Ensemble ishigami() {
    return function(ISHIGAMI, "-pi..pi", "-pi..pi", "-pi..pi");
  }
}
