package lagwise.cli.options;

import static lagwise.solver.BadInputException.require;

import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;
import lagwise.analysis.fit.Fit;
import lagwise.analysis.fit.FitResult;
import lagwise.cli.values.Dates;
import lagwise.cli.values.Flags;
import lagwise.solver.Times;

/** The time flags of a fit, where the data set the span and a time may be a date. */
public final class FitTimes {
  private final Optional<Double> from;
  private final Optional<Double> until;
  private final Optional<Double> every;
  private final double[] at;

  public FitTimes(TimeOptions flags, Optional<LocalDateTime> origin) {
    Function<String, Double> time = text -> Dates.time(text, origin);
    from = Optional.ofNullable(flags.from).map(text -> Flags.read("--from", text, time));
    until = Optional.ofNullable(flags.until).map(text -> Flags.read("--until", text, time));
    every = Optional.ofNullable(flags.every).map(text -> Flags.number("--every", text));
    at = flags.listedTimes(time);
    require(every.orElse(1.0) > 0, "--every must be positive");
  }

  public Fit limit(Fit fit) {
    Fit started = from.map(fit::from).orElse(fit);
    return until.map(started::until).orElse(started);
  }

  public double end(FitResult result) {
    return until.orElse(Arrays.stream(at).reduce(result.span().until(), Math::max));
  }

  /** Returns the times at which the curves are wanted besides the observations' own. */
  public double[] outputs(FitResult result) {
    double start = result.span().from();
    double end = end(result);
    if (every.isPresent()) {
      return Times.every(start, end, every.get()).toArray();
    }
    return (at.length > 0 ? Times.at(start, end, at) : Times.span(start, end)).toArray();
  }
}
