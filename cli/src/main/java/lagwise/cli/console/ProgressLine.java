package lagwise.cli.console;

import java.util.Locale;
import java.util.function.LongSupplier;
import lagwise.analysis.EnsembleReport;
import lagwise.analysis.Progress;
import lagwise.diagnostics.text.MessageFormats;

/** Shows how far a long run is, and how long the rest will take. */
public final class ProgressLine implements Progress {
  private static final long INITIAL_DELAY_NANOS = 700_000_000;
  private static final long INTERVAL_NANOS = 250_000_000;

  private final Console console;
  private final LongSupplier clock;
  private long due;
  private long firstShown;

  /** The rate is measured from the first display on, to leave out JIT warm-up. */
  private long doneWhenFirstShown = -1;

  private String reached = "";

  public ProgressLine(Console console) {
    this(console, System::nanoTime);
  }

  public ProgressLine(Console console, LongSupplier clock) {
    this.console = console;
    this.clock = clock;
    due = clock.getAsLong() + INITIAL_DELAY_NANOS;
  }

  @Override
  public void update(long done, long total) {
    long now = clock.getAsLong();
    if (done == total) {
      console.clearStatus();
    } else if (now - due >= 0) {
      due = now + INTERVAL_NANOS;
      String count = String.format(Locale.ROOT, "%,d of %,d members", done, total);
      String line = 100 * done / total + "%, " + count + timeLeft(done, total, now);
      console.status(reached + line, (double) done / (double) total);
    }
  }

  @Override
  public void roundEnded(EnsembleReport.Round round) {
    boolean isKnown = Double.isFinite(round.precision());
    reached =
        "precision "
            + (isKnown ? MessageFormats.rounded(round.precision(), 2) : "unknown")
            + " so far; ";
  }

  private String timeLeft(long done, long total, long now) {
    if (doneWhenFirstShown < 0) {
      doneWhenFirstShown = done;
      firstShown = now;
      return "";
    }
    double secondsPerMember =
        (double) (now - firstShown) / 1e9 / (double) (done - doneWhenFirstShown);
    double seconds = secondsPerMember * (double) (total - done);
    double unit = seconds < 120 ? 1 : seconds < 7200 ? 60 : 3600;
    String name = unit == 1 ? " s" : unit == 60 ? " min" : " h";
    return ", about " + (long) Math.ceil(seconds / unit) + name + " left";
  }
}
