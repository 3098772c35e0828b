package lagwise.models.internal.arrays;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The elements that a left-hand side such as {@code C[a, 1]} names. */
public final class Selection {
  /** The ordinal of a subscript that is not fixed. */
  public static final int ANY = -1;

  public static final Selection SCALAR = all(ArrayShape.SCALAR);

  private final ArrayShape shape;
  private final int[] ordinals;
  private final @Nullable IndexVariable[] subscriptIndices;
  private final List<IndexVariable> indices = new ArrayList<>();

  /**
   * Creates a selection. A subscript with neither an ordinal nor an index runs over its whole set.
   *
   * @param ordinals for each subscript its fixed ordinal, or {@link #ANY}
   * @param subscriptIndices for each subscript its index, whose values must all be in the shape, or
   *     null
   */
  public Selection(ArrayShape shape, int[] ordinals, @Nullable IndexVariable[] subscriptIndices) {
    this.shape = shape;
    this.ordinals = ordinals;
    this.subscriptIndices = subscriptIndices;
    for (int i = 0; i < subscriptIndices.length; i++) {
      if (subscriptIndices[i] != null && firstUse(i) == i) {
        indices.add(subscriptIndices[i]);
      }
    }
  }

  public static Selection all(ArrayShape shape) {
    int[] ordinals = new int[shape.rank()];
    Arrays.fill(ordinals, ANY);
    return new Selection(shape, ordinals, new IndexVariable[shape.rank()]);
  }

  public ArrayShape shape() {
    return shape;
  }

  /** Returns the distinct indices, from the left. */
  public List<IndexVariable> indices() {
    return indices;
  }

  public int size() {
    int size = 1;
    for (int i = 0; i < ordinals.length; i++) {
      size *= choices(i);
    }
    return size;
  }

  /** Returns the position of the nth of the {@link #size} elements. */
  public int position(int nth) {
    int[] chosen = new int[ordinals.length];
    for (int i = ordinals.length - 1, rest = nth; i >= 0; i--) {
      chosen[i] = rest % choices(i);
      rest /= choices(i);
    }
    int position = 0;
    for (int i = 0; i < ordinals.length; i++) {
      IndexSet set = shape.sets().get(i);
      IndexVariable index = subscriptIndices[i];
      int free = index == null ? chosen[i] : set.ordinalOf(index.set(), chosen[firstUse(i)]);
      position = position * set.size() + (ordinals[i] == ANY ? free : ordinals[i]);
    }
    return position;
  }

  public boolean contains(int position) {
    for (int i = 0; i < ordinals.length; i++) {
      boolean fits =
          subscriptIndices[i] == null
              ? ordinals[i] == ANY || ordinals[i] == shape.ordinal(position, i)
              : indexOrdinal(position, i) >= 0
                  && (firstUse(i) == i
                      || indexOrdinal(position, i) == indexOrdinal(position, firstUse(i)));
      if (!fits) {
        return false;
      }
    }
    return true;
  }

  /** Gives the indices the values that select an element. */
  public void bind(int position, IndexValues values) {
    for (int i = 0; i < subscriptIndices.length; i++) {
      IndexVariable index = subscriptIndices[i];
      if (index != null) {
        values.set(index, indexOrdinal(position, i));
      }
    }
  }

  public void release(IndexValues values) {
    for (IndexVariable index : indices) {
      values.set(index, IndexValues.UNBOUND);
    }
  }

  private int indexOrdinal(int position, int subscript) {
    IndexSet own = Objects.requireNonNull(subscriptIndices[subscript]).set();
    return own.ordinalOf(shape.sets().get(subscript), shape.ordinal(position, subscript));
  }

  private int choices(int subscript) {
    IndexVariable index = subscriptIndices[subscript];
    if (index == null) {
      return ordinals[subscript] == ANY ? shape.sets().get(subscript).size() : 1;
    }
    return firstUse(subscript) == subscript ? index.set().size() : 1;
  }

  /** Returns the first subscript with the same index as this one, as in {@code C[a, a]}. */
  private int firstUse(int subscript) {
    int slot = Objects.requireNonNull(subscriptIndices[subscript]).slot();
    for (int i = 0; i < subscript; i++) {
      IndexVariable earlier = subscriptIndices[i];
      if (earlier != null && earlier.slot() == slot) {
        return i;
      }
    }
    return subscript;
  }
}
