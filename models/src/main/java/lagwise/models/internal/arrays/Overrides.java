package lagwise.models.internal.arrays;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import lagwise.models.internal.syntax.Token;
import org.jspecify.annotations.Nullable;

/**
 * Decides which statement defines each element of an array. A statement such as {@code x[1] = 0}
 * overrides one such as {@code x[i] = 1}, whose elements are a strict superset of its own. Any
 * other two that select the same element conflict, unless a third overrides both.
 */
public final class Overrides {
  private final Map<Integer, ElementBinding> singles = new HashMap<>();
  private final List<ElementBinding> narrowestFirst = new ArrayList<>();
  private final List<ElementBinding> statements;
  private final BiFunction<ElementBinding, ElementBinding, RuntimeException> onClash;

  /**
   * Checks statements in the order of the text, each given at any one of its elements. {@code
   * onClash} makes the error from the earlier and the later statement about an element.
   */
  public Overrides(
      List<ElementBinding> statements,
      BiFunction<ElementBinding, ElementBinding, RuntimeException> onClash) {
    this.statements = statements;
    this.onClash = onClash;
    for (ElementBinding statement : statements) {
      if (statement.selection().size() > 1) {
        narrowestFirst.add(statement);
        continue;
      }
      ElementBinding earlier = singles.get(statement.position());
      // An index with one value selects one element, and can still be overridden.
      int wider = earlier == null ? 1 : indexCount(earlier) - indexCount(statement);
      if (wider == 0) {
        throw onClash.apply(earlier, statement);
      }
      singles.put(statement.position(), wider > 0 ? statement : earlier);
    }
    narrowestFirst.sort(Comparator.comparingInt(statement -> statement.selection().size()));
    for (int i = 0; i < narrowestFirst.size(); i++) {
      for (ElementBinding wider : narrowestFirst.subList(i + 1, narrowestFirst.size())) {
        checkOverlap(narrowestFirst.get(i), wider);
      }
    }
  }

  private static int indexCount(ElementBinding statement) {
    return statement.selection().indices().size();
  }

  /** Fails if two statements overlap partly, in an element that no narrower one overrides. */
  private void checkOverlap(ElementBinding narrow, ElementBinding wide) {
    boolean isPart = narrow.selection().size() < wide.selection().size();
    Token name = narrow.binding().name();
    int disputed = -1;
    for (int nth = narrow.selection().size() - 1; nth >= 0; nth--) {
      int position = narrow.selection().position(nth);
      if (!wide.selection().contains(position)) {
        isPart = false;
      } else if (Objects.requireNonNull(at(position)).binding().name().equals(name)) {
        disputed = position;
      }
    }
    if (disputed >= 0 && !isPart) {
      boolean inOrder = name.start() < wide.binding().name().start();
      throw onClash.apply(
          (inOrder ? narrow : wide).at(disputed), (inOrder ? wide : narrow).at(disputed));
    }
  }

  /** Returns each statement at any one of its elements, in the order of the text. */
  public List<ElementBinding> statements() {
    return statements;
  }

  /** Returns the statement that defines an element, if any does. */
  public @Nullable ElementBinding at(int position) {
    ElementBinding single = singles.isEmpty() ? null : singles.get(position);
    for (int i = 0; single == null && i < narrowestFirst.size(); i++) {
      if (narrowestFirst.get(i).selection().contains(position)) {
        return narrowestFirst.get(i).at(position);
      }
    }
    return single;
  }

  /** Returns the defining statement of each selected element, in row-major order. */
  public List<ElementBinding> instances() {
    BitSet selected = new BitSet();
    for (ElementBinding statement : statements) {
      for (int nth = statement.selection().size() - 1; nth >= 0; nth--) {
        selected.set(statement.selection().position(nth));
      }
    }
    return selected.stream().mapToObj(position -> Objects.requireNonNull(at(position))).toList();
  }
}
