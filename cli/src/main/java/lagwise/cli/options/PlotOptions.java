package lagwise.cli.options;

import static lagwise.solver.BadInputException.require;

import java.time.LocalDateTime;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import lagwise.cli.console.Console;
import lagwise.cli.plots.Labels;
import lagwise.cli.values.Flags;
import lagwise.diagnostics.Message;
import lagwise.io.chart.Chart;
import lagwise.io.chart.Figure;
import lagwise.models.Model;
import lagwise.solver.BadInputException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The {@code --plot} flag, and the flags that style any plot. Draw after the numbers are written,
 * so that a failed plot does not lose them.
 */
public final class PlotOptions {
  private static final Pattern SIZE =
      Pattern.compile("(\\d{1,6})x(\\d{1,6})|(\\d{1,6}(?:\\.\\d+)?)x(\\d{1,6}(?:\\.\\d+)?)mm");

  @Option(
      names = "--plot",
      paramLabel = "FILE",
      description = "Draw the result, as .png, .svg or .pdf.")
  @Nullable String file;

  @Option(names = "--title", paramLabel = "TEXT", description = "The plot's title; '' for none.")
  @Nullable String title;

  @Option(names = "--x-label", paramLabel = "TEXT", description = "The horizontal axis's label.")
  @Nullable String xLabel;

  @Option(names = "--y-label", paramLabel = "TEXT", description = "The vertical axis's label.")
  @Nullable String yLabel;

  @Option(names = "--log-x", description = "Make the horizontal axis logarithmic.")
  boolean logX;

  @Option(names = "--log-y", description = "Make the vertical axis logarithmic.")
  boolean logY;

  @Option(
      names = "--size",
      paramLabel = "WxH",
      description = "The plot's size in pixels, as 800x500, or for print, as 85x60mm.")
  @Nullable String size;

  @Option(names = "--full-range", description = "Plot even values that flatten all others.")
  boolean fullRange;

  /** Refuses a file or size that cannot be drawn, and returns whether a plot is wanted. */
  public boolean check(Console console) {
    if (file == null) {
      require(
          !(logX || logY || fullRange)
              && Stream.of(title, xLabel, yLabel, size).allMatch(Objects::isNull),
          "--title, --x-label, --y-label, --log-x, --log-y, --size and --full-range need --plot FILE");
      return false;
    }
    Figure.checkTarget(console.path(file));
    styled(Figure.of(Chart.builder("", "").build()));
    return true;
  }

  /** Writes the figure if one is wanted, with dates on its axes of time if there is an origin. */
  public void draw(
      Console console, Model model, Optional<LocalDateTime> origin, Supplier<Figure> figure) {
    draw(
        console,
        model,
        () -> origin.map(date -> figure.get().withDates("t", date)).orElseGet(figure));
  }

  /** Writes the figure if one is wanted. The model's comments explain its names. */
  public void draw(Console console, Model model, Supplier<Figure> figure) {
    draw(console, () -> figure.get().withLabels(name -> Labels.of(model, name)));
  }

  /** Writes the figure if one is wanted. */
  public void draw(Console console, Supplier<Figure> figure) {
    if (file != null) {
      Figure finished = styled(figure.get());
      finished.write(console.path(file), console.outputs());
      console.report(finished.diagnostics());
    }
  }

  private Figure styled(Figure plain) {
    Figure figure = title == null ? plain : plain.withTitle(title);
    figure = logX ? figure.withLogX() : figure;
    figure = logY ? figure.withLogY() : figure;
    figure = xLabel == null ? figure : figure.withXLabel(xLabel);
    figure = yLabel == null ? figure : figure.withYLabel(yLabel);
    Figure unsized = fullRange ? figure.withFullRange() : figure;
    return size == null ? unsized : Flags.read("--size", size, text -> sized(unsized, text));
  }

  private static Figure sized(Figure figure, String text) {
    Matcher sides = SIZE.matcher(text);
    require(sides.matches(), "expected pixels such as 800x500, or millimetres such as 85x60mm");
    try {
      return sides.group(1) != null
          ? figure.withSize(Integer.parseInt(sides.group(1)), Integer.parseInt(sides.group(2)))
          : figure.withPrintSize(
              Double.parseDouble(sides.group(3)), Double.parseDouble(sides.group(4)));
    } catch (IllegalArgumentException outOfRange) {
      throw new BadInputException(Message.from(outOfRange));
    }
  }
}
