package lagwise.models.internal.syntax;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import lagwise.diagnostics.text.Suggestions;
import lagwise.models.internal.syntax.Statement.Role;
import lagwise.models.internal.syntax.Token.Kind;
import lagwise.solver.BadInputException;

/** Parses statements by recursive descent. Keywords are not reserved: {@code at = 3} is valid. */
public final class StatementParser {
  private static final List<String> KEYWORDS =
      List.of(
          "param index init history output noise delay nonnegative infected infections input time maxdelay atol at every when whenever once"
              .split(" "));

  private final Source source;
  private final Map<Integer, String> comments;
  private final TokenCursor cursor;
  private final ExpressionParser expressions;
  private final List<Statement> statements = new ArrayList<>();

  public StatementParser(Source source) {
    Lexer lexer = new Lexer(source);
    this.source = source;
    this.comments = lexer.commentsByLine;
    this.cursor = new TokenCursor(source, LineJoiner.joined(lexer.tokens));
    this.expressions = new ExpressionParser(source, cursor);
  }

  public Script script() {
    String description = cursor.isDone() ? "" : description(cursor.peek().line());
    while (!cursor.isDone()) {
      statement();
      cursor.close("");
    }
    return new Script(source, description, statements);
  }

  private String description(int firstStatement) {
    List<String> paragraph = new ArrayList<>();
    for (int line = 1; line < firstStatement; line++) {
      String comment = comments.getOrDefault(line, "");
      if (!comment.isEmpty()) {
        paragraph.add(comment);
      } else if (!paragraph.isEmpty()) {
        break;
      }
    }
    return String.join(" ", paragraph);
  }

  private void statement() {
    Token first = cursor.expect(Kind.NAME, "a statement, such as x' = -x or param a = 1");
    List<Node> subscripts = opensGroup(first) ? List.of() : expressions.subscripts();
    if (cursor.accept("'")) {
      equation(first, subscripts.isEmpty() ? expressions.subscripts() : subscripts);
    } else if (first.text().startsWith("d") && isOverDt()) {
      leibnizEquation(first, subscripts);
    } else if (cursor.peek().is("(") && cursor.peek(afterBrackets("(")).is("=")) {
      function(first, subscripts);
    } else if (cursor.peek().is("=") || !subscripts.isEmpty()) {
      bind(Role.NAMED, first, subscripts, List.of());
    } else {
      keywordStatement(first);
    }
  }

  /** Tells the keyword of {@code at[3]: ...} from the array of {@code at[3] = ...}. */
  private boolean opensGroup(Token first) {
    Token after = cursor.peek(afterBrackets("["));
    return KEYWORDS.contains(first.text()) && !after.is("'") && !after.is("=") && !after.is("(");
  }

  private void keywordStatement(Token keyword) {
    switch (keyword.text()) {
      case "param" -> items(Role.PARAMETER);
      case "index" -> indices();
      case "init" -> items(Role.INIT);
      case "history" -> items(Role.HISTORY);
      case "output" -> items(Role.OUTPUT);
      case "infections" -> items(Role.INFECTIONS);
      case "noise" -> nameList(Role.NOISE, "the name of a noise");
      case "delay" -> delay();
      case "nonnegative" -> nameList(Role.NONNEGATIVE, "the name of a state");
      case "infected" -> nameList(Role.INFECTED, "the name of a state");
      case "input" -> input();
      case "time" -> span(keyword);
      case "atol" -> statements.add(new Statement.Atol(keyword, expressions.expression()));
      case "maxdelay" -> statements.add(new Statement.MaxDelay(keyword, expressions.expression()));
      case "at", "every", "when", "whenever", "once" -> event(keyword);
      default -> throw unknownStatement(keyword);
    }
  }

  private BadInputException unknownStatement(Token word) {
    if (word.is("wiener")) {
      return source.error(word, SyntaxHints.NOISE);
    }
    if (word.is("d") && cursor.isAt(Kind.EXPONENT)) {
      return source.error(word, SyntaxHints.SECOND_ORDER);
    }
    if (!cursor.isAt(Kind.NAME) && !cursor.isAt(Kind.NUMBER)) {
      return cursor.expected("'=' after " + word.quoted() + ", or an equation such as x' = -x");
    }
    return source.error(
        word, "unknown statement " + word.quoted() + Suggestions.hint(word.text(), KEYWORDS));
  }

  /** Returns the offset of the token after the brackets at the cursor, or 0 if there are none. */
  private int afterBrackets(String opening) {
    int ahead = 0;
    for (int depth = 0; ahead == 0 ? cursor.peek().is(opening) : depth > 0; ahead++) {
      Token token = cursor.peek(ahead);
      depth = token.kind() == Kind.END ? 0 : depth + token.nesting();
    }
    return ahead;
  }

  private boolean isOverDt() {
    int ahead = afterBrackets("(");
    return cursor.peek(ahead).is("/") && cursor.peek(ahead + 1).is("dt");
  }

  private void equation(Token state, List<Node> subscripts) {
    source.failIf(cursor.peek().is("'"), state, SyntaxHints.SECOND_ORDER);
    skipTimeArgument();
    bind(Role.EQUATION, state, subscripts, List.of());
  }

  private void leibnizEquation(Token d, List<Node> subscripts) {
    String name = d.text().substring(1);
    if (name.isEmpty() || !Characters.startsName(name.codePointAt(0))) {
      throw source.error(d, "write a derivative as dx/dt or as x'");
    }
    skipTimeArgument();
    cursor.expect("/");
    cursor.expect("dt");
    Token state = new Token(Kind.NAME, name, d.start() + 1, d.end(), d.line());
    bind(Role.EQUATION, state, subscripts, List.of());
  }

  private void skipTimeArgument() {
    if (cursor.accept("(") && !(cursor.accept("t") && cursor.accept(")"))) {
      throw source.error(cursor.peek(), "an equation gives the derivative at t: write x' = ...");
    }
  }

  private void function(Token name, List<Node> subscripts) {
    List<Token> formals = new ArrayList<>();
    for (Node argument : expressions.arguments()) {
      if (argument instanceof Node.Literal && formals.isEmpty()) {
        throw source.error(name, "to give a value at the start, write: init {} = ...", name.text());
      }
      if (!(argument instanceof Node.Name)) {
        throw source.error(argument.token(), "a function's arguments must be plain names");
      }
      formals.add(argument.token());
    }
    bind(Role.FUNCTION, name, subscripts, formals);
  }

  private void items(Role role) {
    do {
      Token name = cursor.expect(Kind.NAME, "a name");
      List<Node> subscripts = expressions.subscripts();
      if (role == Role.OUTPUT && !cursor.peek().is("=")) {
        statements.add(new Statement.Mark(role, name, subscripts));
      } else {
        if (role == Role.HISTORY && cursor.accept("(")) {
          cursor.expect("t");
          cursor.expect(")");
        }
        bind(role, name, subscripts, List.of());
      }
    } while (cursor.accept(","));
  }

  private void bind(Role role, Token name, List<Node> subscripts, List<Token> formals) {
    cursor.expect("=", "'=' and a value for " + name.quoted());
    Node value = expressions.expression();
    statements.add(new Statement.Binding(role, name, subscripts, formals, value, commentOn(name)));
  }

  private String commentOn(Token name) {
    return comments.getOrDefault(name.line(), comments.getOrDefault(cursor.peek(-1).line(), ""));
  }

  /** Parses names with optional subscripts, separated by commas, up to the statement's end. */
  private void nameList(Role role, String what) {
    do {
      Token name = cursor.expect(Kind.NAME, what);
      List<Node> subscripts = expressions.subscripts();
      // A noise is bound to a dummy zero, so that it is declared in the same way as a parameter.
      Node zero = new Node.Literal(name, 0);
      statements.add(
          role == Role.NOISE
              ? new Statement.Binding(role, name, subscripts, List.of(), zero, commentOn(name))
              : new Statement.Mark(role, name, subscripts));
    } while (cursor.accept(","));
    if (!cursor.isAt(Kind.END)) {
      throw cursor.expected("','");
    }
  }

  private void delay() {
    Token name = cursor.expect(Kind.NAME, "a name, as in: delay s ~ gamma(2.5, 0.8)");
    List<Node> subscripts = expressions.subscripts();
    cursor.expect(
        "~", "'~' and a law, as in: delay s ~ gamma(2.5, 0.8); a single delay is a 'param'");
    Token distribution = cursor.peek();
    Node first =
        cursor.peek(1).is("(") && distribution.kind() == Kind.NAME && !hasRangeOutside()
            ? new Node.Name(cursor.next())
            : expressions.expression();
    List<Node> arguments;
    if (cursor.peek().is("(")) {
      arguments = expressions.arguments();
    } else if (cursor.accept("..")) {
      arguments = List.of(first, expressions.expression());
      distribution = distribution.as(Kind.NAME, "uniform");
    } else {
      throw source.error(
          distribution, "expected a law, such as gamma(2.5, 0.8), or a range such as 1..3");
    }
    Optional<Node> low = Optional.empty();
    Optional<Node> high = Optional.empty();
    if (cursor.accept("[")) {
      low = expressionIf(!cursor.peek().is(".."));
      cursor.expect("..");
      high = expressionIf(!cursor.peek().is("]"));
      cursor.expect("]");
    }
    statements.add(new Statement.Delay(name, subscripts, distribution, arguments, low, high));
  }

  /** Tells the range {@code sqrt(2)..3} from a distribution, whose only '..' is within brackets. */
  private boolean hasRangeOutside() {
    for (int ahead = 0, depth = 0; cursor.peek(ahead).kind() != Kind.END; ahead++) {
      depth += cursor.peek(ahead).nesting();
      if (depth == 0 && cursor.peek(ahead).is("..")) {
        return true;
      }
    }
    return false;
  }

  private void indices() {
    boolean ranged;
    do {
      List<Token> names = cursor.list(() -> cursor.expect(Kind.NAME, "the name of an index"));
      cursor.expect("=");
      ranged = !startsLabels();
      Optional<Node.Range> range = ranged ? Optional.of(indexRange()) : Optional.empty();
      List<Token> labels = ranged ? List.of() : labels();
      statements.add(new Statement.Indices(names, range, labels, cursor.accept("cyclic")));
    } while (ranged && cursor.accept(","));
  }

  private boolean startsLabels() {
    Token second = cursor.peek(1);
    return cursor.isAt(Kind.STRING)
        || (cursor.isAt(Kind.NAME) && (second.is(",") || second.kind() == Kind.END));
  }

  private Node.Range indexRange() {
    Node from = expressions.expression();
    source.failIf(
        !cursor.peek().is(".."),
        cursor.peek(),
        "an index runs over a range such as 1..16, or over labels such as young, old or \"0-4\", \"5+\"");
    return new Node.Range(cursor.next(), from, expressions.expression());
  }

  private List<Token> labels() {
    List<Token> labels = cursor.list(() -> nameOrString("a name or text in quotes"));
    source.failIf(
        cursor.peek().is("="), cursor.peek(-1), "after labels, start a new 'index' statement");
    return labels;
  }

  private Token nameOrString(String what) {
    return cursor.isAt(Kind.STRING) ? cursor.next() : cursor.expect(Kind.NAME, what);
  }

  private void input() {
    Token name = cursor.expect(Kind.NAME, "a name");
    cursor.expect("=");
    boolean interpolated = cursor.accept("linear");
    if (!interpolated) {
      cursor.expect("steps", "linear(\"FILE\", TIME_COLUMN, VALUE_COLUMN) or steps(...)");
    }
    cursor.expect("(");
    Token file = cursor.expect(Kind.STRING, "a file's name in double quotes");
    String times = column("the column of times");
    String values = column("the column of values");
    cursor.expect(")");
    statements.add(new Statement.Input(name, interpolated, file, times, values, commentOn(name)));
  }

  private String column(String what) {
    cursor.expect(",", "',' and " + what);
    return columnName(what);
  }

  private String columnName(String what) {
    Token column = nameOrString(what);
    return column.kind() == Kind.STRING
        ? column.text()
        : source.text().substring(column.start(), column.end());
  }

  private void span(Token keyword) {
    Node from = expressions.expression();
    cursor.expect("..", "'..', as in: time 0..365");
    Node until = expressions.expression();
    statements.add(new Statement.Span(keyword, from, until, commentOn(keyword)));
  }

  private void event(Token keyword) {
    if (keyword.is("once")) {
      cursor.expect("when");
    }
    Statement.Trigger trigger =
        keyword.is("at") || keyword.is("every") ? schedule(keyword) : conditional(keyword);
    String label = source.text().substring(keyword.start(), cursor.peek(-1).end());
    cursor.close(":");
    List<Statement.Binding> assignments = new ArrayList<>();
    boolean stops = false;
    do {
      Token target = cursor.expect(Kind.NAME, "an assignment or 'stop'");
      List<Node> subscripts = expressions.subscripts();
      if (target.is("stop") && subscripts.isEmpty() && !cursor.peek().is("=")) {
        stops = true;
      } else {
        cursor.expect("=");
        Node value = expressions.expression();
        assignments.add(
            new Statement.Binding(Role.ASSIGNMENT, target, subscripts, List.of(), value, ""));
      }
    } while (cursor.accept(","));
    String oneLine = String.join(" ", label.lines().map(String::strip).toList());
    statements.add(new Statement.EventDeclaration(keyword, oneLine, trigger, assignments, stops));
  }

  private Statement.Trigger schedule(Token keyword) {
    if (cursor.peek().is("t") && cursor.peek(1).is("=")) {
      throw source.error(cursor.peek(), "give just the time, as in 'at 2: x = 0'");
    }
    if (keyword.is("at") && cursor.peek().is("rows") && cursor.peek(2).kind() == Kind.STRING) {
      return fileRows();
    }
    List<Node> firsts = new ArrayList<>();
    while (firsts.isEmpty() ? keyword.is("at") : cursor.accept(",")) {
      // The comma just passed may be that of 1,000 or 0,05.
      source.failIf(
          !firsts.isEmpty() && cursor.isSplitNumber(-1) && cursor.peek().text().matches("0\\d+"),
          cursor.peek(-1),
          "write numbers with a decimal point and no commas, and a space between two times");
      firsts.add(expressions.expression());
    }
    Optional<Node> period = expressionIf(firsts.isEmpty() || cursor.accept("every"));
    if (period.isEmpty() && cursor.peek().is("until")) {
      throw source.error(cursor.peek(), "'until' needs a period, as in: at 10 every 7 until 100");
    }
    return new Statement.Schedule(firsts, period, expressionIf(cursor.accept("until")));
  }

  private Statement.Trigger fileRows() {
    cursor.expect("rows");
    cursor.expect("(");
    Token file = cursor.next();
    cursor.expect(",", "',' and the column of times");
    Token first = cursor.peek();
    Node time =
        cursor.peek(1).is(")") || cursor.peek(1).is(",")
            ? new Node.Label(first.as(Kind.STRING, columnName("the column of times")))
            : expressions.expression();
    List<Statement.FileRows.Filter> filters = new ArrayList<>();
    while (cursor.accept(",")) {
      String column = columnName("a column, as in: ID = subject");
      cursor.expect("=", "'=', as in: ID = subject");
      filters.add(new Statement.FileRows.Filter(column, expressions.expression()));
    }
    cursor.expect(")");
    List<String> repetition = new ArrayList<>();
    if (cursor.accept("repeat")) {
      repetition.add(columnName("the column that counts the repeats"));
      cursor.expect("every");
      repetition.add(columnName("the column of intervals"));
    }
    return new Statement.FileRows(file, time, filters, repetition);
  }

  private Optional<Node> expressionIf(boolean present) {
    return present ? Optional.of(expressions.expression()) : Optional.empty();
  }

  private Statement.Trigger conditional(Token keyword) {
    boolean isExact = keyword.is("whenever");
    Statement.Condition trigger =
        isExact ? new Statement.Condition(expressions.expression(), Optional.empty()) : crossing();
    Optional<Node> delay = expressionIf(cursor.accept("after"));
    Optional<Node> priority = expressionIf(isExact && cursor.accept("priority"));
    boolean firesInitially = isExact && cursor.accept("initially");
    boolean isCancellable = isExact && cursor.accept("cancellable");
    if (Stream.of("after", "priority", "initially", "cancellable").anyMatch(cursor.peek()::is)) {
      throw source.error(
          cursor.peek(),
          "'when' takes only 'after'; the full form is: whenever x > 1 after 2 priority 3 initially cancellable");
    }
    return isExact || delay.isPresent()
        ? new Statement.Queued(trigger, isExact, delay, priority, firesInitially, isCancellable)
        : trigger;
  }

  private Statement.Condition crossing() {
    Node value = expressions.expression();
    if (cursor.peek().is("=")) {
      throw source.error(cursor.peek(), "to act when a level is reached, write: when x crosses 0");
    }
    return new Statement.Condition(value, expressionIf(cursor.accept("crosses")));
  }
}
