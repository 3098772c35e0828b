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

/** The state that the translation of one file's formulas shares: names, options and results. */
final class FormulaContext {
  /** The limit on the characters of all intermediate terms; about a second's work. */
  private static final long MAX_WORK = 500_000_000;

  private static final int WORK_PER_TERM = 200;

  final DeclaredNames names;
  final Options options;

  final FormulaProperties properties;
  final Volterra volterra;

  /** The definitions of the helper functions that the translation calls. */
  final Set<String> helpers = new TreeSet<>();

  /** The states that are read at an earlier time, by their keys. */
  final Set<String> delayed = new HashSet<>();

  private final Map<String, Formula> definitions = new HashMap<>();
  private final Set<String> assigned;
  private final Set<String> nonzeroStates = new HashSet<>();
  private long work;

  FormulaContext(List<Entry> entries, Options options) {
    this.names = new DeclaredNames(entries);
    this.properties = new FormulaProperties(entries, names);
    this.assigned = EventTranslator.targets(entries);
    this.options = options;
    this.volterra = new Volterra(names, options);
  }

  /** A translated formula, with the definitions that it names. */
  record Formula(Term term, Collection<Entry> reads, boolean usesTime) {}

  Formula read(Line line, String formula) {
    return new FormulaParser(this, line, formula, Map.of(), Map.of(), 0).parse();
  }

  /** Reads a definition's formula once. Its bounds then serve the formulas that are read later. */
  Formula define(Entry entry) {
    Formula reading = definitions.get(entry.key());
    if (reading == null) {
      reading = entry.kind() == Kind.FUNCTION ? body(entry) : read(entry.line(), entry.value());
      definitions.put(entry.key(), reading);
    }
    return reading;
  }

  Interval bounds(Entry entry) {
    if (entry.kind() == Kind.PARAMETER && !isAssigned(entry)) {
      return Interval.of(Double.parseDouble(entry.value()));
    }
    Formula known = definitions.get(entry.key());
    return known == null ? Interval.ANY : known.term().bounds();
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

  /** Returns whether this is a state that starts nonzero and never jumps, so is never exactly 0. */
  boolean isNonzeroState(Term term) {
    return nonzeroStates.contains(term.text());
  }

  /** Calls a function of the model language, or a helper, which is then defined. */
  Term call(String function, List<Term> arguments) {
    XppautFunctions.helper(function).ifPresent(helpers::add);
    return Term.call(function, arguments);
  }

  private Formula body(Entry function) {
    Map<String, Term> formals = new HashMap<>();
    for (String formal : function.formals()) {
      if (formals.put(DeclaredNames.key(formal), Term.name(names.formalSpelling(formal))) != null) {
        throw function.line().error(formal, Line.quote(formal) + " names two arguments");
      }
    }
    return new FormulaParser(this, function.line(), function.value(), formals, Map.of(), 0).parse();
  }

  /** Translates the definitions, which has to precede {@link #readsViaFunctions}. */
  void defineAll(List<Entry> entries) {
    entries.stream().filter(entry -> Kind.FORMULAS.contains(entry.kind())).forEach(this::define);
  }

  /** Returns these definitions and, transitively, all that the functions among them read. */
  List<Entry> readsViaFunctions(Line line, Collection<Entry> direct) {
    return transitiveReads(line, direct, Set.of(Kind.FUNCTION));
  }

  /** Returns these definitions and, transitively, all that those of the given kinds read. */
  List<Entry> transitiveReads(Line line, Collection<Entry> direct, Set<Kind> kinds) {
    List<Entry> all = new ArrayList<>(direct);
    Set<String> visited = new HashSet<>();
    for (int i = 0; i < all.size(); i++) {
      countWork(line, WORK_PER_TERM);
      Formula body = definitions.get(all.get(i).key());
      if (body != null && kinds.contains(all.get(i).kind()) && visited.add(all.get(i).key())) {
        all.addAll(body.reads());
      }
    }
    return all;
  }

  /** Refuses a formula that XPPAUT evaluates before the run, if it reads what changes in a run. */
  void requireConstants(Entry entry, Formula reading) {
    for (Entry read : readsViaFunctions(entry.line(), reading.reads())) {
      if (read.kind().isVariable()) {
        String template =
            "this formula is evaluated before the run, so it cannot use the variable {}";
        throw entry.line().error(read.name(), template, Line.quote(read.name()));
      }
    }
  }

  /** As {@link #requireConstants}, and also refuses t, which XPPAUT would read only once. */
  void requireTimeIndependent(Entry entry, Formula reading) {
    requireConstants(entry, reading);
    boolean indirectly =
        readsViaFunctions(entry.line(), reading.reads()).stream()
            .map(read -> definitions.get(read.key()))
            .anyMatch(body -> body != null && body.usesTime());
    if (reading.usesTime() || indirectly) {
      throw entry
          .line()
          .error("t", "this formula is evaluated before the run, so it cannot use 't'");
    }
  }

  /** Counts a new term against the limits. */
  Term counted(Line line, Term term) {
    int length = term.text().length();
    countWork(line, length > Limits.CHARACTERS ? MAX_WORK : WORK_PER_TERM + length);
    return term;
  }

  void countWork(Line line, long amount) {
    work += amount;
    if (work > MAX_WORK) {
      throw line.error(
          "written out, the formulas up to here are too long; give their parts names, or shorten the sums");
    }
  }
}
