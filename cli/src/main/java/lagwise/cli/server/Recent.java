package lagwise.cli.server;

import java.util.LinkedHashMap;
import java.util.Map;

/** Makes the server's caches, whose bound keeps its memory flat. */
final class Recent {
  private static final int CAPACITY = 32;

  private Recent() {}

  /** Returns a map that forgets its least recently used entry when it is full. */
  @SuppressWarnings("serial") // It is never serialised.
  static <K, V> Map<K, V> map() {
    return new LinkedHashMap<>(2 * CAPACITY, 0.75f, /* accessOrder= */ true) {
      @Override
      protected boolean removeEldestEntry(Map.Entry<K, V> eldest) {
        return size() > CAPACITY;
      }
    };
  }
}
