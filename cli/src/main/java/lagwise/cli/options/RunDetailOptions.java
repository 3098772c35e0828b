package lagwise.cli.options;

import java.util.List;
import java.util.stream.Stream;
import lagwise.analysis.Ensemble;
import lagwise.analysis.ErrorEstimate;
import lagwise.cli.console.Console;
import lagwise.cli.tables.EventTable;
import lagwise.cli.tables.ResultTable;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.io.Numbers;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that report more about a run: {@code --events} and {@code --check}. */
public final class RunDetailOptions {
  private static final int MAX_LINES = 8;

  /** The figures of {@code --check}. */
  private record Check(
      int members,
      double referenceRtol,
      List<ErrorEstimate.Difference> differences,
      List<ErrorEstimate.Bias> biases) {}

  @Option(
      names = "--events",
      paramLabel = "FILE",
      description = "Write the times of the model's events.")
  @Nullable String events;

  @Option(
      names = "--check",
      description =
          "Estimate the true error, by solving again (up to 32 members) far more precisely. With noise, estimate the step's bias, by halving it.")
  public boolean check;

  public @Nullable EventTable openEvents(Console console, boolean hasMemberColumn) {
    List<String> header = EventTable.header(hasMemberColumn);
    return events == null ? null : new EventTable(ResultTable.file(console, events, header));
  }

  /** Prints the estimate if it was asked for, and returns whether it puts the result in doubt. */
  public boolean check(Ensemble ensemble, Console console) {
    if (!check) {
      return false;
    }
    ErrorEstimate estimate = ensemble.estimateError();
    console.figure(
        "check",
        new Check(
            estimate.members(),
            estimate.referenceRtol(),
            estimate.differences(),
            estimate.biases()));
    boolean noisy = Double.isNaN(estimate.referenceRtol());
    boolean hasManyMembers = !ensemble.inputNames().isEmpty() || estimate.members() > 1;
    String reference =
        noisy
            ? "half the step, along the same noise"
            : "rtol " + MessageFormats.rounded(estimate.referenceRtol(), 2);
    String found =
        estimate.biases().isEmpty() ? "the largest differences" : "the step's largest biases,";
    String over = hasManyMembers ? ", over " + estimate.members() + " members" : "";
    console.say("check: " + found + " from a second solve at " + reference + over);
    Stream.concat(
            estimate.biases().stream().map(RunDetailOptions::describe),
            estimate.differences().stream().map(one -> describe(one, hasManyMembers, noisy)))
        .limit(MAX_LINES)
        .forEach(console::say);
    console.report(estimate.diagnostics());
    return !estimate.diagnostics().isEmpty();
  }

  private static String describe(ErrorEstimate.Bias bias) {
    String form = "  {}: {:2} +- {:2} (se is {:2})";
    return Message.of(form, bias.subject(), bias.value(), bias.uncertainty(), bias.se()).toString();
  }

  private static String describe(
      ErrorEstimate.Difference difference, boolean namesMember, boolean noisy) {
    StringBuilder text = new StringBuilder("  " + difference.variable() + ": ");
    text.append(MessageFormats.rounded(difference.error(), 2));
    difference.time().ifPresent(time -> text.append(" at t = ").append(Numbers.format(time)));
    text.append(namesMember ? " in member " + difference.member() : "");
    return noisy
        ? text + " (" + MessageFormats.rounded(100 * difference.ratio(), 2) + "% of its size)"
        : text + " (" + MessageFormats.rounded(difference.ratio(), 2) + " times the tolerance)";
  }
}
