package lagwise.models.internal.arrays;

/**
 * A declared index, as in {@code index i = 1..10}.
 *
 * @param slot its number among the model's indices
 */
public record IndexVariable(String name, IndexSet set, int slot) {}
