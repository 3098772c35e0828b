package lagwise.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import lagwise.io.TableReader;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The whole report is computed here, once, and compared with independently computed claims. */
@Tag("slow")
class ReproduceCommandTest {
  private static final Path ROOT = Path.of(System.getProperty("lagwise.root"));
  private static final Path COUNTS =
      Path.of(
          System.getenv().getOrDefault("LAGWISE_OUTSIDE_DATA", "missing"),
          "covid19india_states_tg_ap.csv");

  /** Misprints in algebra, proofs, and numbers that no run gives. The last needs the counts. */
  private static final List<String> LEFT_OUT =
      List.of(
          "seiqrd-09",
          "seiqrd-38",
          "seiqrd-57",
          "seiqr-18",
          "seiqr-20",
          "seiarm-20",
          "sir-delay-16");

  /** The parts of the reference's computed values that are settings, bounds or formulas. */
  private static final Pattern NO_RESULT =
      Pattern.compile(
          "\\w=-?[\\d.e-]+|I < 0|Fig\\. 2|below 1e-14|0\\.0128\\^2|N\\(t\\) = .*|\\(1,0,0,0,0,0\\)"
              + "|limit 0|(to tau|at t|to t|and t) = \\d+(?![\\d.])|blow up between.*");

  private static final Pattern NUMBER = Pattern.compile("(?<![\\w.^])-?\\d+(\\.\\d+)?(e-?\\d+)?");

  @TempDir static Path home;
  private static Path report;
  private static Run whole;

  @BeforeAll
  static void reproduceEverything() throws IOException {
    String data = "";
    if (Files.exists(COUNTS)) {
      Files.copy(COUNTS, home.resolve("a user's counts.csv"));
      data = " --data \"a user's counts.csv\"";
    }
    whole = Run.in(home, "reproduce -o new/report" + data);
    assertThat(whole.status()).as(whole.err()).isZero();
    report = home.resolve("new/report");
  }

  @Test
  @DisabledOnOs(value = OS.WINDOWS, disabledReason = "it makes links")
  void everyFileOfTheReportIsCheckedBeforeAnyIsWritten() throws IOException {
    Path linked = Files.createDirectory(home.resolve("linked"));
    try (Stream<Path> files = Files.list(report)) {
      for (Path file : files.filter(one -> !one.endsWith("index.html")).toList()) {
        Path link =
            Files.createSymbolicLink(linked.resolve(file.getFileName()), Path.of("index.html"));
        assertThat(Run.in(home, "reproduce -o linked").err()).contains("are the same file");
        Files.delete(link);
      }
    }
    assertThat(linked).isEmptyDirectory();
  }

  @TestFactory
  Stream<DynamicTest> verdictsAndValuesAreThoseOfTheReference() {
    Map<String, String> verdicts =
        rows(report.resolve("claims.csv")).stream()
            .collect(Collectors.toMap(row -> row.get("id"), row -> row.get("verdict")));
    List<Map<String, String>> reference = rows(ROOT.resolve("reference-data/papers/claims.csv"));
    assertThat(reference.stream().map(row -> row.get("id"))).containsAll(verdicts.keySet());
    List<Map<String, String>> values = rows(report.resolve("values.csv"));
    return reference.stream()
        .filter(claim -> !LEFT_OUT.contains(claim.get("id")))
        .map(
            claim ->
                DynamicTest.dynamicTest(
                    claim.get("id"),
                    () -> {
                      String id = claim.get("id");
                      assertThat(verdicts.get(id)).as(id).isEqualTo(claim.get("verdict"));
                      assertFoundInOrder(id, claim.get("computed_value"), values(values, id));
                    }));
  }

  /** Every number of the reference must be among the computed ones, to its last digit. */
  private static void assertFoundInOrder(String id, String reference, List<Double> computed) {
    // The reference's indices are those of the paper's R0, which omits the reservoir. That has a
    // share of eta3*omega1/(pi_m*eta1) = 4.9e-7 in the disease-free set, and lowers this index by
    // it.
    double shift = id.equals("seiarm-09") ? 4.9e-7 : 0;
    Iterator<Double> rest = computed.iterator();
    for (var found :
        NUMBER.matcher(NO_RESULT.matcher(reference).replaceAll("")).results().toList()) {
      BigDecimal expected = new BigDecimal(found.group());
      double allowed = expected.signum() == 0 ? 1e-6 : expected.ulp().doubleValue() / 2 + shift;
      boolean matched = false;
      while (!matched && rest.hasNext()) {
        matched = Math.abs(rest.next() - expected.doubleValue()) <= allowed;
      }
      assertThat(matched).as("%s: %s of '%s' among %s", id, expected, reference, computed).isTrue();
    }
  }

  @Test
  void everyPageHoldsTheFilesThatItsCommandsWroteAndLinksOnlyToItsFolder() throws IOException {
    assertThat(whole.column("paper")).containsExactly("seiqrd", "sir-delay", "seiqr", "seiarm");
    for (int i = 0; i < whole.column("paper").size(); i++) {
      String page = Files.readString(report.resolve(whole.column("paper").get(i) + ".html"));
      List<String> drawn = new ArrayList<>();
      for (String file :
          groups("--plot (\\S+\\.svg) -o", page.substring(0, page.indexOf("<h2>Claims")))) {
        drawn.add(Base64.getEncoder().encodeToString(Files.readAllBytes(report.resolve(file))));
        assertThat(page.contains("href=\"./" + file.replace(".svg", ".csv"))).as(file).isTrue();
      }
      assertThat(drawn.size()).isEqualTo((int) whole.numbers("figures")[i]).isPositive();
      assertThat(groups("src=\"(?:data:image/svg\\+xml;base64,)?([^\"]*)", page).equals(drawn))
          .isTrue();
      assertThat(groups("<figcaption>(?:<strong>.*?</strong>)?(.*?) Data: ", page))
          .hasSameSizeAs(drawn)
          .doesNotHaveDuplicates();
      groups("href=\"([^\"]*)", page).forEach(link -> assertThat(report.resolve(link)).exists());
      assertThat(groups("(\\{\\w+(:\\d+)?})", page.substring(page.indexOf("<body>")))).isEmpty();
    }
  }

  @Test
  void typingTheCommandsOfAPageGivesItsFiles(@TempDir Path fresh) throws IOException {
    String page = Files.readString(report.resolve("seiqr.html"));
    List<String> lines = groups("<pre><code>lagwise ([^\\n<]* -o [^\\n<]*)", page);
    assertThat(lines).hasSize(4);
    for (String line : lines) {
      assertThat(Run.in(fresh, line.replace("&#39;", "'")).status()).as(line).isZero();
      for (String file : groups("(\\S+\\.(svg|csv))", line)) {
        assertThat(fresh.resolve(file)).hasSameBinaryContentAs(report.resolve(file));
      }
    }
  }

  @Test
  void theManualCountsTheVerdictsRightly() throws IOException {
    String manual = Files.readString(ROOT.resolve("docs/papers.md"), UTF_8);
    for (int i = 0; i < whole.column("paper").size(); i++) {
      assertThat(manual)
          .containsPattern(
              "`%s` \\|[^|]*\\| %s \\| %s \\|"
                  .formatted(
                      whole.column("paper").get(i),
                      whole.column("reproduced").get(i),
                      whole.column("differs").get(i)));
    }
  }

  @Test
  void withoutTheCountsTheReportSaysWhatItSkipped(@TempDir Path folder) {
    Run run = Run.in(folder, "reproduce sir-delay -o .");
    assertThat(run.status()).isZero();
    assertThat(run.err()).contains("warning: sir-delay was not compared", "--data");
    for (String page : List.of("index.html", "sir-delay.html")) {
      assertThat(folder.resolve(page)).content(UTF_8).contains("Skipped", "covid19india");
    }
    assertThat(folder.resolve("sir-delay-small-outbreak.svg")).exists();
  }

  @Test
  void theBestFitsAreAsCloseAsAnIndependentOne() {
    assumeTrue(Files.exists(COUNTS), "LAGWISE_OUTSIDE_DATA does not hold the case counts");
    List<Map<String, String>> curve = rows(report.resolve("sir-delay-telangana-best.csv"));
    assertThat(curve).hasSize(183);
    assertThat(curve.get(182).get("observed")).isEqualTo("191386");
    // The least errors at tau = 0, from RK4 at a step of a day and Nelder-Mead, written in Python.
    List<Double> errors = values(rows(report.resolve("values.csv")), "sir-delay-16");
    assertThat(errors.get(2)).isCloseTo(3191.433, within(0.01));
    assertThat(errors.get(3)).isCloseTo(9363.739, within(0.01));
  }

  private static List<Double> values(List<Map<String, String>> rows, String id) {
    return rows.stream()
        .filter(row -> row.get("id").equals(id))
        .map(row -> Double.valueOf(row.get("value")))
        .toList();
  }

  private static List<String> groups(String pattern, String text) {
    return Pattern.compile(pattern).matcher(text).results().map(one -> one.group(1)).toList();
  }

  private static List<Map<String, String>> rows(Path file) {
    List<Map<String, String>> rows = new ArrayList<>();
    try (TableReader table = TableReader.open(file)) {
      while (table.next()) {
        Map<String, String> row = new HashMap<>();
        table.columns().forEach(name -> row.put(name, table.text(table.column(name))));
        rows.add(row);
      }
    }
    return rows;
  }
}
