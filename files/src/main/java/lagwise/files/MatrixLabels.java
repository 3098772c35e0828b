package lagwise.files;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.text.NameMatcher;
import lagwise.diagnostics.text.UserText;
import lagwise.io.spi.NumberText;
import lagwise.models.ModelNames;
import lagwise.solver.BadInputException;

/** Matches the labels in one model's matrices to the values of its indices, by name. */
final class MatrixLabels {
  /** A number, or what R and spreadsheets call a column without a name. */
  private static final Pattern COUNTER = Pattern.compile("(?:V|X|Var|Column ?)?(-?\\d{1,10})");

  private final Consumer<Diagnostic> diagnostics;

  /**
   * The label sets met so far. A numeric index has no labels to match, so the first file with a set
   * of labels fixes their order for later files.
   */
  private final List<List<String>> orders = new ArrayList<>();

  MatrixLabels(Consumer<Diagnostic> diagnostics) {
    this.diagnostics = diagnostics;
  }

  /** Returns whether labels only count upwards, as 1, 2, 3 and V1, V2, V3 do. */
  static boolean isNumbering(List<String> labels) {
    long first = 0;
    for (int i = 0; i < labels.size(); i++) {
      Matcher counter = COUNTER.matcher(labels.get(i));
      if (!counter.matches() || (i > 0 && Long.parseLong(counter.group(1)) != first + i)) {
        return false;
      }
      first = Long.parseLong(counter.group(1)) - i;
    }
    return true;
  }

  /**
   * Returns the position in the model's index of each row or column of a file.
   *
   * @param found the file's labels, or none
   */
  int[] indices(String file, String side, List<String> found, List<String> expected) {
    NameMatcher matcher = new NameMatcher(expected);
    boolean matchesIndex =
        !found.isEmpty() && found.stream().noneMatch(label -> matcher.matches(label).isEmpty());
    if (isNumbering(found) && !matchesIndex) {
      return IntStream.range(0, expected.size()).toArray();
    }
    if (allMatch(found, expected)
        || !isNumbering(expected)
        || !NumberText.isNumber(expected.get(0))) {
      return byName(file, side, found, expected);
    }
    List<String> order =
        orders.stream()
            .filter(earlier -> allMatch(found, earlier))
            .findFirst()
            .orElseGet(() -> newOrder(file, side, found));
    int[] indices = byName(file, side, found, order);
    if (!isInOrder(indices)) {
      String template =
          "{file}: the {side}s were put in the order in which their labels first came: {labels}";
      diagnostics.accept(Code.ASSUMED_LABEL_ORDER.of(template, file, side, UserText.list(order)));
    }
    return indices;
  }

  private List<String> newOrder(String file, String side, List<String> found) {
    List<String> numbers = found.stream().map(label -> label.replaceFirst("^X", "")).toList();
    boolean isOutOfOrder = numbers.stream().allMatch(NumberText::isNumber) && !ascends(numbers);
    require(
        !isOutOfOrder,
        "{}: the {}s are numbered out of order, and not as the index is",
        file,
        side);
    for (List<String> earlier : orders) {
      if (earlier.size() == found.size() && hasMovedLabel(found, earlier)) {
        String template =
            "{file}: the {side}s are taken in the file's order, {labels}, although some of these labels"
                + " came in other places in {earlierLabels}; spell them all alike";
        diagnostics.accept(
            Code.LABEL_ORDER_DIFFERS.of(
                template, file, side, UserText.list(found), UserText.list(earlier)));
        break;
      }
    }
    orders.add(List.copyOf(found));
    return found;
  }

  private static boolean hasMovedLabel(List<String> found, List<String> earlier) {
    NameMatcher matcher = new NameMatcher(earlier);
    return IntStream.range(0, found.size())
        .anyMatch(i -> matches(found.get(i), matcher).stream().anyMatch(index -> index != i));
  }

  /** Returns whether labels are the expected ones, in any order and spelling. */
  private static boolean allMatch(List<String> found, List<String> expected) {
    NameMatcher matcher = new NameMatcher(expected);
    return found.size() == expected.size()
        && found.stream().noneMatch(label -> matches(label, matcher).isEmpty());
  }

  private static List<Integer> matches(String label, NameMatcher expected) {
    List<Integer> found = expected.matchesAllowingForR(label);
    return found.isEmpty() ? expected.matches(ModelNames.canonical(label)) : found;
  }

  private static boolean isInOrder(int[] indices) {
    return IntStream.range(0, indices.length).allMatch(i -> indices[i] == i);
  }

  private static boolean ascends(List<String> numbers) {
    IntPredicate isWhole = i -> numbers.get(i).matches("-?\\d{1,18}");
    return IntStream.range(1, numbers.size())
        .filter(i -> isWhole.test(i) && isWhole.test(i - 1))
        .noneMatch(i -> Long.parseLong(numbers.get(i)) < Long.parseLong(numbers.get(i - 1)));
  }

  /** For each row and column of a file, its position in the model's index. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Indices(int[] rows, int[] columns) {}

  /** Matches a square matrix. With labels on one side, its other side is in the same order. */
  Indices ofSquare(
      String file, List<String> rowLabels, List<String> columnLabels, List<String> expected) {
    int[] rows = indices(file, "row", rowLabels, expected);
    int[] columns = indices(file, "column", columnLabels, expected);
    if (allMatch(rowLabels, expected) && allMatch(columnLabels, expected)) {
      return new Indices(rows, columns);
    }
    if (isNumbering(rowLabels) || isNumbering(columnLabels)) {
      int[] both = isNumbering(columnLabels) ? rows : columns;
      if (!isInOrder(both)) {
        String template =
            "{file} has labels on one side only; its rows and columns are taken to be in one order";
        diagnostics.accept(Code.ASSUMED_LABEL_ORDER.of(template, file));
      }
      return new Indices(both, both);
    }
    if (!allMatch(columnLabels, rowLabels) && !hasMovedLabel(columnLabels, rowLabels)) {
      String template =
          "{file}: the rows, {rowLabels}, are not labelled as the columns are, {columnLabels};"
              + " check that both are in the order of their index";
      diagnostics.accept(
          Code.ROW_LABELS_DIFFER.of(
              template, file, UserText.list(rowLabels), UserText.list(columnLabels)));
    }
    return new Indices(rows, columns);
  }

  private static int[] byName(String file, String side, List<String> found, List<String> expected) {
    NameMatcher matcher = new NameMatcher(expected);
    int[] indices = new int[found.size()];
    BitSet taken = new BitSet();
    for (int i = 0; i < indices.length; i++) {
      String label = found.get(i);
      List<Integer> matches = matches(label, matcher);
      if (matches.stream().map(expected::get).distinct().count() != 1) {
        throw new BadInputException(
            "%s: the %s %s is not a label of the index; %s"
                .formatted(file, side, UserText.quote(label), UserText.advice(label, expected)));
      }
      indices[i] = matches.get(0);
      String quoted = UserText.quote(label);
      require(!taken.get(indices[i]), "{}: two {}s have the label {}", file, side, quoted);
      taken.set(indices[i]);
    }
    return indices;
  }
}
