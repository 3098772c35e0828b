package lagwise.models.internal.xpp;

import static lagwise.models.internal.xpp.XppautFunctions.NONZERO;
import static lagwise.models.internal.xpp.XppautFunctions.SIGNED_MOD;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import lagwise.diagnostics.text.Suggestions;
import lagwise.models.internal.xpp.Entry.Kind;

/**
 * The symbol table of an XPPAUT file, and each name's spelling in the translation. XPPAUT ignores
 * letter case, so a name's <em>key</em> is its lower-case form.
 */
final class DeclaredNames {
  /** Words that the translation needs for itself, though a file may use them. */
  private static final Set<String> RESERVED =
      Set.of("and", "or", "floor", SIGNED_MOD, NONZERO, "xpp_min", "xpp_max");

  private static final Pattern CALL = Pattern.compile("\\b(\\w++)\\s*+\\(");

  private final Map<String, Entry> byKey = new LinkedHashMap<>();
  private final Map<String, Integer> positions = new HashMap<>();
  private final Map<Kind, List<Entry>> ofSameKind = new EnumMap<>(Kind.class);
  private final Set<String> auxiliaries = new HashSet<>();
  private final Set<String> words = new HashSet<>();
  private final Set<String> called = new HashSet<>();
  private final List<Line> skipped = new ArrayList<>();
  private final Set<String> freshNames = new HashSet<>();

  /** The spellings of names that the model language cannot have, such as 5HT, by their keys. */
  private final Map<String, String> irregularNames = new HashMap<>();

  private final Set<Integer> irregularLengths = new TreeSet<>(Comparator.reverseOrder());

  DeclaredNames(List<Entry> entries) {
    for (Entry entry : entries) {
      if (entry.kind().definesName()) {
        declare(entry);
      } else if (entry.kind() == Kind.AUX) {
        auxiliaries.add(entry.key());
      } else if (entry.line().isSkipped()) {
        skipped.add(entry.line());
      }
      if (entry.kind() != Kind.REMARK) {
        CALL.matcher(entry.value()).results().forEach(call -> called.add(key(call.group(1))));
      }
      words.add(entry.key());
      entry.formals().forEach(formal -> words.add(key(formal)));
    }
    for (Entry entry : byKey.values()) {
      if (!plain(entry.name()).equals(entry.name())) {
        irregularNames.put(entry.key(), freshName(plain(entry.name())));
        irregularLengths.add(entry.name().length());
      }
    }
  }

  private static String plain(String name) {
    return name.replaceAll("[^A-Za-z0-9_]", "_").replaceFirst("^(?=[0-9]|$)", "_");
  }

  /** Returns a fresh name for the translation: this one, unless it is taken. */
  String freshName(String name) {
    String free = words.contains(key(name)) || RESERVED.contains(name) ? unused(name) : name;
    words.add(key(free));
    freshNames.add(free);
    return free;
  }

  /** Returns the end of the longest irregular name at {@code start}, or else {@code start}. */
  int endOfIrregularName(String formula, int start) {
    for (int length : irregularLengths) {
      int end = start + length;
      if (end <= formula.length()
          && irregularNames.containsKey(key(formula.substring(start, end)))) {
        return end;
      }
    }
    return start;
  }

  static String key(String name) {
    return name.toLowerCase(Locale.ROOT);
  }

  private void declare(Entry entry) {
    String quoted = Line.quote(entry.name());
    if (XppautFunctions.isReserved(entry.key())) {
      throw entry.error("{} is built in, and cannot be defined", quoted);
    }
    Entry earlier = byKey.putIfAbsent(entry.key(), entry);
    if (earlier != null) {
      int line = earlier.line().range().line();
      throw entry.error(
          "{} is already defined on line {} (names ignore letter case)", quoted, line);
    }
    List<Entry> sameKind = ofSameKind(entry);
    positions.put(entry.key(), sameKind.size());
    sameKind.add(entry);
  }

  private List<Entry> ofSameKind(Entry entry) {
    Kind kind = entry.kind().isConstant() ? Kind.PARAMETER : entry.kind();
    return ofSameKind.computeIfAbsent(kind, unused -> new ArrayList<>());
  }

  Optional<Entry> find(String name) {
    return Optional.ofNullable(byKey.get(key(name)));
  }

  Entry get(Line line, String name) {
    return find(name).orElseThrow(() -> line.error(name, unknown(name)));
  }

  private String unknown(String name) {
    if (auxiliaries.contains(key(name))) {
      return Line.quote(name)
          + " is an 'aux' column, which formulas cannot use; define it without 'aux' too";
    }
    for (Line line : skipped) {
      if (List.of(key(line.comment()).split("\\W++", -1)).contains(key(name))) {
        return "unknown name %s; line %s has it, but is no statement"
            .formatted(Line.quote(name), line.range().line());
      }
    }
    List<String> known = byKey.values().stream().map(Entry::name).toList();
    return "unknown name " + Line.quote(name) + Suggestions.hint(name, known);
  }

  /** Returns its index among the definitions of its kind; all constants are of one kind. */
  int position(Entry entry) {
    return positions.getOrDefault(entry.key(), 0);
  }

  /** Returns the definition of the same kind at an offset from this one, as {@code shift} does. */
  Optional<Entry> shifted(Entry entry, int offset) {
    List<Entry> sameKind = ofSameKind(entry);
    long index = (long) position(entry) + offset;
    return index >= 0 && index < sameKind.size()
        ? Optional.of(sameKind.get((int) index))
        : Optional.empty();
  }

  String spelling(Entry entry) {
    String name = entry.name();
    return RESERVED.contains(name) ? unused(name) : irregularNames.getOrDefault(entry.key(), name);
  }

  /** Renames a reserved argument, even t: {@code f(t) = ...} would shift the states in time. */
  String formalSpelling(String formal) {
    return RESERVED.contains(formal) || XppautFunctions.isReserved(formal)
        ? unused(formal)
        : formal;
  }

  /** Returns a name for an {@code aux} column, whose own may be taken or hold any character. */
  String columnSpelling(Entry aux, Set<String> columns) {
    String name = plain(aux.name());
    boolean free =
        find(name).isEmpty()
            && !freshNames.contains(name)
            && formalSpelling(name).equals(name)
            && !name.equals("ceil")
            // A column would hide the function of its name.
            && !(XppautFunctions.arity(name) > 0 && called.contains(name));
    if (free && columns.add(name)) {
      return name;
    }
    String other = unused(name);
    while (!columns.add(other)) {
      other = unused(other + columns.size());
    }
    return other;
  }

  private String unused(String name) {
    String other = name + "_";
    while (words.contains(key(other))) {
      other += "_";
    }
    return other;
  }
}
