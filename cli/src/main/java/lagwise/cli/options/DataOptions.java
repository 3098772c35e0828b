package lagwise.cli.options;

import static lagwise.solver.BadInputException.require;

import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import lagwise.analysis.fit.Fit;
import lagwise.analysis.fit.Loss;
import lagwise.analysis.fit.Series;
import lagwise.cli.console.Console;
import lagwise.cli.values.Dates;
import lagwise.cli.values.Flags;
import lagwise.files.DataFile;
import lagwise.models.Model;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say which observations a fit uses. */
public final class DataOptions {
  /** The first = that is not part of a comparison. */
  private static final Pattern ASSIGNMENT = Pattern.compile("(?<![<>!=])=(?!=)");

  @Option(names = "--data", paramLabel = "FILE", required = true, description = "The observations.")
  String file = "";

  @Option(
      names = "--time",
      paramLabel = "COLUMN",
      required = true,
      description = "Their times, as numbers or dates. With one column per date: date.")
  String time = "";

  @Option(
      names = "--observe",
      paramLabel = "EXPR=COLUMN",
      required = true,
      description = {
        "Compare an expression with a column. Repeatable. For new cases per interval, EXPR is"
            + " integral(RATE) or change(TOTAL).",
        "COLUMN may be A-B+C or change(A), and end in 'where COLUMN=VALUE'."
      })
  List<String> observed = new ArrayList<>();

  @Option(
      names = "--where",
      paramLabel = "COLUMN=VALUE",
      description = "Keep only these rows. Repeatable.")
  List<String> conditions = new ArrayList<>();

  @Option(
      names = "--between",
      paramLabel = "FIRST..LAST",
      description = "Keep only the rows with these times or dates. An end may be left out.")
  @Nullable String between;

  @Option(
      names = "--interval",
      paramLabel = "DT",
      description = "The interval of integral( ) and change( ). Default: since the previous row.")
  @Nullable String interval;

  @Option(names = "--replicates", description = "Allow several rows with the same time.")
  boolean replicates;

  public DataFile.Data read(ModelOptions source, Console console) {
    DataFile request =
        DataFile.of(console.input(file), time).options(source.format.options(console));
    for (String text : observed) {
      Matcher sign = ASSIGNMENT.matcher(text);
      boolean hasLeftSide = sign.find() && !text.substring(0, sign.start()).isBlank();
      require(hasLeftSide && !text.endsWith("="), "--observe " + text + ": expected EXPR=COLUMN");
      require(
          interval == null || !text.substring(sign.end()).matches("\\s*change\\s*\\(.*"),
          "--interval does not go with change(COLUMN), which is the rise since the previous row");
      request =
          request.observe(text.substring(0, sign.start()), text.substring(sign.end()).strip());
    }
    for (String condition : conditions) {
      request = request.where(condition);
    }
    request = source.origin().map(request::origin).orElse(request);
    DataFile whole = replicates ? request.replicates() : request;
    DataFile.Data data = Flags.apply(whole, "--between", between, DataOptions::within).read();
    console.report(data.diagnostics());
    return data;
  }

  public Fit addTo(Fit start, DataFile.Data data, FitOptions options) {
    List<Loss> losses = options.losses(observed.size());
    Fit fit = start;
    for (int i = 0; i < observed.size(); i++) {
      Series read = data.series().get(i).withLoss(losses.get(i));
      Series series =
          Flags.apply(read, "--interval", interval, (s, t) -> s.withInterval(Model.constant(t)));
      fit = Flags.apply(fit, "--observe", observed.get(i), (f, text) -> f.observe(series));
    }
    return fit;
  }

  private static DataFile within(DataFile request, String range) {
    String[] ends = range.split("\\.\\.", -1);
    boolean isRange = ends.length == 2 && !range.contains("...");
    require(isRange && !(ends[0] + ends[1]).isBlank(), "expected FIRST..LAST");
    if (Dates.looksLikeDate(ends[0]) || Dates.looksLikeDate(ends[1])) {
      return request.between(day(ends[0], LocalDate.MIN), day(ends[1], LocalDate.MAX));
    }
    return request.between(
        ends[0].isBlank() ? Double.NEGATIVE_INFINITY : Model.constant(ends[0]),
        ends[1].isBlank() ? Double.POSITIVE_INFINITY : Model.constant(ends[1]));
  }

  private static LocalDate day(String text, LocalDate otherwise) {
    require(!text.contains(":"), "give whole days, such as 2020-03-14");
    return text.isBlank() ? otherwise : Dates.parse(text).toLocalDate();
  }
}
