package lagwise.analysis.internal.ensemble;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import lagwise.analysis.EnsembleReport;
import lagwise.analysis.Progress;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Setting;

/**
 * Adds rounds of members until the results have a precision. It looks at them only between rounds,
 * so where it stops does not depend on threads or time.
 */
public final class Refinement implements Rounds {
  /** A result that is the same in this many members is taken to be constant. */
  public static final long MEMBERS_FOR_CONSTANT = 65_536;

  /** An error below this fraction of the precision asked for does not matter. */
  public static final double NEGLIGIBLE = 0.01;

  /** What is refined. */
  public interface Subject {
    /** Returns the members that have the draws from {@code start} up to {@code end}. */
    Members members(long start, long end);

    /** Updates the errors once a round is solved, and returns the least precise result. */
    Worst endRound();

    /** Returns false while a result that has not varied yet is awaited. */
    boolean mayStop(long draws);
  }

  /**
   * The least precise result.
   *
   * @param precision infinite if its error is not known yet, and NaN if there is no result at all
   * @param reason names the result, and says why if its error is not known
   */
  public record Worst(double precision, Message reason) {
    public static final Worst NONE = new Worst(Double.NaN, Message.EMPTY);

    /** Returns whether a result of this precision is worse. */
    public boolean isBetterThan(double other) {
      return Double.isNaN(precision) || other > precision;
    }
  }

  private final Subject subject;
  private final RoundSchedule schedule;
  private final double target;
  private final Progress progress;
  private final List<EnsembleReport.Round> rounds = new ArrayList<>();
  private Members current;
  private long draws;
  private long membersBefore;
  private Worst worst = Worst.NONE;

  public Refinement(Subject subject, RoundSchedule schedule, double target, Progress progress) {
    this.subject = subject;
    this.schedule = schedule;
    this.target = target;
    this.progress = progress;
    draws = schedule.first();
    current = subject.members(0, draws);
  }

  @Override
  public Members current() {
    return current;
  }

  @Override
  public long membersBefore() {
    return membersBefore;
  }

  @Override
  public boolean advance() {
    worst = subject.endRound();
    EnsembleReport.Round round =
        new EnsembleReport.Round(membersBefore + current.size(), worst.precision);
    rounds.add(round);
    progress.roundEnded(round);
    boolean isPrecise = !(worst.precision > target) && subject.mayStop(draws);
    if (draws == schedule.max() || (isPrecise && draws >= schedule.min())) {
      return false;
    }
    membersBefore = round.members();
    current = subject.members(draws, schedule.end(draws));
    draws = schedule.end(draws);
    return true;
  }

  /** Returns how many draws there are up to the end of the current round. */
  public long draws() {
    return draws;
  }

  /** Returns a finished run's report with its rounds, and with these and its own warnings. */
  public EnsembleReport complete(EnsembleReport report, List<Diagnostic> warnings) {
    Stream<Diagnostic> own = worst.precision > target ? Stream.of(notReached()) : Stream.empty();
    return new EnsembleReport(
        report.statuses(),
        Diagnostic.texts(
            Stream.concat(Stream.concat(report.diagnostics().stream(), own), warnings.stream())
                .toList()),
        report.seconds(),
        report.threads(),
        report.vectorBits(),
        report.whyPlain(),
        report.stiffMembers(),
        List.copyOf(rounds));
  }

  private Diagnostic notReached() {
    return Code.PRECISION_NOT_REACHED.of(
        "the precision {precision} was not reached in {members} members: {}{}; {} sets the most to use",
        target,
        membersBefore + current.size(),
        Double.isFinite(worst.precision)
            ? Message.of("it is {reached:2} for ", worst.precision)
            : Message.EMPTY,
        worst.reason,
        Setting.MEMBERS);
  }
}
