package lagwise.diagnostics.text;

import java.text.Normalizer;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Finds names among candidates, as people type them and as R rewrites them. */
public final class NameMatcher {
  private static final Pattern BLANK = Pattern.compile("[ \\t\\n]");
  private static final Pattern R_START = Pattern.compile("\\p{L}|\\.(?!\\d)");
  private static final Pattern NOT_IN_R = Pattern.compile("[^\\p{L}\\p{M}\\p{N}._]");

  private enum Rule {
    EXACT,
    IGNORE_SPACES,
    IGNORE_CASE,
    R,
    R_IGNORE_CASE;

    String key(String name) {
      return switch (this) {
        case EXACT -> name;
        case IGNORE_SPACES ->
            BLANK.matcher(Normalizer.normalize(name, Normalizer.Form.NFKC)).replaceAll("");
        case IGNORE_CASE -> IGNORE_SPACES.key(name).toLowerCase(Locale.ROOT);
        case R ->
            (R_START.matcher(name).lookingAt() ? "" : "X") + NOT_IN_R.matcher(name).replaceAll(".");
        case R_IGNORE_CASE -> R.key(name).toLowerCase(Locale.ROOT);
      };
    }
  }

  private final List<String> candidates;
  private final Map<Rule, Map<String, List<Integer>>> positions = new EnumMap<>(Rule.class);

  public NameMatcher(List<String> candidates) {
    this.candidates = candidates;
  }

  /** Returns the positions of the exact matches, else ignoring spaces, else also case. */
  public List<Integer> matches(String name) {
    return firstMatches(name, Rule.EXACT, Rule.IGNORE_SPACES, Rule.IGNORE_CASE);
  }

  /**
   * As {@link #matches}, or else where one name is what R's {@code make.names} turns the other
   * into: {@code I.child.} for {@code I[child]}, and {@code X0.4} for {@code 0-4}.
   */
  public List<Integer> matchesAllowingForR(String name) {
    List<Integer> found = matches(name);
    return !found.isEmpty() || name.isEmpty()
        ? found
        : firstMatches(name, Rule.R, Rule.R_IGNORE_CASE).stream()
            .filter(i -> isValidInR(name) || isValidInR(candidates.get(i)))
            .toList();
  }

  /** Returns a name without spaces and in lower case. */
  static String folded(String name) {
    return Rule.IGNORE_CASE.key(name);
  }

  private static boolean isValidInR(String name) {
    return Rule.R.key(name).equals(name);
  }

  private List<Integer> firstMatches(String name, Rule... rules) {
    for (Rule rule : rules) {
      List<Integer> found = positions.computeIfAbsent(rule, this::index).get(rule.key(name));
      if (found != null) {
        return found;
      }
    }
    return List.of();
  }

  private Map<String, List<Integer>> index(Rule rule) {
    return IntStream.range(0, candidates.size())
        .boxed()
        .collect(Collectors.groupingBy(i -> rule.key(candidates.get(i))));
  }
}
