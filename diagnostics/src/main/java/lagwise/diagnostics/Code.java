package lagwise.diagnostics;

import java.util.Locale;

/**
 * What a {@link Diagnostic} is about. Codes keep their names and meanings in later releases, which
 * may add more. The manual's page of warnings explains each under its {@link #id()}.
 */
public enum Code {
  // Any command.
  BAD_INPUT(Severity.ERROR),
  FAILED(Severity.ERROR),
  NOTE(Severity.NOTE),
  OTHER,
  MEMBERS_FAILED,
  XPPAUT_READING,
  SBML_READING,

  // The model.
  UNUSED_PARAMETER,
  TIME_WITHOUT_T,
  ALL_STATES_ZERO,
  NEGATIVE_STATE,
  OUTPUT_NOT_FINITE,
  EVENT_BEFORE_START,
  EQUALITY_MISSED,
  COMMA_BETWEEN_TIMES,
  EMPTY_SCHEDULE,
  COLUMN_HIDES_NAME,
  INPUT_OUT_OF_RANGE,
  BUILT_IN_HIDES_FILE,
  MORE_WARNINGS,

  // Tables.
  GUESSED_ENCODING,
  SKIPPED_PREAMBLE,
  SKIPPED_COMMENT,
  MULTILINE_CELL,
  AMBIGUOUS_DECIMAL_POINT,
  EMPTY_ROWS,
  NEAR_MATCH,
  GUESSED_ORIGIN,
  SERIAL_DATES,
  LABEL_ORDER_DIFFERS,
  ROW_LABELS_DIFFER,
  AMBIGUOUS_COMMA,
  ASSUMED_LABEL_ORDER,

  // Plots.
  OFF_SCALE,
  LEFT_OFF_LOG_AXIS,
  AXIS_NOT_LOGARITHMIC,
  TEXT_TOO_SMALL,

  // Accuracy.
  SOLVER_ERROR,
  ENDINGS_DIFFER,
  LOST_SMALL_STATE,
  RTOL_NEAR_ROUNDING,
  ATOL_CAUSES_FAILURE,
  PARTIAL_SPOT_CHECK(Severity.NOTE),
  STEP_BIAS,
  PATH_NOT_CONVERGED,

  // Ensembles and scenarios.
  MISSING_VALUES,
  ROUGH_QUANTILE,
  POOLED_SCENARIOS(Severity.NOTE),
  UNUSED_COLUMNS(Severity.NOTE),
  TWINS_DIFFER,
  TWINS_FAILED,
  DIFFERENCES_WITHIN_ERROR,
  UNDERSAMPLED_PLOT,

  // Sensitivity.
  INCOMPLETE_SAMPLE,
  TOO_FEW_VALUES,
  VARIATION_WITHIN_ERROR,
  HEAVY_TAILS,
  NOT_MONOTONE,
  UNCONFIRMED_DERIVATIVE,
  NOT_DIFFERENTIABLE,
  IGNORED_SETTINGS,

  // Stability.
  CONTINUUM_OF_EQUILIBRIA,
  TOO_MANY_EQUILIBRIA,
  EQUILIBRIUM_LEFT_OUT,
  RUNNING_TOTAL,
  CONSERVED_QUANTITY,
  EQUILIBRIUM_ON_CORNER,
  MULTIPLE_ROOT,
  FEWER_ROOTS,
  ROOTS_HIDDEN_BY_TAIL,
  NO_ROOT_TO_FOLLOW,
  UNCONFIRMED_ROOT_COUNT,
  SEVERAL_EQUILIBRIA,
  SCAN_INCOMPLETE,
  SCAN_DISCONTINUITY,
  UNDECIDED_HOPF_DIRECTION,
  MAP_NOT_FINITE,
  R0_UNDEFINED,
  R0_NOT_DIFFERENTIABLE,
  FROZEN_VERDICT,
  UNDECIDED_BIFURCATION,
  TIME_DEPENDENT_MODEL(Severity.NOTE),

  // Cycles and chaos.
  NOT_SETTLED,
  UNDERSAMPLED_EXTREMA,
  INACCURATE_CYCLE,
  NEGATIVE_CYCLE,
  BRANCH_INCOMPLETE,
  BIFURCATION_NOT_LOCATED,
  NO_CYCLE_NEAR_HOPF,
  SHORT_AVERAGE,
  EXPONENT_MISSING,
  UNRESOLVED_EXPONENT,

  // Fitting.
  ESTIMATE_AT_BOUND,
  PRIOR_CONFLICT,
  NOT_IDENTIFIABLE,
  SEVERAL_OPTIMA,
  UNRELIABLE_SEARCH,
  SEARCH_NOT_CONVERGED,
  CANDIDATES_DROPPED,
  CORRELATED_RESIDUALS,
  OVERDISPERSION,
  UNEQUAL_NOISE,
  SHORT_SERIES,
  FRACTIONAL_COUNTS,
  IMPOSSIBLE_OBSERVATION,
  EXACT_ZERO,
  FIT_SOLVER_ERROR,
  EARLY_START,
  OBSERVATIONS_LEFT_OUT,
  UNEVEN_INTERVALS,
  FORECAST_INCOMPLETE,

  // Posterior draws.
  CHAINS_NOT_MIXED,
  POOR_DRAWS,
  UNSOLVABLE_DRAWS,
  BETTER_FIT_FOUND,
  INCOMPLETE_BANDS,

  // Benchmarks and reports.
  STILL_COMPILING,
  OTHER_MACHINE,
  EARLIER_RUN_INVALID,
  HIDDEN_DRIFT,
  DATA_NOT_COMPARED;

  private final Severity severity;

  Code() {
    this(Severity.WARNING);
  }

  Code(Severity severity) {
    this.severity = severity;
  }

  /** Returns the code as the manual and {@code --json} spell it, like {@code unused-parameter}. */
  public String id() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** Returns how much a diagnostic with this code matters. */
  public Severity severity() {
    return severity;
  }

  /** Returns a diagnostic with this code, whose message {@link Message#of} makes. */
  public Diagnostic of(String template, Object... arguments) {
    return new Diagnostic(this, Message.of(template, arguments));
  }
}
