package lagwise.diagnostics;

import java.util.List;

/** Something that a message may advise the user to set or to run. */
public enum Setting {
  RTOL("SolverSettings.withRtol", "--rtol"),
  ATOL("SolverSettings.withAtol", "--atol"),
  STEP("SolverSettings.withStep", "--step"),
  MAX_STEP("SolverSettings.withMaxStep", "--max-step"),
  MAX_STEPS("SolverSettings.withMaxSteps", "--max-steps"),
  METHOD("SolverSettings.withMethod", "--method"),
  SEED("SolverSettings.withSeed", "--seed"),
  ENCODING("TableOptions.withEncoding", "--encoding"),
  DELIMITER("TableOptions.withDelimiter", "--delimiter"),
  DATES("TableOptions.withDates", "--dates"),
  DECIMAL("TableOptions.withDecimal", "--decimal"),
  FULL_RANGE("Figure.withFullRange", "--full-range"),
  VARY("Ensemble.vary", "--vary"),
  GROUP("Ensemble.groupBy", "--group"),
  AGAINST("Ensemble.against", "--against"),
  CORRELATE("Ensemble.correlate", "--correlate"),
  ONLY("Ensemble.only", "--only"),
  QUANTILES("Ensemble.quantiles", "--quantiles"),
  MEMBERS("Ensemble.members", "--members"),
  PRECISION("Ensemble.precision", "--precision"),
  CHECK("Ensemble.estimateError", "'ensemble --check'"),
  WHOLE_SPAN("SpotCheck.Extent.WHOLE_SPAN", "--strict"),
  POPULATION("Fit.population", "--members"),
  GENERATIONS("Fit.generations", "--generations"),
  FIT_FROM("Fit.from", "--from"),
  LOSS("Fit.loss", "--loss"),
  SEPARATE_NOISE("Fit.separateNoise()", "--separate-noise"),
  INTERVAL("Series.withInterval", "--interval"),
  NEAR("Stability.near", "--near"),
  EQUILIBRIUM("Stability.diseaseFree(), Stability.endemic()", "--equilibrium dfe|endemic"),
  CRITICAL_DISEASE_FREE("Stability.diseaseFree().critical", "'critical --equilibrium dfe'"),
  PERIOD("Stability.periodic", "--period"),
  FROZEN_TIME("the time argument", "--at T"),
  ORBITS("Orbits", "'orbits'"),
  LYAPUNOV("Lyapunov", "'lyapunov'"),
  WHERE("DataFile.where", "--where"),
  REPLICATES("DataFile.replicates()", "--replicates"),
  ORIGIN("the origin argument", "--origin"),
  POINTWISE("Baseline.pointwise()", "--pointwise");

  private final String java;
  private final String flag;

  Setting(String java, String flag) {
    this.java = java;
    this.flag = flag;
  }

  /**
   * Returns the advice to give it these arguments, which are texts, numbers or enum constants. On
   * the command line two are joined by {@code =}, as in {@code --atol I=1e-20}.
   */
  public Remedy to(Object... arguments) {
    return new Remedy(this, List.of(arguments));
  }

  /** Returns the name of the method or of the flag. */
  public String render(Syntax syntax) {
    return syntax == Syntax.JAVA ? java : flag;
  }
}
