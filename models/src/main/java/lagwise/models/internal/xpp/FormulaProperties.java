package lagwise.models.internal.xpp;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import lagwise.models.internal.xpp.Entry.Kind;

/**
 * Properties that definitions inherit from those that they use, found before any is translated:
 * whether one may be NaN, depends on the time, or contains a sum.
 */
final class FormulaProperties {
  private static final Set<String> LIMITED_DOMAIN =
      Set.of("sqrt", "ln", "log", "log10", "asin", "acos");

  private final Set<String> mayBeNaN = new HashSet<>();
  private final Set<String> withSum = new HashSet<>();
  private final Set<String> timeDependent = new HashSet<>();
  private boolean anyMayBeNaN;

  FormulaProperties(List<Entry> entries, DeclaredNames names) {
    Map<String, List<Entry>> users = new HashMap<>();
    for (Entry entry : entries) {
      List<String> words = new FormulaCursor(entry.line(), entry.value(), names).keys();
      boolean hasLimitedDomain = entry.kind() != Kind.REMARK && hasLimitedDomain(words);
      anyMayBeNaN |= hasLimitedDomain;
      if (entry.kind().definesName() && entry.kind() != Kind.STATE) {
        words.forEach(word -> users.computeIfAbsent(word, none -> new ArrayList<>()).add(entry));
        if (hasLimitedDomain) {
          mayBeNaN.add(entry.key());
        }
        if (entry.kind() == Kind.FUNCTION && readsTimeOrVariable(entry, words, names)) {
          timeDependent.add(entry.key());
        }
        if (entry.kind() == Kind.FUNCTION && words.contains("sum")) {
          withSum.add(entry.key());
        }
      }
    }
    propagate(mayBeNaN, users, Kind.FORMULAS);
    propagate(timeDependent, users, Set.of(Kind.FUNCTION));
    propagate(withSum, users, Set.of(Kind.FUNCTION));
  }

  private static boolean readsTimeOrVariable(
      Entry function, List<String> words, DeclaredNames names) {
    List<String> formals = function.formals().stream().map(DeclaredNames::key).toList();
    return words.stream()
        .filter(word -> !formals.contains(word))
        .anyMatch(
            word ->
                word.equals("t")
                    || names.find(word).filter(read -> read.kind().isVariable()).isPresent());
  }

  /** Adds, transitively, the definitions of these kinds that use one of the keys. */
  private static void propagate(Set<String> keys, Map<String, List<Entry>> users, Set<Kind> kinds) {
    for (Deque<String> open = new ArrayDeque<>(keys); !open.isEmpty(); ) {
      for (Entry user : users.getOrDefault(open.pop(), List.of())) {
        if (kinds.contains(user.kind()) && keys.add(user.key())) {
          open.push(user.key());
        }
      }
    }
  }

  private static boolean hasLimitedDomain(List<String> words) {
    for (int i = 0; i < words.size(); i++) {
      boolean isPower = words.get(i).equals("^") || words.get(i).equals("**");
      boolean integerFollows =
          i + 1 < words.size() && words.get(i + 1).chars().allMatch(Character::isDigit);
      if (LIMITED_DOMAIN.contains(words.get(i)) || (isPower && !integerFollows)) {
        return true;
      }
    }
    return false;
  }

  /** Returns whether a formula, given as its words, may call a function outside its domain. */
  boolean mayBeNaN(List<String> words, Set<String> formals) {
    return hasLimitedDomain(words)
        || words.stream()
            .anyMatch(word -> formals.contains(word) ? anyMayBeNaN : mayBeNaN.contains(word));
  }

  /** Returns whether this function reads the time or a variable that is not its argument. */
  boolean dependsOnTime(Entry function) {
    return timeDependent.contains(function.key());
  }

  /** Returns whether a call of this function runs a {@code sum}. */
  boolean hasSum(Entry function) {
    return withSum.contains(function.key());
  }
}
