package lagwise.io.internal;

/** Forwards to {@link lagwise.io.chart.Outliers}. */
public final class Outliers {
  private Outliers() {}

  public static double[] without(java.util.stream.DoubleStream values) {
    return lagwise.io.chart.Outliers.without(values);
  }
}
