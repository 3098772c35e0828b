package lagwise.validation.internal.checks;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import lagwise.analysis.stability.Stability;
import lagwise.files.ModelFiles;
import lagwise.io.TableOptions;
import lagwise.io.TableReader;
import lagwise.models.Model;

/** One row of a reference file. */
record ReferenceRow(Map<String, String> cells) {
  String text(String column) {
    return cells.getOrDefault(column, "");
  }

  double number(String column) {
    return Double.parseDouble(text(column));
  }

  String title() {
    return String.join(
            " ",
            text("model").replaceAll(".*/", ""),
            text("settings"),
            text("equilibrium"),
            text("parameter"))
        .strip()
        .replace("  ", " ");
  }

  Model model(Path folder) {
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

  Stability choose(Model model) {
    Stability stability = Stability.of(model);
    return switch (text("equilibrium")) {
      case "dfe" -> stability.diseaseFree();
      case "endemic" -> stability.endemic();
      default -> stability.near(Map.of(model.states().get(0), number("equilibrium")));
    };
  }

  /** Reads a file, and groups the rows that have one title. */
  static List<List<ReferenceRow>> groups(Path folder, String file) {
    Map<String, List<ReferenceRow>> groups = new LinkedHashMap<>();
    try (TableReader table =
        TableReader.open(folder.resolve(file), TableOptions.DETECT.withDelimiter(','))) {
      while (table.next()) {
        Map<String, String> cells = new HashMap<>();
        table.columns().forEach(column -> cells.put(column, table.text(cells.size())));
        ReferenceRow line = new ReferenceRow(cells);
        groups.computeIfAbsent(line.title(), title -> new ArrayList<>()).add(line);
      }
    }
    return List.copyOf(groups.values());
  }
}
