package lagwise.cli.options;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import lagwise.analysis.Design;
import lagwise.analysis.Ensemble;
import lagwise.analysis.ParameterRows;
import lagwise.analysis.Variation;
import lagwise.cli.console.Console;
import lagwise.cli.values.Flags;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.text.UserText;
import lagwise.files.ParameterFile;
import lagwise.models.Model;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say which members an ensemble has. */
public final class MemberOptions {
  @Option(
      names = "--vary",
      paramLabel = "NAME=SPEC",
      description = {
        "Vary a parameter or initial value. Repeatable. SPEC is LOW..HIGH (uniform),"
            + " FIRST:LAST:STEP, A,B,C, normal(mean,sd), lognormal(meanlog,sdlog),"
            + " loguniform(low,high), gamma(shape,scale), weibull(shape,scale),"
            + " beta(a,b) or triangular(low,mode,high).",
        "Truncate a distribution as in normal(4,2)[1..9] or normal(4,2)[0..]."
      })
  List<String> specs = new ArrayList<>();

  @Option(names = "--members", paramLabel = "N", description = "How many to draw.")
  @Nullable String members;

  @Option(
      names = "--seed",
      paramLabel = "S",
      description = "The seed of the draws and the noise. Default: 0.")
  long seed;

  @Option(names = "--design", paramLabel = "NAME", description = "random, lhs or sobol.")
  @Nullable String design;

  @Option(
      names = "--params",
      paramLabel = "FILE",
      description =
          "One member per row of a table whose header names parameters or states, or a fit's estimates. Repeat it for every combination of rows.")
  List<String> params = new ArrayList<>();

  @Option(
      names = "--correlate",
      paramLabel = "A,B=R",
      description = "Correlate two drawn inputs, on the normal scale. Repeatable.")
  List<String> correlations = new ArrayList<>();

  @Option(
      names = "--only",
      paramLabel = "FIRST..LAST",
      description = "Run just these members, or one. They count from 0.")
  @Nullable String only;

  /** Gives an ensemble its members, and applies a function to it while {@code --params} is open. */
  public <T> T use(
      Ensemble base,
      ModelOptions source,
      List<String> groupNames,
      Console console,
      Function<Ensemble, T> work) {
    console.report(base.model().spanDiagnostics(base.times()));
    List<ParameterFile> files = new ArrayList<>();
    try {
      for (String file : params) {
        ParameterFile rows =
            ParameterFile.open(
                console.input(file), source.format.options(console), base.model(), groupNames);
        files.add(rows);
        for (String name : rows.names()) {
          Flags.read("--params", file, text -> VarySpecs.unsetInput(base.model(), name));
        }
        if (!rows.carried().isEmpty()) {
          console.report(
              Code.UNUSED_COLUMNS.of(
                  "{file}: these columns name no parameter or state, so they set nothing: {columns}",
                  file,
                  UserText.list(rows.carried())));
        }
      }
      Optional<ParameterRows> crossed =
          files.stream().<ParameterRows>map(rows -> rows).reduce(ParameterRows::crossedWith);
      return work.apply(withMembers(crossed.map(base::rows).orElse(base)));
    } finally {
      for (ParameterFile rows : files) {
        console.report(rows.diagnostics());
        rows.close();
      }
    }
  }

  private Ensemble withMembers(Ensemble base) {
    Ensemble ensemble = (design == null ? base : base.design(Design.named(design))).seed(seed);
    for (var entry : VarySpecs.read(base.model(), specs, Variation::parse).entrySet()) {
      ensemble = ensemble.vary(entry.getKey(), entry.getValue());
    }
    for (String text : correlations) {
      ensemble = Flags.apply(ensemble, "--correlate", text, MemberOptions::withCorrelation);
    }
    if (members != null) {
      ensemble = ensemble.members(Flags.read("--members", members, Flags::whole));
    }
    return Flags.apply(ensemble, "--only", only, MemberOptions::withOnly);
  }

  private static Ensemble withCorrelation(Ensemble ensemble, String text) {
    String form = "two names and their correlation, as in beta,tau=0.6";
    Flags.Assignment parts = Flags.assignment(text, form);
    String[] names = parts.name().split(Flags.BETWEEN_NAMES, -1);
    require(names.length == 2, "expected " + form);
    return ensemble.correlate(names[0].strip(), names[1].strip(), Model.constant(parts.value()));
  }

  private static Ensemble withOnly(Ensemble whole, String range) {
    int dots = range.indexOf("..");
    long first = Flags.whole(dots < 0 ? range : range.substring(0, dots));
    return whole.only(first, dots < 0 ? first : Flags.whole(range.substring(dots + 2)));
  }
}
