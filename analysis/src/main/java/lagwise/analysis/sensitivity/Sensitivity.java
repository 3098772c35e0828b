package lagwise.analysis.sensitivity;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import lagwise.analysis.Ensemble;
import lagwise.diagnostics.Setting;
import lagwise.solver.BadInputException;
import lagwise.solver.ComputationException;

/**
 * Sensitivity studies of an {@link Ensemble}, which says what varies, what is measured and how to
 * solve. Immutable. A study covers the ensemble's measures, and its states and outputs over time if
 * it keeps them. Results are the same bits for any thread count.
 *
 * <pre>{@code
 * Ensemble ensemble =
 *     Ensemble.of(Model.builtIn("seiqrd"))
 *         .measure("peak", "max(I)")
 *         .vary("beta", Distribution.uniform(0.7, 1.2))
 *         .vary("tau", Distribution.uniform(1, 6));
 * Estimate total = Sensitivity.of(ensemble).sobol().get("peak", "tau").total();
 * }</pre>
 *
 * <p>Each study throws {@link BadInputException} if the ensemble does not suit its method, and
 * {@link ComputationException} if too few members succeed. Lesser trouble is in the result's
 * warnings.
 */
public final class Sensitivity {
  private final Ensemble ensemble;

  private Sensitivity(Ensemble ensemble) {
    this.ensemble = ensemble;
  }

  /**
   * Starts a study.
   *
   * @throws BadInputException if the model has noise
   */
  public static Sensitivity of(Ensemble ensemble) {
    BadInputException.require(
        !ensemble.model().hasNoise(),
        "a sensitivity study needs results that the inputs alone decide, but this model has noise;"
            + " study a copy without the noise, or compare values of an input on the same paths,"
            + " with {} and {}",
        Setting.GROUP,
        Setting.AGAINST);
    return new Sensitivity(ensemble);
  }

  /** Restricts the study to these states and outputs at the output times, besides any measures. */
  public Sensitivity overTime(String... variables) {
    if (variables.length == 0) {
      return new Sensitivity(ensemble.keepSeries());
    }
    Set<String> inModelOrder = new LinkedHashSet<>(ensemble.columns().seriesNames());
    List<String> chosen = ensemble.columns(variables).seriesNames();
    inModelOrder.retainAll(chosen);
    // Parameters and named expressions come after the model's own columns.
    inModelOrder.addAll(chosen);
    return new Sensitivity(ensemble.columns(inModelOrder.toArray(String[]::new)));
  }

  /**
   * Returns each input's first-order and total Sobol index. The ensemble's members are the base
   * sample N, 1,024 by default, and k inputs take N (k + 2) solves. The design is a scrambled Sobol
   * sequence unless the ensemble names one. Memory does not grow with N. With {@link
   * Ensemble#precision(double)}, N doubles until no interval has a larger half width, up to the
   * ensemble's members or else 4,194,304.
   */
  public Indices<Index.Sobol> sobol() {
    return SobolStudy.run(new Study(ensemble));
  }

  /** Returns {@link #morris(int)} on the customary four levels. */
  public Indices<Index.Morris> morris() {
    return morris(4);
  }

  /**
   * Screens the inputs by Morris's elementary effects. The ensemble's members are the number r of
   * trajectories, 100 by default, and k inputs take r (k + 1) solves.
   *
   * @param levels how many values each input takes; an even number
   */
  public Indices<Index.Morris> morris(int levels) {
    return MorrisStudy.run(ofFixedSize(ensemble), levels);
  }

  /** Returns the partial rank correlation coefficients over the ensemble's own members. */
  public Indices<Index.Prcc> prcc() {
    return PrccStudy.run(ofFixedSize(ensemble));
  }

  /**
   * Returns derivatives at the model's own values, so the ensemble must vary nothing. The solves
   * use {@code dop853} at tolerances near the rounding error, whatever the ensemble's method.
   *
   * @param inputs parameters and initial values; none means every parameter
   */
  public Indices<Index.Local> local(String... inputs) {
    return new LocalStudy(ofFixedSize(ensemble), List.of(inputs)).run();
  }

  /**
   * Returns the curves of the ensemble's own members, usually a grid over an interval of one
   * parameter, with their mean and mean square deviation.
   */
  public Sweep interval() {
    return new Sweep(ofFixedSize(ensemble.keepSeries()));
  }

  private static Study ofFixedSize(Ensemble ensemble) {
    BadInputException.require(
        ensemble.precision().isEmpty(),
        "of the sensitivity studies, only Sobol's takes {}",
        Setting.PRECISION);
    return new Study(ensemble);
  }
}
