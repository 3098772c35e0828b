package lagwise.models.internal.arrays;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * The values of an index: a range of whole numbers, or labels, which count as 1, 2, ... in
 * arithmetic. A value's <em>ordinal</em> among them counts from 0. Immutable.
 */
public final class IndexSet {
  private static final int MAX_SHOWN = 8;

  private final int first;
  private final int size;
  private final List<String> labels;
  private final Map<String, Integer> ordinals = new HashMap<>();
  private final boolean cyclic;

  private IndexSet(int first, int size, List<String> labels, boolean cyclic) {
    this.first = first;
    this.size = size;
    this.labels = labels;
    this.cyclic = cyclic;
    for (String label : labels) {
      ordinals.put(label, ordinals.size());
    }
  }

  public static IndexSet range(int first, int last, boolean cyclic) {
    return new IndexSet(first, last - first + 1, List.of(), cyclic);
  }

  public static IndexSet labelled(List<String> labels, boolean cyclic) {
    return new IndexSet(1, labels.size(), List.copyOf(labels), cyclic);
  }

  public int size() {
    return size;
  }

  public boolean hasLabels() {
    return !labels.isEmpty();
  }

  public boolean hasSameLabels(IndexSet other) {
    return labels.equals(other.labels);
  }

  public int number(int ordinal) {
    return first + ordinal;
  }

  /** Returns a value as the names of elements spell it. */
  public String label(int ordinal) {
    return hasLabels() ? labels.get(ordinal) : Integer.toString(number(ordinal));
  }

  public List<String> allLabels() {
    return IntStream.range(0, size).mapToObj(this::label).toList();
  }

  /** Returns the ordinal of a whole number, which wraps round if the set is cyclic, or else -1. */
  public int ordinalOf(double number) {
    return cyclic ? Math.floorMod((long) number - first, size) : ordinalInRange((long) number);
  }

  /** Returns the ordinal of the value that is spelled so, or -1. */
  public int ordinalOf(String label) {
    if (hasLabels()) {
      return ordinals.getOrDefault(label, -1);
    }
    try {
      return ordinalInRange(Integer.parseInt(label));
    } catch (NumberFormatException notANumber) {
      return -1;
    }
  }

  /** Returns the ordinal here of another set's value, or -1. Labels are matched by name. */
  public int ordinalOf(IndexSet other, int ordinal) {
    if (this == other) {
      return ordinal;
    }
    if (hasLabels() != other.hasLabels()) {
      return -1;
    }
    return hasLabels() ? ordinalOf(other.label(ordinal)) : ordinalInRange(other.number(ordinal));
  }

  private int ordinalInRange(long number) {
    long ordinal = number - first;
    return ordinal >= 0 && ordinal < size ? (int) ordinal : -1;
  }

  /** Returns the ordinal in another set of the first value that this one lacks, or -1. */
  public int firstLacking(IndexSet other) {
    for (int ordinal = 0; this != other && ordinal < other.size; ordinal++) {
      if (ordinalOf(other, ordinal) < 0) {
        return ordinal;
      }
    }
    return -1;
  }

  @Override
  public String toString() {
    if (!hasLabels()) {
      return first + ".." + number(size - 1);
    }
    String shown = String.join(", ", labels.subList(0, Math.min(size, MAX_SHOWN)));
    return size > MAX_SHOWN ? shown + ", ..." : shown;
  }
}
