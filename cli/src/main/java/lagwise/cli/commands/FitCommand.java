package lagwise.cli.commands;

import static lagwise.solver.BadInputException.require;

import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import lagwise.analysis.ParameterRows;
import lagwise.analysis.fit.Convergence;
import lagwise.analysis.fit.Estimate;
import lagwise.analysis.fit.Fit;
import lagwise.analysis.fit.FitResult;
import lagwise.analysis.fit.FittedSeries;
import lagwise.analysis.fit.Loss;
import lagwise.analysis.fit.Posterior;
import lagwise.cli.console.Console;
import lagwise.cli.console.Exit;
import lagwise.cli.console.RunNotes;
import lagwise.cli.options.DataOptions;
import lagwise.cli.options.FitOptions;
import lagwise.cli.options.FitTimes;
import lagwise.cli.options.OutputOptions;
import lagwise.cli.options.PlotOptions;
import lagwise.cli.options.SolverOptions;
import lagwise.cli.options.TimeOptions;
import lagwise.cli.tables.FitCurves;
import lagwise.cli.tables.ResultTable;
import lagwise.cli.values.Dates;
import lagwise.cli.values.Flags;
import lagwise.diagnostics.Message;
import lagwise.files.DataFile;
import lagwise.io.Output;
import lagwise.io.TableWriter;
import lagwise.models.Model;
import lagwise.solver.Status;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description =
        "Estimates parameters, delays and initial values from a table of observations, with"
            + " profile-likelihood confidence intervals, and with --samples draws from their"
            + " posterior. --from and --until take dates too. --every and --at choose the times of"
            + " --curve.",
    footer = {
      "lagwise fit examples/outbreak.dde --data examples/outbreak.csv --time date \\",
      "  --where town=Northby --origin 2024-03-01 --observe I=ill --loss poisson \\",
      "  --free beta=0.1..2 --free tau=1..10 --free I=1..100"
    })
public final class FitCommand extends ModelCommand {
  private static final int DEFAULT_DRAWS = 1000;

  private record SeriesFigures(
      String name, int observations, double noise, String loss, double proportional) {}

  @Mixin DataOptions observations = new DataOptions();
  @Mixin FitOptions search = new FitOptions();
  @Mixin TimeOptions time = new TimeOptions();
  @Mixin SolverOptions solver = new SolverOptions();
  @Mixin OutputOptions output = new OutputOptions();
  @Mixin PlotOptions plot = new PlotOptions();

  @Option(
      names = "--curve",
      paramLabel = "FILE",
      description = "Write the fitted curves as CSV, with the data and the residuals.")
  @Nullable String curve;

  @Option(
      names = "--samples",
      paramLabel = "FILE",
      description =
          "Write joint draws from the posterior as CSV, for"
              + " ensemble --params. Gives --curve and --plot bands.")
  @Nullable String samples;

  @Option(names = "--draws", paramLabel = "N", description = "Rows of --samples. Default: 1000.")
  @Nullable String draws;

  @Override
  public int run(Console console) {
    DataFile.Data data = observations.read(source, console);
    Optional<LocalDateTime> origin = data.origin();
    Model model = source.load(console, origin.orElse(null));
    FitTimes times = new FitTimes(time, origin);
    Fit observed = observations.addTo(search.request(model, source, console), data, search);
    Fit fit = times.limit(observed).settings(solver.settings(model));
    require(curve != null || !time.namesOutputs(), "--every and --at need --curve FILE");
    plot.check(console);
    int drawCount = drawCount();
    List<String> curveHeader = FitCurves.header(origin.isPresent(), samples != null);
    ResultTable table = output.open(console, List.of("parameter", "estimate", "low", "high"));
    ResultTable curves = curve == null ? null : ResultTable.file(console, curve, curveHeader);
    Output samplesFile = samples == null ? null : console.open(samples);
    long start = System.nanoTime();
    console.status("fitting");
    FitResult result = fit.run();
    console.clearStatus();
    double seconds = (double) (System.nanoTime() - start) / 1e9;
    for (Estimate one : result.estimates()) {
      table.writer().row(one.name(), one.value(), one.low(), one.high());
    }
    table.finish(true);
    if (origin.isPresent()) {
      String date = Dates.format(origin.get(), 0);
      console.figure("origin", date);
      console.note("t counts days from {origin}", date);
    }
    describe(result, console);
    reportEffort("fitted", seconds, result.candidates(), "candidates", "", console);
    console.report(result.diagnostics());
    Optional<Posterior> posterior =
        Optional.ofNullable(samplesFile).map(file -> sample(result, drawCount, file, console));
    FitCurves fitted = new FitCurves(result, posterior, origin, console);
    if (curves != null) {
      fitted.write(times.outputs(result), curves.writer());
      curves.finish(true);
    }
    plot.draw(console, model, origin, () -> fitted.draw(times.end(result)));
    return Exit.DONE;
  }

  /** Returns the number of draws, which it checks before any time is spent on the fit. */
  private int drawCount() {
    if (draws == null) {
      return DEFAULT_DRAWS;
    }
    require(samples != null, "--draws needs --samples FILE");
    long count = Flags.read("--draws", draws, Flags::whole);
    require(
        count >= 1 && count <= Posterior.LIMIT,
        "--draws " + draws + ": it must be from 1 to 100,000");
    return (int) count;
  }

  private void describe(FitResult result, Console console) {

    List<SeriesFigures> figures = new ArrayList<>();
    for (FittedSeries series : result.series()) {
      Message noise =
          switch (series.loss()) {
            case SQUARES -> Message.of(", noise sd {noise:4}", series.noise());
            case LOG -> Message.of(", noise sd {noise:4} in the logarithm", series.noise());
            case COMBINED ->
                Message.of(
                    ", additive sd {noise:4}, proportional sd {proportional:4}",
                    series.noise(),
                    series.proportionalNoise());
            case POISSON -> Message.EMPTY;
            case NEGATIVE_BINOMIAL -> Message.of(", dispersion k {noise:4}", series.noise());
          };
      int count = series.times().length;
      console.note("{series}: {observations} observations{}", series.expression(), count, noise);
      figures.add(
          new SeriesFigures(
              series.expression(),
              count,
              series.noise(),
              series.loss().label(),
              series.proportionalNoise()));
    }
    console.figure("series", figures);
    Message squares = Message.EMPTY;
    List<Loss> losses = result.series().stream().map(FittedSeries::loss).distinct().toList();
    if (losses.equals(List.of(Loss.SQUARES)) || losses.equals(List.of(Loss.LOG))) {
      console.figure("sum_of_squares", result.sumOfSquares());
      squares = Message.of("sum of squares {:7}, ", result.sumOfSquares());
    }
    console.figure("log_likelihood", result.logLikelihood());
    console.note("{}log-likelihood {:7}", squares, result.logLikelihood());
  }

  private static Posterior sample(FitResult result, int count, Output file, Console console) {
    long start = System.nanoTime();
    console.status("sampling");
    Posterior posterior = result.sample(count);
    console.clearStatus();
    double seconds = (double) (System.nanoTime() - start) / 1e9;
    ParameterRows rows = posterior.rows();
    TableWriter table = TableWriter.csv(file, rows.names());
    double[] values = new double[rows.names().size()];
    for (ParameterRows.Cursor cursor = rows.open(); cursor.next(values); table.endRow()) {
      Arrays.stream(values).forEach(table::number);
    }
    table.finish();
    for (Convergence one : posterior.convergence()) {
      String rHat = String.format(Locale.ROOT, "%.3f", one.rHat());
      String sizes =
          String.format(Locale.ROOT, "%.0f (%.0f in the tails)", one.bulkSize(), one.tailSize());
      console.say(one.name() + ": R-hat " + rHat + ", effective sample size " + sizes);
    }
    console.figure("convergence", posterior.convergence());
    console.figure("draws", count);
    reportEffort("drew " + count, seconds, posterior.solves(), "solves", "sampling_", console);
    console.report(posterior.diagnostics());
    return posterior;
  }

  /** Reports the time and the solves of a stage, as a note and as figures with this prefix. */
  private static void reportEffort(
      String verb,
      double seconds,
      Map<Status, Long> statuses,
      String noun,
      String prefix,
      Console console) {
    long all = statuses.values().stream().mapToLong(count -> count).sum();
    long failed =
        statuses.keySet().stream().filter(Status::isFailure).mapToLong(statuses::get).sum();
    console.figure(prefix + "seconds", seconds);
    console.figure(prefix + noun, all);
    console.figure(prefix + "failed", failed);
    console.say(
        String.format(Locale.ROOT, "%s in %.2f s, from %d %s", verb, seconds, all, noun)
            + RunNotes.unlessZero(failed, "failed"));
  }
}
