package lagwise.validation.internal.checks;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import lagwise.analysis.stability.Stability;
import lagwise.files.ModelFiles;
import lagwise.io.TableOptions;
import lagwise.io.TableReader;
import lagwise.models.Model;
import lagwise.validation.Check;

/** One row of a CSV file in {@code reference-data/stability}, which is the folder. */
record ReferenceRow(Path folder, Map<String, String> cells) {
  String text(String column) {
    return cells.getOrDefault(column, "");
  }

  double number(String column) {
    return Double.parseDouble(text(column));
  }

  String title() {
    String model = text("model").replaceAll(".*/", "");
    String title =
        String.join(" ", model, text("settings"), text("equilibrium"), text("parameter"));
    return title.strip().replace("  ", " ");
  }

  Model model() {
    String name = text("model");
    Model model =
        Model.builtInNames().contains(name)
            ? Model.builtIn(name)
            : ModelFiles.load(folder.resolve(name + ".dde"));
    for (String setting : text("settings").split(";", -1)) {
      String[] sides = setting.split("=", -1);
      model = setting.isEmpty() ? model : model.with(sides[0], Model.constant(sides[1]));
    }
    return model;
  }

  Stability stability() {
    Model model = model();
    Stability stability = Stability.of(model);
    return switch (text("equilibrium")) {
      case "dfe" -> stability.diseaseFree();
      case "endemic" -> stability.endemic();
      default -> stability.near(Map.of(model.states().get(0), number("equilibrium")));
    };
  }

  /** Reads a file, and returns a task for each group of rows that have one title. */
  static Stream<Supplier<List<Check>>> tasks(
      Path folder, String file, Function<List<ReferenceRow>, List<Check>> check) {
    Map<String, List<ReferenceRow>> groups = new LinkedHashMap<>();
    try (TableReader table =
        TableReader.open(folder.resolve(file), TableOptions.DETECT.withDelimiter(','))) {
      while (table.next()) {
        Map<String, String> cells = new HashMap<>();
        table.columns().forEach(column -> cells.put(column, table.text(cells.size())));
        ReferenceRow row = new ReferenceRow(folder, cells);
        groups.computeIfAbsent(row.title(), title -> new ArrayList<>()).add(row);
      }
    }
    return groups.values().stream().map(rows -> () -> check.apply(rows));
  }
}
