package lagwise.io.chart;

import static java.nio.charset.StandardCharsets.UTF_8;
import static lagwise.io.chart.Chart.Direction.HORIZONTAL;
import static lagwise.io.chart.Chart.Direction.VERTICAL;

import java.awt.AWTError;
import java.awt.Graphics2D;
import java.awt.GraphicsEnvironment;
import java.awt.image.BufferedImage;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.io.Output;
import lagwise.io.OutputException;
import lagwise.io.OutputException.Kind;
import lagwise.io.OutputPlan;
import lagwise.io.chart.Chart.Direction;
import lagwise.io.internal.drawing.PdfGraphics;
import lagwise.io.internal.drawing.Png;
import lagwise.io.internal.drawing.SvgGraphics;
import lagwise.io.internal.drawing.Text;

/**
 * One or several charts, rendered as SVG, PDF or PNG. Immutable.
 *
 * <pre>{@code
 * double[] t = {0, 1, 2};
 * Chart chart = Chart.builder("t", "y").line("", t, new double[] {1, 0.4, 0.1}).build();
 * Figure.of(chart).withTitle("Decay").withPrintSize(85, 60).write(Path.of("decay.pdf"));
 * }</pre>
 *
 * <p>Rendering needs fonts, but no display. If {@code DISPLAY} may name one that cannot be reached,
 * start Java with {@code -Djava.awt.headless=true}. Either fault causes an {@link OutputException}
 * that says what to do.
 */
public final class Figure {
  /** The most charts in one figure. */
  public static final int MAX_PANELS = 100;

  /** Below this zoom, small text is under 5 points high. */
  private static final double MIN_LEGIBLE_ZOOM = 5.0 / 9;

  private final List<Chart> panels;
  private final int columns;
  private final String title;
  private final FigureSize size;
  private final boolean fullRange;

  private Figure(
      List<Chart> panels, int columns, String title, FigureSize size, boolean fullRange) {
    this.panels = List.copyOf(panels);
    this.columns = columns;
    this.title = title;
    this.size = size;
    this.fullRange = fullRange;
  }

  /** Returns a figure of one chart. */
  public static Figure of(Chart chart) {
    return grid(1, List.of(chart));
  }

  /**
   * Returns a figure of several charts, filled in row by row. They share a legend if they can.
   *
   * @throws IllegalArgumentException unless there are 1 to {@link #MAX_PANELS} charts, and a column
   */
  public static Figure grid(int columns, List<Chart> charts) {
    boolean isValid = !charts.isEmpty() && charts.size() <= MAX_PANELS && columns >= 1;
    Chart.require(isValid, "a figure has 1 to " + MAX_PANELS + " charts, in at least one column");
    int used = Math.min(columns, charts.size());
    return new Figure(charts, used, "", FigureSize.preferred(charts, used), false);
  }

  /**
   * Returns this figure with a title above all its charts, or in place of its only chart's. The
   * empty text gives none.
   */
  public Figure withTitle(String text) {
    return panels.size() == 1
        ? withEach(chart -> chart.withTitle(text))
        : new Figure(panels, columns, text, size, fullRange);
  }

  /**
   * Returns this figure with another label on its horizontal axes. Where their labels told the
   * charts apart, those move to the charts' titles.
   */
  public Figure withXLabel(String text) {
    return withLabel(HORIZONTAL, text);
  }

  /** Returns this figure with another label on its vertical axes, as {@link #withXLabel} does. */
  public Figure withYLabel(String text) {
    return withLabel(VERTICAL, text);
  }

  /** Returns this figure with each label of an axis, a colour bar or a series reworded. */
  public Figure withLabels(UnaryOperator<String> wording) {
    return withEach(chart -> chart.relabelled(wording));
  }

  /** Returns this figure with logarithmic horizontal axes. See {@link #diagnostics}. */
  public Figure withLogX() {
    return withAxes(HORIZONTAL, AxisSpec::withLog);
  }

  /** Returns this figure with logarithmic vertical axes. See {@link #diagnostics}. */
  public Figure withLogY() {
    return withAxes(VERTICAL, AxisSpec::withLog);
  }

  /**
   * Returns this figure with dates on each horizontal axis that has this label. Such an axis counts
   * days from the origin.
   */
  public Figure withDates(String label, LocalDateTime origin) {
    return withEach(
        chart ->
            chart.x.label().equals(label)
                ? chart.withAxis(HORIZONTAL, chart.x.withOrigin(origin))
                : chart);
  }

  /** Returns this figure with room for every value, even one so large that it flattens the rest. */
  public Figure withFullRange() {
    return new Figure(panels, columns, title, size, true);
  }

  /**
   * Returns this figure at a size in pixels.
   *
   * @throws IllegalArgumentException unless each side is from 100 to 5,000
   */
  public Figure withSize(int width, int height) {
    boolean isValid = Math.min(width, height) >= 100 && Math.max(width, height) <= 5000;
    Chart.require(isValid, "each side must have from 100 to 5000 pixels");
    FigureSize inPixels = FigureSize.inPixels(panels, columns, width, height);
    return new Figure(panels, columns, title, inPixels, fullRange);
  }

  /**
   * Returns this figure at a size in millimetres. Its text then has about 8 points, and a PNG up to
   * 600 pixels to the inch.
   *
   * @throws IllegalArgumentException unless each side is from 25 to 1,000
   */
  public Figure withPrintSize(double width, double height) {
    boolean isValid = Math.min(width, height) >= 25 && Math.max(width, height) <= 1000;
    Chart.require(isValid, "each side must be from 25 to 1000 mm long");
    FigureSize printed = FigureSize.inMillimetres(panels, columns, width, height);
    return new Figure(panels, columns, title, printed, fullRange);
  }

  /**
   * Returns what the picture does not show well: values that are off scale or cannot be shown on a
   * logarithmic axis, and text that is too small to read.
   */
  public List<Diagnostic> diagnostics() {
    List<Diagnostic> all = new ArrayList<>();
    scales().forEach(chart -> all.addAll(chart.diagnostics));
    if (size.zoom() < MIN_LEGIBLE_ZOOM) {
      all.add(
          Code.TEXT_TOO_SMALL.of(
              "at this size the plot's text is too small to read; enlarge it, or draw less"));
    }
    // Panels whose values differ only past the digits shown would repeat one sentence.
    Set<String> texts = new HashSet<>();
    return all.stream().filter(diagnostic -> texts.add(diagnostic.text())).toList();
  }

  /** Returns the texts of the {@link #diagnostics}. */
  public List<String> warnings() {
    return Diagnostic.texts(diagnostics());
  }

  /**
   * Checks a file's name and folder, so that a bad one is found before a long computation.
   *
   * @throws OutputException if {@link #write} would refuse the file
   */
  public static void checkTarget(Path file) {
    encoderFor(file);
    Output.file(file).close();
  }

  /**
   * Writes a {@code .png}, {@code .svg} or {@code .pdf} file, whole or not at all.
   *
   * @throws OutputException if the name has another ending, or the figure cannot be drawn or
   *     written
   */
  public void write(Path file) {
    write(file, new OutputPlan());
  }

  /** Writes a file as {@link #write(Path)} does, as one of the outputs of a job. */
  public void write(Path file, OutputPlan plan) {
    byte[] bytes = encoderFor(file).apply(this);
    try (Output output = plan.open(file)) {
      output.write(bytes);
      output.commit();
    }
  }

  /** Returns one {@code svg} element, fit both for a file and for embedding in HTML. */
  public String svg() {
    requireFonts();
    List<Scales> charts = scales();
    String description =
        (title.isEmpty() ? "" : title + ": ")
            + charts.stream().map(Figure::describe).collect(Collectors.joining("; "));
    SvgGraphics g = new SvgGraphics();
    FigureLayout.paint(g, title, charts, columns, size);
    return g.element(Text.clean(description), size.width(), size.height(), size.zoom());
  }

  /**
   * Returns a PNG. Unless a size is given, it has up to three pixels to each of the SVG's, and at
   * most eight million in all.
   */
  public byte[] png() {
    requireFonts();
    double density = size.density();
    int width = (int) (size.width() * density);
    int height = (int) (size.height() * density);
    BufferedImage image = new BufferedImage(width, height, BufferedImage.TYPE_INT_RGB);
    Graphics2D g;
    try {
      g = image.createGraphics(); // connects to the display, unless AWT is headless
    } catch (LinkageError | AWTError e) {
      throw drawingFailure(e);
    }
    g.scale(density * size.zoom(), density * size.zoom());
    FigureLayout.paint(g, title, scales(), columns, size);
    g.dispose();
    return Png.of(image, (int) Math.round(1000 * FigureSize.PIXELS_PER_MM * density));
  }

  /** Returns a one-page PDF as large as the SVG. Its letters are outlines, so it needs no fonts. */
  public byte[] pdf() {
    requireFonts();
    PdfGraphics g = new PdfGraphics();
    FigureLayout.paint(g, title, scales(), columns, size);
    double points = 72.0 / 96;
    return g.file(size.width() * points, size.height() * points, size.zoom() * points);
  }

  private List<Scales> scales() {
    return panels.stream().map(chart -> new Scales(chart, fullRange)).toList();
  }

  private Figure withEach(UnaryOperator<Chart> change) {
    return new Figure(panels.stream().map(change).toList(), columns, title, size, fullRange);
  }

  private Figure withLabel(Direction direction, String text) {
    return withEach(chart -> chart.withTitle(titleWithLabel(chart, direction)))
        .withAxes(direction, axis -> axis.withLabel(text));
  }

  private Figure withAxes(Direction direction, UnaryOperator<AxisSpec> change) {
    return withEach(
        chart ->
            takesAxisSettings(chart, direction)
                ? chart.withAxis(direction, change.apply(chart.axis(direction)))
                : chart);
  }

  /** A companion chart takes them only for an axis that it has in common with the first chart. */
  private boolean takesAxisSettings(Chart chart, Direction direction) {
    return !chart.options.isCompanion()
        || chart.axis(direction).label().equals(panels.get(0).axis(direction).label());
  }

  /** Returns the title, with a label that is about to be replaced if the charts' labels differ. */
  private String titleWithLabel(Chart chart, Direction direction) {
    String label = chart.axis(direction).label();
    boolean labelsDiffer =
        panels.stream()
            .filter(other -> takesAxisSettings(other, direction))
            .anyMatch(other -> !other.axis(direction).label().equals(label));
    if (!labelsDiffer || label.isEmpty() || !takesAxisSettings(chart, direction)) {
      return chart.title;
    }
    return chart.title.isEmpty() ? label : chart.title + ": " + label;
  }

  private static String describe(Scales scales) {
    Chart chart = scales.chart;
    LocalDateTime origin = scales.showsDates() ? chart.x.origin() : null;
    return (chart.title.isEmpty() ? "" : chart.title + ": ")
        + (chart.y.label().isEmpty() ? "" : chart.y.label() + " against ")
        + scales.xLabel()
        + (origin == null ? "" : " (day 0 is " + origin.toLocalDate() + ")");
  }

  private static Function<Figure, byte[]> encoderFor(Path file) {
    String name = file.toString().toLowerCase(Locale.ROOT);
    return switch (name.substring(Math.max(0, name.length() - 4))) {
      case ".png" -> Figure::png;
      case ".svg" -> figure -> figure.svg().getBytes(UTF_8);
      case ".pdf" -> Figure::pdf;
      default -> {
        String reason = "a plot's name must end in .png, .svg or .pdf";
        throw new OutputException(Kind.BAD_TARGET, "cannot write " + file + ": " + reason, null);
      }
    };
  }

  private static void requireFonts() {
    try {
      Text.width("x", Text.SMALL);
    } catch (RuntimeException | LinkageError | InternalError | AWTError e) {
      throw drawingFailure(e);
    }
  }

  private static OutputException drawingFailure(Throwable cause) {
    return GraphicsEnvironment.isHeadless()
        ? new OutputException(
            Kind.NO_FONTS,
            "cannot draw the plot: Java finds no fonts. Install fontconfig, FreeType and a font (Debian, Ubuntu: apt install fontconfig libharfbuzz0b fonts-dejavu-core; Fedora: dnf install fontconfig dejavu-sans-fonts; Alpine: apk add fontconfig ttf-dejavu)",
            cause)
        : new OutputException(
            Kind.OTHER,
            "cannot draw the plot: Java cannot use the display or its fonts. Plots need no display, so start Java with -Djava.awt.headless=true",
            cause);
  }
}
