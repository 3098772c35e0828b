package lagwise.models.internal.arrays;

import java.util.Arrays;
import java.util.Collection;
import java.util.StringJoiner;

/** The current value of each index, as an ordinal, while an array or a sum is unrolled. */
public final class IndexValues {
  /** The ordinal of an index that has no value. */
  public static final int UNBOUND = -1;

  private int[] ordinals = {};

  public int ordinal(IndexVariable index) {
    return index.slot() < ordinals.length ? ordinals[index.slot()] : UNBOUND;
  }

  /** Sets an index, and returns its previous ordinal. */
  public int set(IndexVariable index, int ordinal) {
    int known = ordinals.length;
    if (index.slot() >= known) {
      ordinals = Arrays.copyOf(ordinals, 2 * index.slot() + 1);
      Arrays.fill(ordinals, known, ordinals.length, UNBOUND);
    }
    int before = ordinals[index.slot()];
    ordinals[index.slot()] = ordinal;
    return before;
  }

  public boolean anyBound() {
    return Arrays.stream(ordinals).anyMatch(ordinal -> ordinal != UNBOUND);
  }

  /** Unbinds every index. */
  public void clear() {
    Arrays.fill(ordinals, UNBOUND);
  }

  public IndexValues copy() {
    IndexValues copy = new IndexValues();
    copy.ordinals = ordinals.clone();
    return copy;
  }

  /** Returns {@code " when i = 3"}, for a message, or nothing if none of these has a value. */
  public String when(Collection<IndexVariable> indices) {
    String values = describe(indices);
    return values.isEmpty() ? "" : " when " + values;
  }

  /** Returns {@code i = 3, j = 4} for those of these indices that have a value. */
  public String describe(Collection<IndexVariable> indices) {
    StringJoiner text = new StringJoiner(", ");
    for (IndexVariable index : indices) {
      if (ordinal(index) != UNBOUND) {
        text.add(index.name() + " = " + index.set().label(ordinal(index)));
      }
    }
    return text.toString();
  }
}
