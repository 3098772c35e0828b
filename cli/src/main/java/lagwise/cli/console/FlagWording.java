package lagwise.cli.console;

import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import lagwise.diagnostics.text.UserText;

/** Rewords the library's messages, which name its methods, so that they name flags. */
public final class FlagWording {
  private static final Pattern SETTING =
      Pattern.compile(
          "\\b(?:SolverSettings\\.)?"
              + "with(Rtol|Atol|Step|Seed|MaxSteps?)\\b(?:\\((?:\"([^\"]*)\", )?([^()]*)\\))?");

  private static final Pattern WHERE = Pattern.compile("(?s)DataFile.where\\(\"(.*)\"\\)");

  /** Patterns and their replacements. Of two that start alike, the longer comes first. */
  private static final String[][] FLAGS = {
    {"SolverSettings\\.withMethod\\(Method\\.STIFF\\)", "--method stiff"},
    {"SolverSettings\\.withMethod", "--method"},
    {"TableOptions.withEncoding", "--encoding NAME"},
    {"TableOptions.withDelimiter", "--delimiter CHAR"},
    {"TableOptions.withDates\\(DMY or MDY\\)", "--dates dmy or --dates mdy"},
    {"TableOptions.withDates", "--dates"},
    {"TableOptions.withDecimal\\(POINT or COMMA\\)", "--decimal point|comma"},
    {"TableOptions.withDecimal\\(POINT\\)", "--decimal point"},
    {"TableOptions.withDecimal\\(COMMA\\)", "--decimal comma"},
    {"TableOptions.withDecimal", "--decimal"},
    {"Baseline\\.pointwise\\(\\)", "--pointwise"},
    {"DataFile.replicates\\(\\)", "--replicates"},
    {"Figure\\.withFullRange", "--full-range"},
    {"Fit\\.population", "--members"},
    {"Fit\\.(generations|from)\\b", "--$1"},
    {"Fit\\.loss\\(NEGATIVE_BINOMIAL\\)", "--loss negative-binomial"},
    {"Fit\\.separateNoise\\(\\)", "--separate-noise"},
    {"Series\\.withInterval", "--interval"},
    {"Ensemble\\.vary\\(name, variation\\)", "--vary NAME=SPEC"},
    {"Ensemble\\.groupBy", "--group"},
    {"Ensemble\\.estimateError", "'ensemble --check'"},
    {"Ensemble\\.(against|correlate|only|quantiles)\\b", "--$1"},
    {"Stability\\.diseaseFree\\(\\)\\.critical", "'critical --equilibrium dfe'"},
    {"Stability\\.diseaseFree\\(\\), Stability\\.endemic\\(\\)", "--equilibrium dfe|endemic"},
    {"Stability\\.near( at)?\\b", "--near"},
    {"the data argument", "--data"},
    {"the time argument", "--at T"},
    {"the origin argument of ModelFiles.load", "--origin DATE"},
    {"the origin argument", "--origin"}
  };

  private FlagWording() {}

  /** Turns {@code withAtol("I", 1e-20)} into {@code --atol I=1e-20}, and so on. */
  public static String of(String message) {
    String text = SETTING.matcher(message).replaceAll(FlagWording::flag);
    for (String[] flag : FLAGS) {
      text = text.replaceAll(flag[0], flag[1]);
    }
    return WHERE
        .matcher(text)
        .replaceAll(
            call -> Matcher.quoteReplacement("--where " + UserText.shellQuote(call.group(1))));
  }

  private static String flag(MatchResult call) {
    String flag = "-" + call.group(1).replaceAll("([A-Z])", "-$1").toLowerCase(Locale.ROOT);
    String state = call.group(2) == null ? "" : call.group(2) + "=";
    return Matcher.quoteReplacement(
        call.group(3) == null
            ? flag
            : flag
                + " "
                + (state.isEmpty() ? call.group(3) : UserText.shellWord(state + call.group(3))));
  }
}
