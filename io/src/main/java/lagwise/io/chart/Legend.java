package lagwise.io.chart;

import java.awt.Graphics2D;
import java.awt.geom.Rectangle2D;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import lagwise.io.internal.drawing.Text;

/** The key to labelled marks, in rows below the axes. Equal entries are shown once. */
final class Legend {
  private static final int SWATCH = 24;
  private static final int PADDING = SWATCH + 5 + 16;

  /** How a mark looks. Bands are translucent, so one is darker the more {@code layers} overlap. */
  private record Appearance(Object kind, int colour, int layers) {}

  private record Entry(String label, Appearance appearance, Mark mark) {}

  private final List<Entry> entries = new ArrayList<>();
  private final double width;
  private final int maxRows;

  /** Gathers the marks of one chart or of several, for a space of this size. */
  Legend(List<List<Mark>> charts, double width, double height) {
    this.width = width;
    maxRows = Math.max(1, (int) (height / Text.LINE));
    for (List<Mark> marks : charts) {
      int bands = 0;
      for (Mark mark : marks) {
        if (!mark.label().isEmpty()) {
          bands = mark instanceof Mark.Band ? bands + 1 : 0;
          Object kind = mark instanceof Mark.Series series ? series.style() : mark.getClass();
          Appearance appearance = new Appearance(kind, mark.colour(), bands);
          if (entries.stream()
              .noneMatch(e -> e.label.equals(mark.label()) && e.appearance.equals(appearance))) {
            entries.add(new Entry(mark.label(), appearance, mark));
          }
        }
      }
    }
  }

  /** Returns whether labels and appearances correspond one to one. */
  boolean isUnambiguous() {
    return entries.stream().map(Entry::label).distinct().count() == entries.size()
        && entries.stream().map(Entry::appearance).distinct().count() == entries.size();
  }

  /** Returns whether one chart's marks give this whole legend. */
  boolean equalsLegendOf(List<Mark> marks) {
    return new Legend(List.of(marks), width, 0).entries.size() == entries.size();
  }

  double height() {
    return entries.isEmpty() ? 0 : Math.min(maxRows, rows(columns())) * Text.LINE + 8;
  }

  /** Draws it below y, as nearly centred on {@code centre} as its width allows. */
  void paint(Graphics2D g, double left, double centre, double y) {
    int columns = columns();
    double[] widths = widths(columns);
    double total = Arrays.stream(widths).sum();
    double start = Math.max(left, Math.min(left + width - total, centre - total / 2)) + 8;
    int shown = Math.min(entries.size(), maxRows * columns);
    for (int i = 0; i < shown; i++) {
      double x = start + Arrays.stream(widths, 0, i % columns).sum();
      int row = i / columns;
      double middle = y + 4 + (row + 0.5) * Text.LINE;
      Entry entry = entries.get(i);
      String label = entry.label;
      if (i == shown - 1 && shown < entries.size()) {
        label = "+" + (entries.size() - i) + " more";
      } else {
        Rectangle2D box = new Rectangle2D.Double(x, middle - 5, SWATCH, 10);
        MarkPainter.swatch(entry.mark, entry.appearance.layers, g, box);
      }
      g.setColor(Palette.INK);
      String fitted = Text.fit(label, Text.SMALL, widths[i % columns] - PADDING + 6);
      Text.draw(g, fitted, Text.SMALL, x + SWATCH + 5, middle, 0);
    }
  }

  /** Returns how many columns give the fewest rows, and fill them evenly. */
  private int columns() {
    int columns = Math.max(1, Math.min(entries.size(), (int) (width / PADDING)));
    while (columns > 1 && Arrays.stream(widths(columns)).sum() > width) {
      columns--;
    }
    int even = (entries.size() + rows(columns) - 1) / Math.max(1, rows(columns));
    return even > 0 && Arrays.stream(widths(even)).sum() <= width ? even : columns;
  }

  private int rows(int columns) {
    return (entries.size() + columns - 1) / columns;
  }

  private double[] widths(int columns) {
    double[] widths = new double[columns];
    for (int i = 0; i < entries.size(); i++) {
      double needed = PADDING + Text.width(Text.clean(entries.get(i).label), Text.SMALL);
      widths[i % columns] = Math.min(width, Math.max(widths[i % columns], needed));
    }
    return widths;
  }
}
