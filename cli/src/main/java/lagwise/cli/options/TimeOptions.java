package lagwise.cli.options;

import static lagwise.solver.BadInputException.require;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import lagwise.analysis.Ensemble;
import lagwise.cli.console.Console;
import lagwise.cli.values.Dates;
import lagwise.cli.values.Flags;
import lagwise.io.Numbers;
import lagwise.models.Model;
import lagwise.solver.Times;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags for the span and the output times. */
public final class TimeOptions {
  @Option(
      names = "--from",
      paramLabel = "T",
      description = "The start. Default: the model's, or 0.")
  @Nullable String from;

  @Option(
      names = "--until",
      paramLabel = "T",
      description = "The end. Default: the model's, unless output times are listed.")
  @Nullable String until;

  @Option(
      names = "--every",
      paramLabel = "DT",
      description = "Output this often. Default: about 200 times.")
  @Nullable String every;

  @Option(
      names = "--at",
      paramLabel = "T",
      split = ",",
      description = "Output at just these times.")
  List<String> at = new ArrayList<>();

  public boolean namesOutputs() {
    return every != null || !at.isEmpty();
  }

  /** Notes it if {@code --at} has moved the end of the span, which changes the measures. */
  public void noteEndOfMeasures(Ensemble ensemble, MeasureOptions measures, Console console) {
    double end = ensemble.times().until();
    double modelEnd = ensemble.model().defaultSpan().map(Times::until).orElse(end);
    if (measures.areGiven() && until == null && end != modelEnd) {
      console.note(
          "--at ends the run and its measures at t = {}, but the model's own span ends at {}; --until sets the end",
          Numbers.format(end),
          Numbers.format(modelEnd));
    }
  }

  /** Returns the times, which may be given as dates if there is an origin. */
  public Times times(Model model, Optional<LocalDateTime> origin) {
    return times(model, origin, Double.NEGATIVE_INFINITY);
  }

  /** Returns the whole span, with no output before some time. */
  public Times times(Model model, Optional<LocalDateTime> origin, double after) {
    Function<String, Double> time = text -> Dates.time(text, origin);
    Optional<Times> span = model.defaultSpan();
    double[] outputs = listedTimes(time);
    double start =
        from != null ? Flags.read("--from", from, time) : span.map(Times::from).orElse(0.0);
    double end = until != null ? Flags.read("--until", until, time) : defaultEnd(outputs, span);
    if (after > start && end >= start) {
      return Times.at(start, end, outputsAfter(after, start, end, outputs));
    }
    if (every != null) {
      return Times.every(start, end, Flags.number("--every", every));
    }
    return outputs.length > 0 ? Times.at(start, end, outputs) : Times.span(start, end);
  }

  double[] listedTimes(Function<String, Double> parser) {
    require(every == null || at.isEmpty(), "give --every or --at, not both");
    return at.stream().mapToDouble(text -> Flags.read("--at", text, parser)).toArray();
  }

  private double[] outputsAfter(double after, double start, double end, double[] listed) {
    require(after <= end, "--after is later than the end, t = " + Numbers.format(end));
    if (listed.length > 0) {
      double[] later = Arrays.stream(listed).filter(time -> time >= after).toArray();
      require(later.length > 0, "--after is later than every time of --at");
      return later;
    }
    if (every == null) {
      return Times.span(after, end).toArray();
    }
    double interval = Flags.number("--every", every);
    require(interval > 0, "--every must be positive");
    // Find the first time of the whole span's grid from --after on, in decimal arithmetic as
    // Times.every does. The whole grid may be too long to list.
    BigDecimal step = BigDecimal.valueOf(interval);
    BigDecimal first = BigDecimal.valueOf(start);
    BigDecimal steps =
        BigDecimal.valueOf(after).subtract(first).divide(step, 0, RoundingMode.CEILING);
    return Times.every(Math.min(end, first.add(steps.multiply(step)).doubleValue()), end, interval)
        .toArray();
  }

  private static double defaultEnd(double[] outputs, Optional<Times> span) {
    require(
        outputs.length > 0 || span.isPresent(),
        "the model has no default span: give --until, or add a line such as 'time 0..100'");
    return Arrays.stream(outputs).max().orElseGet(() -> span.orElseThrow().until());
  }
}
