package lagwise.analysis.fit;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import lagwise.analysis.fit.internal.objective.Candidate;
import lagwise.analysis.fit.internal.objective.Likelihood;
import lagwise.analysis.fit.internal.objective.NoiseGroup.Noise;
import lagwise.analysis.fit.internal.objective.Objective;
import lagwise.analysis.fit.internal.objective.ObservedSeries;
import lagwise.analysis.fit.internal.objective.Predictor;
import lagwise.analysis.fit.internal.objective.Range;
import lagwise.analysis.fit.internal.search.AxisScan;
import lagwise.analysis.fit.internal.search.DifferentialEvolution;
import lagwise.analysis.fit.internal.search.LevenbergMarquardt;
import lagwise.analysis.fit.internal.search.ProfileLikelihood;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Setting;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.diagnostics.text.UserText;
import lagwise.models.Model;
import lagwise.models.spi.Definition;
import lagwise.solver.BadInputException;
import lagwise.solver.ComputationException;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;
import lagwise.solver.Times;

/** One run of a fit: global search, local refinement, profile likelihood, and checks. */
final class Fitter {
  /** A few stiff candidates with millions of steps would take longer than all the others. */
  private static final long MAX_CANDIDATE_STEPS = 20_000;

  /** Tolerances on the deviance, for the final optimum and for ranking the local optima. */
  private static final double TOLERANCE = 1e-7;

  private static final double START_TOLERANCE = 1e-3;
  private static final double MIN_IMPROVEMENT = 0.02;
  private static final int MAX_RESTARTS = 5;

  final Fit fit;
  final List<Diagnostic> warnings = new ArrayList<>();

  final List<ObservedSeries> data = new ArrayList<>();
  private final DataChecks checks;
  private final Predictor predictor;
  private final Likelihood likelihood;
  final Objective coarse;
  final Objective fine;

  /** The local optima found so far, best first. */
  final List<Candidate> optima = new ArrayList<>();

  Fitter(Fit fit) {
    this.fit = fit;
    Definition definition = Definition.of(fit.model);
    for (Series series : fit.series) {
      data.add(
          ObservedSeries.of(series, series.interval(), definition, fit.from, fit.until, warnings));
    }
    checks = new DataChecks(data, fit.losses(), warnings);
    checks.checkData(fit.ranges.size(), fit.from);
    List<String> names = fit.ranges.stream().map(Range::name).toList();
    predictor = new Predictor(definition, names, data, fit.from);
    likelihood = new Likelihood(fit.losses(), data, fit.separateNoise);
    boolean isLimited = fit.settings.step().isPresent() || fit.settings.hasMaxSteps();
    double minSteps = (predictor.runner.times().until() - fit.from) / fit.settings.maxStep();
    SolverSettings settings =
        isLimited ? fit.settings : fit.settings.withMaxSteps(MAX_CANDIDATE_STEPS + (int) minSteps);
    coarse =
        new Objective(predictor, likelihood, fit.ranges, settings, new EnumMap<>(Status.class));
    fine = coarse.tightened();
  }

  FitResult run() {
    double[] guess = fit.starts.isEmpty() ? point(Map.of()) : bestStart();
    int size = fit.population.orElse(Math.max(128, 64 * guess.length));
    DifferentialEvolution search = new DifferentialEvolution(coarse, size, fit.seed, guess);
    if (search.islandBests().isEmpty()) {
      throw noCandidateFailure();
    }
    boolean searches = fit.starts.isEmpty() || !startHolds(guess, search);
    if (searches) {
      search.run(fit.generations);
      addRefined(search.islandBests());
      scanAxes();
    }
    if (optima.get(0).failed()) {
      String why = "the best candidates fail when they are solved more accurately; tighten {}";
      throw new ComputationException(Message.of(why, Setting.RTOL));
    }
    ProfileLikelihood profile = profile(optima.get(0));
    new EstimateChecks(fine, profile, warnings).check(optima);
    checks.checkDegreesOfFreedom(profile.thresholds.degreesOfFreedom());
    if (searches) {
      checkSearch(search, profile);
    }
    checkSolves(profile);
    optima.add(0, profile.best);
    return result(profile);
  }

  /** Returns the point with these values, and otherwise the model's own. */
  private double[] point(Map<String, Double> values) {
    return fit.ranges.stream()
        .mapToDouble(r -> r.unit(values.getOrDefault(r.name(), fit.model.value(r.name()))))
        .toArray();
  }

  private double[] bestStart() {
    List<String> unused =
        fit.starts.get(0).keySet().stream()
            .filter(name -> !coarse.names().contains(name))
            .sorted()
            .toList();
    require(
        unused.size() < fit.starts.get(0).size(),
        "the table to start from has none of the free values");
    if (!unused.isEmpty()) {
      warnings.add(
          Code.UNUSED_COLUMNS.of(
              "these values of the start are not free, so they set nothing: {columns}",
              UserText.list(unused)));
    }
    double[][] points = fit.starts.stream().map(this::point).toArray(double[][]::new);
    return Collections.min(List.of(coarse.evaluateAll(points)), Candidate.BEST_FIRST).point();
  }

  /**
   * Refines a start and each island's first sample. Keeps the results, and returns true, unless a
   * sample leads to a notably better fit: the new data have then moved the best one elsewhere.
   */
  private boolean startHolds(double[] start, DifferentialEvolution search) {
    Candidate refined = LevenbergMarquardt.minimise(fine, start, -1, START_TOLERANCE);
    optima.add(refined);
    addRefined(search.islandBests());
    scanAxes();
    boolean holds = refined.deviance() < optima.get(0).deviance() + 1;
    if (!holds) {
      optima.subList(1, optima.size()).clear();
    }
    return holds;
  }

  private void scanAxes() {
    for (int round = 0; round < MAX_RESTARTS && fit.generations > 0; round++) {
      Candidate best = optima.get(0);
      addRefined(AxisScan.otherMinima(coarse, best.point()));
      if (!(optima.get(0).deviance() < best.deviance() - 1)) {
        break;
      }
    }
  }

  private void addRefined(List<Candidate> starts) {
    starts.forEach(
        start -> optima.add(LevenbergMarquardt.minimise(fine, start.point(), -1, START_TOLERANCE)));
    optima.sort(Candidate.BEST_FIRST);
  }

  /** Profiles an optimum, and starts again whenever the profiles find a notably better point. */
  private ProfileLikelihood profile(Candidate start) {
    Candidate from = start;
    for (int restarts = 0; ; restarts++) {
      Candidate optimum = LevenbergMarquardt.minimise(fine, from.point(), -1, TOLERANCE);
      ProfileLikelihood profile = new ProfileLikelihood(fine, optimum, fit.level);
      from = profile.lowestSeen();
      if (from.deviance() > profile.best.deviance() - MIN_IMPROVEMENT) {
        return profile;
      }
      if (restarts == MAX_RESTARTS) {
        warnings.add(
            Code.UNRELIABLE_SEARCH.of(
                "the polish kept finding better fits, so this one may not be the best"));
        return profile;
      }
    }
  }

  private void checkSearch(DifferentialEvolution search, ProfileLikelihood profile) {
    double threshold = likelihood.threshold(fit.level, fit.ranges.size());
    if (optima.size() > 1 && optima.get(1).deviance() > profile.best.deviance() + threshold) {
      warnings.add(
          Code.UNRELIABLE_SEARCH.of(
              "only one of {starts} starts led to this fit, so a better one may exist; raise {} or"
                  + " narrow the ranges",
              optima.size(),
              Setting.POPULATION));
    }
    if (!search.hasConverged() && fit.generations > 0) {
      warnings.add(
          Code.SEARCH_NOT_CONVERGED.of(
              "the search had not settled after {generations} generations, so a better fit may"
                  + " exist; raise {} or narrow the ranges",
              fit.generations,
              Setting.GENERATIONS));
    }
  }

  private void checkSolves(ProfileLikelihood profile) {
    if (coarse.slowSolves() > 0) {
      warnings.add(
          Code.CANDIDATES_DROPPED.of(
              "{dropped} of {candidates} candidates were dropped for needing over {maxSteps} steps;"
                  + " {} raises the limit",
              coarse.slowSolves(),
              coarse.solves(),
              coarse.settings().maxSteps(),
              Setting.MAX_STEPS));
    }
    Candidate best = profile.best;
    if (!(Math.abs(fine.tightened().evaluate(best.point()).deviance() - best.deviance()) < 0.5)) {
      warnings.add(
          Code.FIT_SOLVER_ERROR.of(
              "the solver's error is large enough to change the fit; tighten {} and {}, or"
                  + " shorten {}",
              Setting.RTOL,
              Setting.ATOL,
              Setting.STEP));
    }
  }

  private FitResult result(ProfileLikelihood profile) {
    Model fitted = fit.model;
    for (Estimate estimate : profile.estimates) {
      fitted = fitted.with(estimate.name(), estimate.value());
    }
    double[] means = fine.predict(profile.best.point())[0];
    List<FittedSeries> series = series(means);
    Times span = Times.span(fit.from, predictor.runner.times().until());
    checks.checkResiduals(series, likelihood);
    warnings.addAll(fitted.spanDiagnostics(span));
    Predictor atEstimates = new Predictor(Definition.of(fitted), List.of(), data, fit.from);
    warnings.addAll(
        atEstimates.run(new double[1][0], fine.settings(), (only, ignored) -> {}).diagnostics());

    return new FitResult(this, fitted, profile.estimates, series, span);
  }

  private List<FittedSeries> series(double[] means) {
    List<Noise> noise = likelihood.noise(means);
    double[] residuals = likelihood.reportedResiduals(means);
    List<FittedSeries> series = new ArrayList<>();
    int first = 0;
    for (ObservedSeries observations : data) {
      int end = first + observations.size();
      double[] fitted = Arrays.copyOfRange(means, first, end);
      double[] own = Arrays.copyOfRange(residuals, first, end);
      int index = series.size();
      series.add(
          new FittedSeries(observations, fitted, own, fit.losses().get(index), noise.get(index)));
      first = end;
    }
    return series;
  }

  /** Explains why every candidate of the first sample failed. */
  private RuntimeException noCandidateFailure() {
    double[] middle =
        fit.ranges.stream().mapToDouble(range -> range.value(range.spread(0.5))).toArray();
    Optional<String> fault = predictor.runner.faults(coarse.names()).apply(middle);
    if (fault.isPresent()) {
      return new BadInputException(
          fault.get() + " (with " + MessageFormats.values(coarse.names(), middle) + ")");
    }
    Message message = Message.text("no candidate gave a value for every observation");
    for (var entry : coarse.statuses().entrySet()) {
      Status status = entry.getKey();
      Object why = status == Status.OK ? "an observable is not finite" : status.message();
      message = Message.of("{}\n  {}: {}", message, entry.getValue(), why);
    }
    return new ComputationException(message);
  }
}
