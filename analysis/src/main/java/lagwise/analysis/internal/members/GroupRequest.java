package lagwise.analysis.internal.members;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import lagwise.analysis.Distribution;
import lagwise.analysis.Levels;
import lagwise.analysis.Variation;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Setting;
import lagwise.diagnostics.text.Suggestions;
import lagwise.models.spi.Definition;
import lagwise.solver.BadInputException;

/**
 * Validates the names by which an ensemble is grouped and paired, and gives them their canonical
 * spelling.
 */
public final class GroupRequest {
  private final Definition definition;
  private final Map<String, Variation> variations;

  /** The table's inputs, and then its carried columns. */
  public final List<String> tableColumns = new ArrayList<>();

  private final List<String> choices = new ArrayList<>();
  public final List<String> names = new ArrayList<>();
  public final Map<String, String> against = new LinkedHashMap<>();

  /**
   * Checks a request.
   *
   * @param inputs the table's, and then those of the variations
   */
  public GroupRequest(
      Definition definition,
      List<String> inputs,
      List<String> carried,
      Map<String, Variation> variations,
      List<String> givenNames,
      Map<String, String> givenReferences) {
    this.definition = definition;
    this.variations = variations;
    tableColumns.addAll(inputs.subList(0, inputs.size() - variations.size()));
    tableColumns.addAll(carried);
    choices.addAll(tableColumns);
    variations.keySet().stream()
        .filter(name -> variations.get(name) instanceof Levels)
        .forEach(choices::add);
    givenNames.forEach(this::addName);
    givenReferences.forEach(this::addReference);
  }

  private void addName(String given) {
    String name = canonicalName(given);
    String drawn = "{}: '{}' is drawn at random; give it a list such as 1,2,5 or a grid";
    require(!(variations.get(name) instanceof Distribution), drawn, Setting.GROUP, given);
    if (!choices.contains(name)) {
      String hint = Suggestions.hint(given, choices);
      String all = choices.isEmpty() ? "" : "; choose from " + String.join(", ", choices);
      String template = "{}: '{}' is not a list, a grid or a column of the table of members{}";
      throw new BadInputException(
          Message.of(template, Setting.GROUP, given, hint.isEmpty() ? all : hint));
    }
    require(!names.contains(name), "{}: '{}' is named twice", Setting.GROUP, given);
    names.add(name);
  }

  private void addReference(String given, String value) {
    String name = canonicalName(given);
    String ungrouped = "{} compares groups, so it needs '{}' in {}";
    require(names.contains(name), ungrouped, Setting.AGAINST, given, Setting.GROUP);
    require(
        against.put(name, value) == null, "'" + given + "' is given two values to compare with");
  }

  private String canonicalName(String given) {
    String name = given.strip();
    if (choices.contains(name)) {
      return name;
    }
    List<String> matches =
        choices.stream().filter(one -> normalized(one).equals(normalized(name))).toList();
    String column = matches.size() == 1 ? matches.get(0) : name;
    return definition.findInput(name).map(definition::inputName).orElse(column);
  }

  /** Names in tables match despite spaces and letter case. */
  static String normalized(String name) {
    return name.replace(" ", "").toLowerCase(Locale.ROOT);
  }
}
