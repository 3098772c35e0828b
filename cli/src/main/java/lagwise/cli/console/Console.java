package lagwise.cli.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Syntax;
import lagwise.files.ModelFiles;
import lagwise.io.Output;
import lagwise.io.OutputPlan;
import lagwise.io.TableOptions;

/** One command's streams, working folder and output files, and what it has reported. */
public final class Console implements AutoCloseable {
  /** What a command is doing, and the fraction that is done, or NaN if that is unknown. */
  public record Status(String line, double fraction) {
    public static final Status NONE = new Status("", Double.NaN);
  }

  private static final String ERASE_LINE = "\r\033[K";
  private static final int USUAL_WIDTH = 80;

  private final Output out;
  private final PrintStream errors;
  private final Path folder;
  private final boolean outIsTerminal;
  private final boolean errorsAreTerminal;
  private final OutputPlan outputs = new OutputPlan();
  private final List<Output> opened = new ArrayList<>();
  private final List<Diagnostic> diagnostics = new ArrayList<>();
  private final Map<String, Object> figures = new LinkedHashMap<>();
  private int width = USUAL_WIDTH;
  private Optional<Path> outPath = Optional.empty();
  private ModelLoader loader = ModelFiles::load;
  private Status status = Status.NONE;
  private boolean printsTable;
  private boolean showsStatus;
  private boolean silenced;

  /**
   * Creates a console.
   *
   * @param terminals which streams are terminals, as the launcher says it: {@code out,err}
   */
  public Console(Output out, PrintStream errors, Path folder, String terminals) {
    this.out = out;
    this.errors = errors;
    this.folder = folder;
    outIsTerminal = terminals.contains("out");
    errorsAreTerminal = terminals.contains("err");
  }

  public static Console ofProcess() {
    PrintStream errors = new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8);
    String terminals = System.getProperty("lagwise.terminals", "");
    Console console = new Console(Output.standardOutput(), errors, Path.of(""), terminals);
    console.outPath = Optional.of(Path.of("/dev/fd/1")).filter(Files::isRegularFile);
    return console.withWidth(System.getenv().getOrDefault("COLUMNS", ""));
  }

  /** Takes the window's width from the text of {@code COLUMNS}, if that is a width. */
  public Console withWidth(String columns) {
    if (columns.matches("[1-9][0-9]{0,8}")) {
      width = Integer.parseInt(columns);
    }
    return this;
  }

  /** Returns how many characters fit on a line of the terminal. */
  public int width() {
    return width;
  }

  public Output out() {
    return out;
  }

  /** Returns a path to the file that the shell sends standard output to, if it does. */
  public Optional<Path> outPath() {
    return outPath;
  }

  PrintStream errors() {
    return errors;
  }

  public boolean outIsTerminal() {
    return outIsTerminal;
  }

  public Path path(String typed) {
    return folder.resolve(typed);
  }

  /** Returns the path of a file to read, where {@code -} is standard input. */
  public Path input(String typed) {
    return typed.equals("-") ? Path.of("/dev/stdin") : path(typed);
  }

  /** Returns the files that the command is going to write. */
  public OutputPlan outputs() {
    return outputs;
  }

  /** Opens one of the {@link #outputs}. The caller commits it, and the console closes it. */
  public Output open(String typed) {
    Output output = outputs.open(path(typed));
    opened.add(output);
    return output;
  }

  /** Closes the files that were opened, which discards those that were not committed. */
  @Override
  public void close() {
    opened.forEach(Output::close);
  }

  /** Returns the options to read any file with, which refuse one that is also an output. */
  public TableOptions tableOptions() {
    return TableOptions.DETECT.withOpenListener(outputs::checkInput);
  }

  /** Writes text that is a command's whole result, and returns {@link Exit#DONE}. */
  public int print(String text) {

    write(out, text);
    return Exit.DONE;
  }

  /** Writes the whole of an output, and commits it. */
  public static void write(Output output, String text) {
    output.write(text.getBytes(UTF_8));
    output.commit();
  }

  /** Returns {@link #out}, and notes that the result is a table. */
  public Output outForTable() {
    printsTable = true;
    return out;
  }

  public boolean printsTable() {
    return printsTable;
  }

  public ModelLoader loader() {
    return loader;
  }

  public void useLoader(ModelLoader other) {
    loader = other;
  }

  /** Prints a diagnostic on standard error, and keeps it for {@code --json}. */
  public synchronized void report(Diagnostic diagnostic) {
    String prefix =
        switch (diagnostic.severity()) {
          case NOTE -> "";
          case WARNING -> "warning: ";
          case ERROR -> "lagwise: ";
        };
    diagnostics.add(diagnostic);
    printError(prefix + diagnostic.message().render(Syntax.COMMAND_LINE));
  }

  public void report(List<Diagnostic> all) {
    all.forEach(this::report);
  }

  /** Reports a note whose message {@link Message#of} makes. */
  public void note(String template, Object... arguments) {
    report(Code.NOTE.of(template, arguments));
  }

  /** Reports a note that is plain text. */
  public void say(String text) {
    report(new Diagnostic(Code.NOTE, Message.text(text)));
  }

  /**
   * Keeps a figure for {@code --json}, without printing it.
   *
   * @param name in snake case, such as {@code log_likelihood}
   * @param value a number, boolean, text or enum constant, or a list, map or record of such values
   */
  public synchronized void figure(String name, Object value) {
    figures.put(name, value);
  }

  public synchronized List<Diagnostic> diagnostics() {
    return List.copyOf(diagnostics);
  }

  synchronized Map<String, Object> figures() {
    return new LinkedHashMap<>(figures);
  }

  /** Writes a line to standard error that is not a diagnostic. */
  public synchronized void printError(String line) {
    clearStatus();
    if (!silenced) {
      errors.println(line);
    }
  }

  /** Writes a line after which threads that are still running stay silent. */
  public synchronized void printLast(String line) {
    printError(line);
    silenced = true;
  }

  /** On a terminal, shows a line that the next one replaces. */
  public void status(String line) {
    status(line, Double.NaN);
  }

  public synchronized void status(String line, double fraction) {
    status = new Status(line, fraction);
    if (errorsAreTerminal && !silenced) {
      // Only the last line of one that wrapped could be erased.
      errors.print(ERASE_LINE + line.substring(0, Math.min(line.length(), width - 1)));
      showsStatus = true;
    }
  }

  public synchronized Status status() {
    return status;
  }

  public synchronized void clearStatus() {
    status = Status.NONE;
    if (showsStatus) {
      errors.print(ERASE_LINE);
      showsStatus = false;
    }
  }
}
