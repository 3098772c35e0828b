package lagwise.models.internal.xpp;

import static java.util.Objects.requireNonNullElse;

import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import lagwise.models.InputTables;
import lagwise.models.internal.check.CheckedModel;
import lagwise.models.internal.syntax.Source;
import lagwise.models.internal.xpp.Entry.Kind;
import lagwise.solver.spi.system.Diffusion;

/** Reads an XPPAUT file by translating it, so that the one checker sees every model. */
public final class Translator {
  private final List<Entry> entries;
  private final FormulaContext formulas;
  private final InputTables files;
  private final Translation out;
  private final SimultaneousEvents events;
  private final Set<String> columns = new HashSet<>();

  private Translator(Source file, InputTables files, Warnings warnings) {
    Options options = new Options();
    List<Line> lines = new LineReader(file, warnings).lines();
    this.entries = new EntryReader(options).read(ArrayExpander.expand(lines));
    this.formulas = new FormulaContext(entries, options);
    this.files = files;
    this.events = new SimultaneousEvents(formulas);
    this.out = new Translation(file);
  }

  /** Returns the model, whose source is the translation and whose messages point into the file. */
  public static CheckedModel read(Source file, InputTables files) {
    Warnings warnings = new Warnings();
    Translator translator = new Translator(file, files, warnings);
    CheckedModel model = CheckedModel.of(translator.translate(file), files);
    if (model.system().hasNoise()) {
      translator.warnOfNoise(model.system().derivatives());
    }
    return model.after(warnings.all());
  }

  private void warnOfNoise(List<Expr> derivatives) {
    Entry first =
        entries.stream().filter(entry -> entry.kind() == Kind.NOISE).findFirst().orElseThrow();
    first.warn(
        "the step and seed are not taken from the file; its own would be {}, though the random numbers are not XPPAUT's",
        formulas.options.noiseSettings());
    if (!formulas.options.isIto() && multipliesNoise(derivatives)) {
      Line line = first.line();
      line.warn(
          line.text().split(" ", 2)[0],
          "a noise is multiplied by a state, which Lagwise reads in Itô's sense; XPPAUT does so only with meth=euler, and with this file's method comes nearer to Stratonovich's");
    }
  }

  private static boolean multipliesNoise(List<Expr> derivatives) {
    Set<Expr> noisy = Exprs.dependents(derivatives, Diffusion::isNoise);
    Set<Expr> stateDependent = Exprs.dependents(derivatives, node -> node.is(Variable.Kind.STATE));
    return noisy.stream()
        .filter(node -> node.is(Op.MULTIPLY) || node.is(Op.DIVIDE))
        .flatMap(node -> node.arguments().stream())
        .anyMatch(factor -> stateDependent.contains(factor) && !noisy.contains(factor));
  }

  private Source translate(Source file) {
    List<Entry> states = entries.stream().filter(entry -> entry.kind() == Kind.STATE).toList();
    if (states.isEmpty()) {
      String message = "there is no equation; write one such as x'=-x";
      Optional<Line> prose = entries.stream().map(Entry::line).filter(Line::isSkipped).findFirst();
      throw prose.isPresent()
          ? prose.get().error("this is no statement, and " + message)
          : file.error(message);
    }
    InitialConditions starts = new InitialConditions(formulas, entries);
    formulas.defineAll(entries);
    AlgebraicLoop loop = new AlgebraicLoop(formulas, entries);
    entries.stream().filter(entry -> !loop.contains(entry)).forEach(this::write);
    loop.write(out);
    events.warn();
    Line firstEquation = states.get(0).line();
    out.statement(firstEquation, "");
    states.forEach(state -> starts.write(state, out));
    formulas.helpers.forEach(helper -> out.statement(firstEquation, helper));
    Line options = requireNonNullElse(formulas.options.lastLine, firstEquation);
    boolean readsAllThePast = formulas.volterra.isUsed() && !formulas.options.truncatesIntegrals();
    if (!formulas.delayed.isEmpty() && !readsAllThePast) {
      out.statement(options, "maxdelay " + formulas.options.maxDelay(formulas.volterra.isUsed()));
    }
    out.statement(options, "time " + formulas.options.span());
    return out.source();
  }

  private void write(Entry entry) {
    String name = formulas.names.spelling(entry);
    Line line = entry.line();
    switch (entry.kind()) {
      case PARAMETER -> out.statement(line, "param " + name + " = " + entry.value());
      case NOISE -> out.statement(line, "noise " + name);
      case NUMBER -> out.statement(line, name + " = " + entry.value());
      case DERIVED, FIXED -> out.statement(line, name + " = " + inFileOrder(entry));
      case STATE ->
          out.statement(line, name + "' = " + formulas.read(line, entry.value()).term().text());
      case FUNCTION ->
          out.statement(line, head(entry) + " = " + formulas.define(entry).term().text());
      case TABLE ->
          new TableTranslator(formulas, entry)
              .translate(files)
              .forEach(part -> out.statement(line, part));
      case AUX -> out.statement(line, "output " + column(entry));
      case GLOBAL -> out.statement(line, EventTranslator.translate(formulas, entry, events));
      case REMARK ->
          out.statement(line, entry.value().isEmpty() ? "" : "# XPPAUT: " + entry.value());
      case INIT, HISTORY, ARRAY_INIT -> {}
    }
  }

  private String head(Entry function) {
    List<Term> formals =
        function.formals().stream().map(formulas.names::formalSpelling).map(Term::name).toList();
    return Term.call(formulas.names.spelling(function), formals).text();
  }

  private String inFileOrder(Entry entry) {
    FormulaContext.Formula reading = formulas.define(entry);
    if (entry.kind() == Kind.DERIVED) {
      formulas.requireTimeIndependent(entry, reading);
    }
    for (Entry read : formulas.readsViaFunctions(entry.line(), reading.reads())) {
      if (read.kind() == entry.kind()
          && formulas.names.position(read) > formulas.names.position(entry)) {
        entry.warn(
            "{} uses {}, which is defined below it: XPPAUT takes a value left from the evaluation before, Lagwise the present one; swap the lines to make them agree",
            Line.quote(entry.name()),
            Line.quote(read.name()));
      }
    }
    return reading.term().text();
  }

  private String column(Entry aux) {
    String formula = formulas.read(aux.line(), aux.value()).term().text();
    Optional<Entry> same =
        formulas.names.find(aux.name()).filter(found -> found.kind() != Kind.STATE);
    boolean showsItself = same.isPresent() && formulas.names.spelling(same.get()).equals(formula);
    if (showsItself && columns.add(formula)) {
      return formula;
    }
    String name = formulas.names.columnSpelling(aux, columns);
    if (!name.equals(aux.name())) {
      String template = "the column {} is called {}, as its name is taken or is not a plain name";
      aux.warn(template, Line.quote(aux.name()), Line.quote(name));
    }
    return name + " = " + formula;
  }
}
