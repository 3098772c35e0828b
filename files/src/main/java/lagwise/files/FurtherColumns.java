package lagwise.files;

import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import lagwise.diagnostics.text.NameMatcher;
import lagwise.diagnostics.text.Suggestions;
import lagwise.io.TableReader;
import lagwise.io.spi.NumberText;
import lagwise.models.Model;
import lagwise.models.spi.ColumnNames;
import lagwise.models.spi.Definition;

/** Tells a further column in a table of members, such as an ID, from a mistake. */
final class FurtherColumns {
  /** Short names that are a slip away from many a parameter, but seldom mean one. */
  private static final Set<String> USUAL = Set.of("id", "no", "r0");

  private static final int SAMPLE_ROWS = 200;

  private static final Pattern AT_START = Pattern.compile("(.+?)(?:_?0|\\(0\\))");

  private final Model model;
  private final List<String> inputs;
  private final boolean holdsResults;
  private final Set<String> labels;

  /**
   * Prepares for one table.
   *
   * @param inputs every name by which the model's parameters and states can be set
   * @param holdsResults whether an ensemble wrote it, so that its measures may have a model's names
   * @param labels the columns that cannot be misspelt inputs
   */
  FurtherColumns(Model model, List<String> inputs, boolean holdsResults, Set<String> labels) {
    this.labels = labels;
    this.model = model;
    this.inputs = inputs;
    this.holdsResults = holdsResults;
  }

  /**
   * Returns the columns that are declared to be labels, and those that hold words but no number.
   */
  static Set<String> labels(TableReader table, List<String> declared) {
    List<String> names = table.columns();
    BitSet words = new BitSet();
    BitSet numbers = new BitSet();
    for (int row = 0; row < SAMPLE_ROWS && table.next(); row++) {
      for (int column = 0; column < names.size(); column++) {
        String cell = table.text(column);
        if (NumberText.isNumber(cell)) {
          numbers.set(column);
        } else if (!table.isMissing(column) && Character.isLetter(cell.codePointAt(0))) {
          words.set(column);
        }
      }
    }
    table.rewind();
    words.andNot(numbers);
    NameMatcher matcher = new NameMatcher(names);
    declared.forEach(name -> matcher.matches(name).forEach(words::set));
    return words.stream().mapToObj(names::get).collect(Collectors.toSet());
  }

  /** Returns why a column that names no parameter or state cannot be carried, if it cannot. */
  Optional<String> objection(String name) {
    List<String> elements = ColumnNames.matching(name, inputs);
    if (!elements.isEmpty()) {
      return Optional.of("give each element a column, such as '" + elements.get(0) + "'");
    }
    Optional<String> meaning = Definition.of(model).checked().scope().describe(name);
    if (meaning.isPresent()) {
      return meaning
          .filter(what -> !holdsResults)
          .map(
              what -> "it is " + what + ", which cannot be set. To keep it as a remark, rename it");
    }
    return meant(name)
        .map(
            input ->
                "did you mean '"
                    + input
                    + "'? To keep it as a remark, give it a name less like that");
  }

  private Optional<String> meant(String name) {
    if (labels.contains(name) || USUAL.contains(name.toLowerCase(Locale.ROOT))) {
      return Optional.empty();
    }
    Matcher atStart = AT_START.matcher(name);
    if (atStart.matches() && model.states().contains(atStart.group(1))) {
      return Optional.of(atStart.group(1) + "_init");
    }
    // Any two letters are one slip from a name of one letter.
    boolean twoLetters = name.matches("(\\p{L})(?!\\1)\\p{L}");
    return Suggestions.closest(
            name, inputs.stream().filter(input -> !twoLetters || input.length() > 1).toList())
        .or(() -> ColumnNames.matching(name.replaceFirst("\\[.*", ""), inputs).stream().findFirst())
        .or(() -> firstElement(name));
  }

  /** Returns an element of the array that a name in R's form, such as {@code w.100.}, is of. */
  private Optional<String> firstElement(String name) {
    String start = name.replaceFirst("\\..+\\.$", "[");
    return inputs.stream()
        .filter(input -> start.endsWith("[") && input.startsWith(start))
        .findFirst();
  }
}
