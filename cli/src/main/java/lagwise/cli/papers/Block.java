package lagwise.cli.papers;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import lagwise.solver.ComputationException;

/**
 * One block of a {@code .paper} file, such as a figure or a claim. The format is described in
 * {@code reference-data/papers/README.md}.
 *
 * @param name the value of its first line
 * @param lines its other lines, with each {@code use} replaced by the steps that it names
 */
record Block(Kind kind, String name, List<Line> lines) {
  /** The keys that start a block. */
  enum Kind {
    PAPER,
    HEADING,
    TEXT,
    FIGURE,
    TABLE,
    CLAIM,
    STEPS
  }

  /** A {@code key: value} line. */
  record Line(String key, String value) {
    /** Splits the value at the commas that are outside parentheses. */
    List<String> items() {
      List<String> items = new ArrayList<>();
      int depth = 0;
      for (String piece : value.split(",", -1)) {
        items.add(depth == 0 ? piece.strip() : items.remove(items.size() - 1) + "," + piece);
        depth += piece.chars().map(c -> c == '(' ? 1 : c == ')' ? -1 : 0).sum();
      }
      return items;
    }
  }

  private static final Set<String> OTHER_KEYS =
      Set.of(
          ("source finding file columns without needs use model set run try from read "
                  + "take let agrees holds open caption where says printed computed why")
              .split(" "));

  /** Parses a file's blocks. An indented line continues the one before it. */
  static List<Block> parse(String file) {
    List<Block> blocks = new ArrayList<>();
    for (String text : file.replaceAll("\\R +", " ").lines().toList()) {
      if (text.isBlank() || text.startsWith("#")) {
        continue;
      }
      Map.Entry<String, String> sides = split(text, ":");
      Line line = new Line(sides.getKey(), sides.getValue());
      if (OTHER_KEYS.contains(line.key)) {
        List<Line> more = line.key.equals("use") ? steps(blocks, line.value) : List.of(line);
        blocks.get(blocks.size() - 1).lines.addAll(more);
      } else {
        Kind kind = Kind.valueOf(line.key.toUpperCase(Locale.ROOT));
        blocks.add(new Block(kind, line.value, new ArrayList<>()));
      }
    }
    return blocks.stream().filter(block -> block.kind != Kind.STEPS).toList();
  }

  /** Splits a text in two at the first separator. */
  static Map.Entry<String, String> split(String text, String separator) {
    String[] sides = text.split(separator, 2);
    if (sides.length < 2) {
      throw new ComputationException("expected '" + separator + "' in '" + text + "'");
    }
    return Map.entry(sides[0].strip(), sides[1].strip());
  }

  /** Returns the values of the lines with a key. */
  List<String> all(String key) {
    return withKey(key).map(Line::value).toList();
  }

  /** Returns the comma-separated items of the lines with a key. */
  List<String> items(String key) {
    return withKey(key).flatMap(line -> line.items().stream()).toList();
  }

  /** Returns whether the report shows the table that its last command writes, or a plot of it. */
  boolean isFigureOrTable() {
    return kind == Kind.FIGURE || kind == Kind.TABLE;
  }

  /** Returns the files of a paper's report that this block writes or reads back. */
  List<String> files(String paper) {
    List<String> files = new ArrayList<>(all("file"));
    files.addAll(all("read"));
    if (isFigureOrTable()) {
      files.add(paper + "-" + name + ".csv");
    }
    if (kind == Kind.FIGURE) {
      files.add(paper + "-" + name + ".svg");
    }
    return files;
  }

  private Stream<Line> withKey(String key) {
    return lines.stream().filter(line -> line.key.equals(key));
  }

  private static List<Line> steps(List<Block> blocks, String name) {
    return blocks.stream()
        .filter(block -> block.kind == Kind.STEPS && block.name.equals(name))
        .findFirst()
        .orElseThrow(() -> new ComputationException("no 'steps: " + name + "' stands above"))
        .lines;
  }
}
