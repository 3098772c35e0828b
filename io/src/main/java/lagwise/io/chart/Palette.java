package lagwise.io.chart;

import java.awt.Color;

/** Colours that stay apart for colour-blind readers. */
final class Palette {
  /** Okabe and Ito's, without the yellow, which is too faint on white. */
  private static final int[] SERIES = {
    0x0072B2, 0xD55E00, 0x009E73, 0xE69F00, 0xCC79A7, 0x56B4E9, 0x000000
  };

  /** Viridis (Smith, van der Walt and Firing) at ten even steps. */
  private static final int[] VIRIDIS = {
    0x440154, 0x482878, 0x3E4A89, 0x31688E, 0x26828E, 0x1F9E89, 0x35B779, 0x6DCD59, 0xB4DE2C,
    0xFDE725
  };

  /** ColorBrewer's RdBu (Brewer and Harrower) in seven classes, from blue to red. */
  private static final int[] BLUE_TO_RED = {
    0x2166AC, 0x67A9CF, 0xD1E5F0, 0xF7F7F7, 0xFDDBC7, 0xEF8A62, 0xB2182B
  };

  static final int SIZE = SERIES.length;
  static final int BLACK = SIZE - 1;
  static final Color INK = new Color(0x222222);
  private static final int GREY = 0x555555;
  private static final int NO_VALUE = 0xCCCCCC;

  private Palette() {}

  static Color series(int index, double opacity) {
    int rgb = index < 0 ? GREY : SERIES[index % SIZE];
    return new Color(((int) Math.round(255 * opacity) << 24) | rgb, true);
  }

  /** Returns the colour at a position from 0 to 1 on a heat map's scale. */
  static int heat(double fraction, boolean centred) {
    if (!centred) {
      return blend(VIRIDIS, fraction);
    }
    // The colour deepens fast beside the middle, so that the sign of a small value shows.
    double signed = 2 * fraction - 1;
    return blend(BLUE_TO_RED, (1 + Math.copySign(Math.pow(Math.abs(signed), 0.4), signed)) / 2);
  }

  private static int blend(int[] steps, double fraction) {
    if (Double.isNaN(fraction)) {
      return NO_VALUE;
    }
    double position = Math.max(0, Math.min(1, fraction)) * (steps.length - 1);
    int below = Math.min((int) position, steps.length - 2);
    int rgb = 0;
    for (int shift = 0; shift < 24; shift += 8) {
      int from = (steps[below] >> shift) & 255;
      int to = (steps[below + 1] >> shift) & 255;
      rgb |= (int) Math.round(from + (position - below) * (to - from)) << shift;
    }
    return rgb;
  }
}
