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
import lagwise.models.ModelNames;
import lagwise.models.spi.Definition;

/**
 * Decides whether a column that names no input is a label, such as an ID, or a misspelt input.
 *
 * @param inputs every name by which the model's parameters and states can be set
 * @param holdsResults whether an ensemble wrote it, so that its measures may have a model's names
 * @param labels the columns that cannot be misspelt inputs
 */
record ExtraColumns(Model model, List<String> inputs, boolean holdsResults, Set<String> labels) {
  /** Short names that are one edit away from many parameter names, but are seldom typos. */
  private static final Set<String> COMMON_EXTRA_NAMES = Set.of("id", "no", "r0");

  private static final int SAMPLE_ROWS = 200;

  private static final Pattern INITIAL_VALUE = Pattern.compile("(.+?)(?:_?0|\\(0\\))");

  /** Returns the declared labels, and the columns that hold words but no number. */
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
  Optional<String> whyRefused(String name) {
    List<String> elements = ModelNames.matching(name, inputs);
    if (!elements.isEmpty()) {
      return Optional.of("give each element a column, such as '" + elements.get(0) + "'");
    }
    Optional<String> meaning = Definition.of(model).describe(name);
    if (meaning.isPresent()) {
      String advice = ", which cannot be set. To keep it as a remark, rename it";
      return meaning.filter(what -> !holdsResults).map(what -> "it is " + what + advice);
    }
    String advice = "'? To keep it as a remark, give it a name less like that";
    return likelyIntended(name).map(input -> "did you mean '" + input + advice);
  }

  private Optional<String> likelyIntended(String name) {
    if (labels.contains(name) || COMMON_EXTRA_NAMES.contains(name.toLowerCase(Locale.ROOT))) {
      return Optional.empty();
    }
    Matcher initialValue = INITIAL_VALUE.matcher(name);
    if (initialValue.matches() && model.states().contains(initialValue.group(1))) {
      return Optional.of(initialValue.group(1) + "_init");
    }
    // Any two letters are one edit from a name of one letter.
    boolean twoLetters = name.matches("(\\p{L})(?!\\1)\\p{L}");
    List<String> near = inputs.stream().filter(input -> !twoLetters || input.length() > 1).toList();
    // R spells the element w[100] as w.100.
    String start = name.replaceFirst("\\..+\\.$", "[");
    return Suggestions.closest(name, near)
        .or(() -> ModelNames.matching(name.replaceFirst("\\[.*", ""), inputs).stream().findFirst())
        .or(
            () ->
                inputs.stream()
                    .filter(x -> start.endsWith("[") && x.startsWith(start))
                    .findFirst());
  }
}
