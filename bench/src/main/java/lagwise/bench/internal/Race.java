package lagwise.bench.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Times contenders in turn, round after round, so that a noisy machine treats them alike. */
public final class Race {
  private static final int ROUNDS = 5;
  private static final int LEAST_MEMBERS = 32;

  /** A contender is warm once its speed has not risen by a tenth for this many laps' time. */
  private static final int STEADY_LAPS = 4;

  /** Vector code that is still interpreted allocates far more than this. */
  private static final double COLD_BYTES_PER_STEP = 50;

  /** One contender's laps, and how long it took to reach nine tenths of its speed. */
  public record Result(Contender contender, double warmUpSeconds, List<Contender.Lap> laps) {
    public double median(ToDoubleFunction<Contender.Lap> quantity) {
      return Race.median(laps.stream().mapToDouble(quantity));
    }

    /** Returns the median ratio of speeds, each lap against the other's in the same round. */
    public double ratioTo(Result other) {
      return Race.median(
          IntStream.range(0, laps.size())
              .mapToDouble(
                  i -> laps.get(i).membersPerSecond() / other.laps.get(i).membersPerSecond()));
    }
  }

  private record WarmUp(double seconds, double membersPerSecond) {}

  private Race() {}

  /** Runs a race in which each lap takes about so many seconds. */
  public static List<Result> run(List<Contender> contenders, double lapSeconds) {
    List<Result> results = new ArrayList<>();
    long[] members = new long[contenders.size()];
    for (Contender contender : contenders) {
      WarmUp warmUp = warmUp(contender, lapSeconds);
      members[results.size()] = membersFor(warmUp.membersPerSecond * lapSeconds);
      results.add(new Result(contender, warmUp.seconds, new ArrayList<>()));
    }
    for (int round = 0; round < ROUNDS; round++) {
      for (int i = 0; i < members.length; i++) {
        results.get(i).laps.add(contenders.get(i).lap().apply(members[i]));
      }
    }
    return results;
  }

  private static WarmUp warmUp(Contender contender, double lapSeconds) {
    if (!contender.compilesWhileRunning()) {
      return new WarmUp(Double.NaN, contender.lap().apply(8 * LEAST_MEMBERS).membersPerSecond());
    }
    double elapsed = 0;
    double lastRise = 0;
    double best = 0;
    boolean cold = true;
    while (elapsed < 40 * lapSeconds && (cold || elapsed < lastRise + STEADY_LAPS * lapSeconds)) {
      long members = membersFor(best * lapSeconds / 3);
      Contender.Lap lap = contender.lap().apply(members);
      lastRise = lap.membersPerSecond() > 1.1 * best ? elapsed : lastRise;
      best = Math.max(best, lap.membersPerSecond());
      cold = lap.bytesPerMember() > COLD_BYTES_PER_STEP * lap.stepsPerMember();
      elapsed += members / lap.membersPerSecond();
    }
    return new WarmUp(lastRise, best);
  }

  private static long membersFor(double wanted) {
    return LEAST_MEMBERS * Math.max(1, Math.round(wanted / LEAST_MEMBERS));
  }

  private static double median(DoubleStream values) {
    double[] sorted = values.sorted().toArray();
    return sorted[sorted.length / 2];
  }
}
