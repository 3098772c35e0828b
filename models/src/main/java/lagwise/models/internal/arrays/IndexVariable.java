package lagwise.models.internal.arrays;

/** An index, as in {@code index i = 1..10}. Its slot is its number among the model's indices. */
public record IndexVariable(String name, IndexSet set, int slot) {}
