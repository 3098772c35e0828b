package lagwise.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.StringReader;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;
import java.util.stream.Stream;
import lagwise.models.Model;
import lagwise.models.Solution;
import lagwise.solver.BadInputException;
import lagwise.solver.Status;
import lagwise.solver.Times;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Runs the SBML Test Suite and published models at default settings. */
@Tag("slow")
class SbmlSuiteTest {
  private static FileSystem archive(String name) throws IOException {
    String outside = System.getenv("LAGWISE_OUTSIDE_DATA");
    assumeTrue(
        outside != null && Files.exists(Path.of(outside, "sbml", name)),
        "needs sbml/" + name + " in LAGWISE_OUTSIDE_DATA");
    return FileSystems.newFileSystem(Path.of(outside, "sbml", name));
  }

  private static List<Path> find(Path folder, String glob) throws IOException {
    try (Stream<Path> all = Files.walk(folder)) {
      return all.filter(folder.getFileSystem().getPathMatcher("glob:" + glob)::matches)
          .sorted()
          .toList();
    }
  }

  @Test
  void everyCaseWithoutAFastReactionPasses() throws IOException {
    try (FileSystem suite = archive("test-suite.zip")) {
      Map<String, String> tags = new HashMap<>();
      Files.readAllLines(suite.getPath("tags.csv"))
          .forEach(row -> tags.put(row.substring(0, 5), row));
      List<Path> files = find(suite.getPath("/"), "/*/*-sbml-l*.xml");
      Map<String, String> faults = Collections.synchronizedMap(new TreeMap<>());
      files.parallelStream()
          .forEach(
              file -> {
                String name = file.getFileName().toString();

                boolean isFast = tags.get(name.substring(0, 5)).contains("FastReaction");
                String fault = runCase(file);
                if (isFast ? !fault.contains("fast reactions are not") : !fault.isEmpty()) {
                  faults.put(name, fault);
                }
              });

      assertThat(files).hasSizeGreaterThan(1400);
      assertThat(faults).isEmpty();
    }
  }

  @Test
  void publishedModelsAgreeWithCopasiAndScipy() throws IOException {
    try (FileSystem models = archive("biomodels.zip")) {
      List<Path> references = find(models.getPath("/"), "/*/*-{copasi.tsv,scipy.csv}");
      assertThat(references).hasSizeGreaterThanOrEqualTo(19);
      for (Path reference : references) {
        compare(reference);
      }
      for (Path file : find(models.getPath("/"), "/ode/{BIOMD,Qi}*.xml")) {
        Model model = ModelFiles.load(file);
        Solution solution = model.solve(Times.span(0, 100), model.defaultSettings());
        assertThat(solution.outcome().status()).as("%s", file).isEqualTo(Status.OK);
      }
    }
  }

  /** The references have concentrations, and some damaged headers that name nothing. */
  private static void compare(Path reference) throws IOException {
    String name = reference.getFileName().toString();
    Model model = ModelFiles.load(reference.resolveSibling(name.replaceFirst("-.*", ".xml")));
    List<String> header = List.of(Files.readAllLines(reference).get(0).split("[,\t]"));
    List<double[]> expected = rows(reference, "[,\t]");
    Map<String, Integer> columns = new LinkedHashMap<>();
    for (int i = 1; i < expected.get(0).length; i++) {
      String id = header.get(i).replaceFirst("^alues\\[", "");
      if (model.text().contains("\n" + id + "_concentration = ")) {
        columns.put(id + "_concentration", i);
      } else if (model.states().contains(id) || model.outputs().contains(id)) {
        columns.put(id, i);
      }
    }
    assertThat(columns.size()).as(name).isGreaterThanOrEqualTo(header.size() - 2);
    double[] times = expected.stream().mapToDouble(row -> row[0]).toArray();
    Times span = Times.at(0, times[times.length - 1], times);
    Solution solution =
        model.solve(span, model.defaultSettings(), false, List.copyOf(columns.keySet()));
    columns.forEach(
        (column, index) -> {
          double[] right = expected.stream().mapToDouble(row -> row[index]).toArray();
          double size =
              Arrays.stream(right).filter(Double::isFinite).map(Math::abs).max().orElse(0);
          assertThat(solution.column(column))
              .as("%s of %s", column, name)
              .containsExactly(right, within(1e-4 * size));
        });
  }

  /** Returns what is wrong with a case's result, or the empty string. */
  private static String runCase(Path file) {
    String number = file.getFileName().toString().substring(0, 5);
    try {
      Properties settings = new Properties();
      settings.load(
          new StringReader(Files.readString(file.resolveSibling(number + "-settings.txt"))));
      List<String> columns = new ArrayList<>();
      Model model = ModelFiles.load(file);
      for (String id : names(settings, "variables")) {
        String suffix =
            names(settings, "amount").contains(id)
                ? "_amount"
                : names(settings, "concentration").contains(id) ? "_concentration" : "";
        columns.add(model.text().contains(id + suffix) ? id + suffix : id);
      }
      List<double[]> expected = rows(file.resolveSibling(number + "-results.csv"), ",");
      double end = Double.parseDouble(settings.getProperty("duration"));
      Times times = Times.every(0, end, end / (expected.size() - 1));
      Solution solution = model.solve(times, model.defaultSettings(), false, columns);
      if (solution.outcome().status().isFailure()) {
        return solution.outcome().toString();
      }
      double absolute = Double.parseDouble(settings.getProperty("absolute"));
      double relative = Double.parseDouble(settings.getProperty("relative"));
      for (int column = 0; column < columns.size(); column++) {
        double[] got = solution.column(columns.get(column));
        for (int row = 0; row < expected.size(); row++) {
          double right = expected.get(row)[column + 1];
          boolean agrees =
              Double.isFinite(right)
                  ? Math.abs(got[row] - right) <= absolute + relative * Math.abs(right)
                  : Double.compare(got[row], right) == 0;
          if (!agrees) {
            return "%s is %s, not %s, at t = %s"
                .formatted(columns.get(column), got[row], right, expected.get(row)[0]);
          }
        }
      }
      return "";
    } catch (BadInputException | IOException e) {
      return e.toString();
    }
  }

  private static List<String> names(Properties settings, String key) {
    return List.of(settings.getProperty(key, "").strip().split("\\s*,\\s*"));
  }

  private static List<double[]> rows(Path file, String separator) throws IOException {
    return Files.readAllLines(file).stream()
        .skip(1)
        .filter(line -> !line.isBlank())
        .map(line -> Stream.of(line.split(separator)).mapToDouble(SbmlSuiteTest::number).toArray())
        .toList();
  }

  private static double number(String cell) {
    return Double.parseDouble(
        cell.replaceAll("(?i)inf", "Infinity").replaceAll("(?i).*nan.*", "NaN"));
  }
}
