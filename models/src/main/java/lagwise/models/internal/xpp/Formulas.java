package lagwise.models.internal.xpp;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import lagwise.models.internal.syntax.Limits;
import lagwise.models.internal.xpp.Entry.Kind;
import lagwise.models.internal.xpp.text.Line;
import lagwise.models.internal.xpp.text.Warnings;

/** What the formulas of one file share, and what is learnt from translating them. */
final class Formulas {
  /** Characters of all the terms that are built on the way; about a second's work. */
  private static final long MAX_WORK = 500_000_000;

  private static final int WORK_PER_TERM = 200;

  final DeclaredNames names;
  final Options options;
  final Warnings warnings;
  final Traits traits;
  final Volterra volterra;

  /** The functions that the translation has to define. */
  final Set<String> helpers = new TreeSet<>();

  /** The states that are read at an earlier time, by their keys. */
  final Set<String> delayed = new HashSet<>();

  private final Map<String, Reading> definitions = new HashMap<>();
  private final Set<String> assigned;
  private final Set<String> nonzeroStates = new HashSet<>();
  private long work;

  Formulas(List<Entry> entries, Options options, Warnings warnings) {
    this.names = new DeclaredNames(entries);
    this.traits = new Traits(entries, names);
    this.assigned = Globals.targets(entries);
    this.options = options;
    this.volterra = new Volterra(names, options);
    this.warnings = warnings;
  }

  /**
   * A translated formula.
   *
   * @param reads the definitions that it names
   */
  record Reading(Term term, Collection<Entry> reads, boolean usesTime) {}

  Reading read(Line line, String formula) {
    return new FormulaParser(this, line, formula, Map.of(), Map.of(), 0).whole();
  }

  /** Reads a definition's formula once. Its bounds then serve the formulas that are read later. */
  Reading define(Entry entry) {
    Reading reading = definitions.get(entry.key());
    if (reading == null) {
      reading = entry.kind() == Kind.FUNCTION ? body(entry) : read(entry.line(), entry.value());
      definitions.put(entry.key(), reading);
    }
    return reading;
  }

  Bounds bounds(Entry entry) {
    if (entry.kind() == Kind.PARAMETER && !isAssigned(entry)) {
      return Bounds.of(Double.parseDouble(entry.value()));
    }
    Reading known = definitions.get(entry.key());
    return known == null ? Bounds.ANY : known.term().bounds();
  }

  /** Returns whether a {@code global} changes it. */
  boolean isAssigned(Entry entry) {
    return assigned.contains(entry.key());
  }

  void noteNonzeroStart(Entry state) {
    if (!isAssigned(state)) {
      nonzeroStates.add(names.spelling(state));
    }
  }

  /** A state that starts elsewhere and never jumps does not land on zero exactly. */
  boolean isNonzeroState(Term term) {
    return nonzeroStates.contains(term.text());
  }

  /** Calls a function of the model language, or a helper, which is then defined. */
  Term call(String function, List<Term> arguments) {
    if (BuiltIn.HELPERS.containsKey(function)) {
      helpers.add(function);
    }
    return Term.call(function, arguments);
  }

  private Reading body(Entry function) {
    Map<String, Term> formals = new HashMap<>();
    for (String formal : function.formals()) {
      if (formals.put(DeclaredNames.key(formal), Term.name(names.formalSpelling(formal))) != null) {
        throw function.line().error(formal, Line.quote(formal) + " names two arguments");
      }
    }
    return new FormulaParser(this, function.line(), function.value(), formals, Map.of(), 0).whole();
  }

  /** Translates the definitions, which has to precede {@link #throughFunctions}. */
  void learn(List<Entry> entries) {
    for (Entry entry : entries) {
      if (entry.kind() == Kind.FUNCTION
          || entry.kind() == Kind.DERIVED
          || entry.kind() == Kind.FIXED) {
        define(entry);
      }
    }
  }

  /** Returns these definitions and all that the functions among them read. */
  List<Entry> throughFunctions(Line line, Collection<Entry> direct) {
    return through(line, direct, Set.of(Kind.FUNCTION));
  }

  /** Returns these definitions and all that those of some kinds among them read. */
  List<Entry> through(Line line, Collection<Entry> direct, Set<Kind> kinds) {
    List<Entry> all = new ArrayList<>(direct);
    Set<String> opened = new HashSet<>();
    for (int i = 0; i < all.size(); i++) {
      spend(line, WORK_PER_TERM);
      Reading body = definitions.get(all.get(i).key());
      if (body != null && kinds.contains(all.get(i).kind()) && opened.add(all.get(i).key())) {
        all.addAll(body.reads());
      }
    }
    return all;
  }

  /** Refuses a formula that XPPAUT evaluates before the run, if it reads what changes in a run. */
  void requireConstants(Entry entry, Reading reading) {
    for (Entry read : throughFunctions(entry.line(), reading.reads())) {
      if (read.kind().isVariable()) {
        throw entry
            .line()
            .error(
                read.name(),
                "this formula is evaluated before the run, so it cannot use the variable "
                    + Line.quote(read.name()));
      }
    }
  }

  /** Also refuses the time, which XPPAUT would read once where the translation would follow it. */
  void requireTimeless(Entry entry, Reading reading) {
    requireConstants(entry, reading);
    boolean indirectly =
        throughFunctions(entry.line(), reading.reads()).stream()
            .map(read -> definitions.get(read.key()))
            .anyMatch(body -> body != null && body.usesTime());
    if (reading.usesTime() || indirectly) {
      throw entry
          .line()
          .error("t", "this formula is evaluated before the run, so it cannot use 't'");
    }
  }

  /** Counts a new term against the limits. */
  Term charge(Line line, Term term) {
    spend(
        line,
        term.text().length() > Limits.CHARACTERS ? MAX_WORK : WORK_PER_TERM + term.text().length());
    return term;
  }

  void spend(Line line, long amount) {
    work += amount;
    if (work > MAX_WORK) {
      throw line.error(
          "written out, the formulas up to here are too long; give their parts names, or shorten the sums");
    }
  }
}
