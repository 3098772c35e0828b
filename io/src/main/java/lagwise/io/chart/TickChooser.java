package lagwise.io.chart;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Chooses ticks at 1, 2 or 5 times a power of ten, as densely as their labels allow. */
final class TickChooser {
  static final int MAX_TICKS = 11;

  private static final int[] NICE_DIGITS = {1, 2, 5};

  /** The least space between two labels. */
  private static final double MIN_GAP = 3;

  private static final double PREFERRED_GAP = 24;

  record Tick(double value, String label) {}

  private final AxisRange axis;
  private final double length;
  private final ToDoubleFunction<String> labelSize;

  /** Takes the axis's length, and how much of it a label covers. */
  TickChooser(AxisRange axis, double length, ToDoubleFunction<String> labelSize) {
    this.axis = axis;
    this.length = length;
    this.labelSize = labelSize;
  }

  List<Tick> numbers() {
    if (axis.hasLevels()) {
      return thinned(levels());
    }
    return best(axis.isLog() && axis.max() > 8 * axis.min() ? powers() : multiples());
  }

  /** Takes the first choice that has room, of several that run from dense to sparse. */
  List<Tick> best(List<List<Tick>> choices) {
    List<List<Tick>> usable =
        choices.stream().filter(ticks -> ticks.size() >= 2 && ticks.size() <= MAX_TICKS).toList();
    return firstWithRoom(usable, 3, PREFERRED_GAP)
        .or(() -> firstWithRoom(usable, 3, 3 * MIN_GAP))
        .or(() -> firstWithRoom(usable, 2, 3 * MIN_GAP))
        .orElseGet(() -> usable.isEmpty() ? List.of() : thinned(usable.get(usable.size() - 1)));
  }

  private Optional<List<Tick>> firstWithRoom(List<List<Tick>> choices, int minTicks, double gap) {
    return choices.stream()
        .filter(ticks -> ticks.size() >= minTicks && haveRoom(ticks, gap))
        .findFirst();
  }

  /** Keeps every nth tick, for the least n that leaves room. */
  List<Tick> thinned(List<Tick> ticks) {
    for (int stride = 1; ; stride++) {
      int step = stride;
      List<Tick> kept =
          IntStream.iterate(0, i -> i < ticks.size(), i -> i + step).mapToObj(ticks::get).toList();
      if (haveRoom(kept, MIN_GAP)) {
        return kept;
      }
    }
  }

  /** Returns the unlabelled ticks that show an axis to be logarithmic. */
  List<Double> minor() {
    return axis.isLog() && length / (Math.log10(axis.max()) - Math.log10(axis.min())) > 25
        ? powers(1, 1, 2, 3, 4, 5, 6, 7, 8, 9).stream().map(Tick::value).toList()
        : List.of();
  }

  private boolean haveRoom(List<Tick> ticks, double gap) {
    for (int i = 1; i < ticks.size(); i++) {
      Tick one = ticks.get(i - 1);
      Tick other = ticks.get(i);
      double apart = length * Math.abs(axis.fraction(other.value) - axis.fraction(one.value));
      if (apart
          < gap + (labelSize.applyAsDouble(one.label) + labelSize.applyAsDouble(other.label)) / 2) {
        return false;
      }
    }
    return true;
  }

  private List<Tick> levels() {
    for (int digits = 4; ; digits++) {
      int shown = digits;
      List<Tick> ticks =
          Arrays.stream(axis.levels())
              .mapToObj(level -> new Tick(level, TickLabels.rounded(level, shown)))
              .toList();
      if (ticks.stream().map(Tick::label).distinct().count() == ticks.size()) {
        return ticks;
      }
    }
  }

  private List<List<Tick>> multiples() {
    List<List<Tick>> choices = new ArrayList<>();
    int decade = (int) Math.floor(Math.log10(axis.max() - axis.min()));
    for (int power = decade - 1; power <= decade; power++) {
      for (int digit : NICE_DIGITS) {
        BigDecimal step = BigDecimal.valueOf(digit).scaleByPowerOfTen(power);
        BigDecimal first = BigDecimal.valueOf(axis.min()).divide(step, 0, RoundingMode.CEILING);
        List<BigDecimal> values = new ArrayList<>();
        for (BigDecimal at = first.multiply(step);
            at.doubleValue() <= axis.max();
            at = at.add(step)) {
          values.add(at);
        }
        choices.add(TickLabels.uniform(values));
      }
    }
    return choices;
  }

  private List<List<Tick>> powers() {
    List<List<Tick>> choices = new ArrayList<>();
    if (axis.max() < 1000 * axis.min()) {
      choices.add(powers(1, NICE_DIGITS));
    }
    for (int stride : new int[] {1, 2, 3, 5, 10, 20, 50, 100, 200}) {
      choices.add(powers(stride, 1));
    }
    return choices;
  }

  private List<Tick> powers(int stride, int... digits) {
    boolean isPlain = axis.min() > 1e-4 && axis.max() < 1e5;
    List<Tick> ticks = new ArrayList<>();
    int first = Math.floorDiv((int) Math.floor(Math.log10(axis.min())), stride) * stride;
    for (int power = first; power <= Math.log10(axis.max()); power += stride) {
      for (int digit : digits) {
        BigDecimal at = BigDecimal.valueOf(digit).scaleByPowerOfTen(power);
        if (at.doubleValue() >= axis.min() && at.doubleValue() <= axis.max()) {
          String label = isPlain || power == 0 ? TickLabels.plain(at) : TickLabels.scientific(at);
          ticks.add(new Tick(at.doubleValue(), label));
        }
      }
    }
    return ticks;
  }
}
