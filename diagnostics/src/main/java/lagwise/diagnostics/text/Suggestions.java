package lagwise.diagnostics.text;

import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Finds the name that was probably meant. */
public final class Suggestions {
  private static final int LONGEST = 64;
  private static final List<String> GREEK =
      List.of(
          "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa",
          "lambda", "mu", "nu", "xi", "omicron", "pi", "rho", "sigma", "sigma", "tau", "upsilon",
          "phi", "chi", "psi", "omega");

  private Suggestions() {}

  /** Returns {@code "; did you mean 'x'?"}, to end a message with, or the empty string. */
  public static String hint(String typed, Collection<String> known) {
    return closest(typed, known).map(name -> "; did you mean '" + name + "'?").orElse("");
  }

  /** Returns the first of the known names that are nearest by edit distance, if it is near. */
  public static Optional<String> closest(String typed, Collection<String> known) {
    if (typed.length() > LONGEST) {
      return Optional.empty();
    }
    String wanted = folded(typed);
    Optional<String> best = Optional.empty();
    int smallest = (wanted.length() + 1) / 3 + 1;
    for (String name : known) {
      int distance = name.length() > LONGEST ? smallest : distance(wanted, folded(name));
      if (distance < smallest) {
        smallest = distance;
        best = Optional.of(name);
      }
    }
    return best;
  }

  /** Drops the case and spells out Greek letters. */
  private static String folded(String name) {
    StringBuilder folded = new StringBuilder();
    String lower = name.toLowerCase(Locale.ROOT);
    for (int i = 0; i < lower.length(); i++) {
      char c = lower.charAt(i);
      folded.append(c >= 'α' && c <= 'ω' ? GREEK.get(c - 'α') : String.valueOf(c));
    }
    return folded.toString();
  }

  private static int distance(String a, String b) {
    boolean abbreviates =
        Math.min(a.length(), b.length()) >= 3 && (a.startsWith(b) || b.startsWith(a));
    int edits = editDistance(a, b);
    return abbreviates ? Math.min(edits, Math.min(2, (a.length() + 1) / 3)) : edits;
  }

  /** Counts insertions, deletions, replacements and swaps of neighbours. */
  static int editDistance(String a, String b) {
    int[][] cost = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        if (i == 0 || j == 0) {
          cost[i][j] = i + j;
          continue;
        }
        int replace = cost[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        cost[i][j] = Math.min(replace, Math.min(cost[i - 1][j], cost[i][j - 1]) + 1);
        if (i > 1
            && j > 1
            && a.charAt(i - 1) == b.charAt(j - 2)
            && a.charAt(i - 2) == b.charAt(j - 1)) {
          cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
        }
      }
    }
    return cost[a.length()][b.length()];
  }
}
