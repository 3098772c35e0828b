package lagwise.io.internal.drawing;

import java.awt.geom.PathIterator;
import lagwise.io.Numbers;

/** Writes a shape as SVG path data, in relative steps rounded to a tenth of a pixel. */
public final class SvgPath {
  private SvgPath() {}

  public static String of(PathIterator segments) {
    StringBuilder data = new StringBuilder();
    double[] points = new double[6];
    long[] current = new long[2];
    long[] start = new long[2];
    for (int previous = -1; !segments.isDone(); segments.next()) {
      int type = segments.currentSegment(points);
      if (type != previous || type == PathIterator.SEG_MOVETO) {
        data.append("mlqcz".charAt(type));
      }
      previous = type;
      int count = type == PathIterator.SEG_CLOSE ? 0 : 2 * Math.max(1, type);
      for (int i = 0; i < count; i++) {
        append(data, Math.round(10 * points[i]) - current[i % 2]);
      }
      current =
          count == 0
              ? start
              : new long[] {Math.round(10 * points[count - 2]), Math.round(10 * points[count - 1])};
      start = type == PathIterator.SEG_MOVETO ? current : start;
    }
    return data.toString();
  }

  public static String number(double value) {
    return Numbers.format((double) Math.round(100 * value) / 100);
  }

  private static void append(StringBuilder data, long tenths) {
    if (tenths < 0) {
      data.append('-');
    } else if (Character.isDigit(data.charAt(data.length() - 1))) {
      data.append(' ');
    }
    long size = Math.abs(tenths);
    if (size >= 10 || size == 0) {
      data.append(size / 10);
    }
    if (size % 10 != 0) {
      data.append('.').append(size % 10);
    }
  }
}
