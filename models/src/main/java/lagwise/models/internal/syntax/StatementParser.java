package lagwise.models.internal.syntax;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import lagwise.diagnostics.text.Suggestions;
import lagwise.models.internal.syntax.Statement.Role;
import lagwise.models.internal.syntax.Token.Kind;
import lagwise.solver.BadInputException;

/**
 * A recursive-descent parser of statements. Keywords are not reserved: {@code time = 3} defines a
 * name.
 */
final class StatementParser {
  private static final List<String> KEYWORDS =
      List.of(
          "param",
          "index",
          "init",
          "history",
          "output",
          "noise",
          "delay",
          "nonnegative",
          "infected",
          "infections",
          "input",
          "time",
          "maxdelay",
          "at",
          "every",
          "when",
          "once");

  private final Source source;
  private final Map<Integer, String> comments;
  private final TokenCursor cursor;
  private final ExpressionParser expressions;
  private final List<Statement> statements = new ArrayList<>();

  StatementParser(Source source) {
    Lexer lexer = new Lexer(source);
    this.source = source;
    this.comments = lexer.comments();
    this.cursor = new TokenCursor(source, LineJoiner.joined(lexer.tokens()));
    this.expressions = new ExpressionParser(cursor);
  }

  Script script() {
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
      case "noise" -> noises();
      case "delay" -> delay();
      case "nonnegative" -> marks(Role.NONNEGATIVE);
      case "infected" -> marks(Role.INFECTED);
      case "input" -> input();
      case "time" -> span(keyword);
      case "maxdelay" -> statements.add(new Statement.MaxDelay(keyword, expressions.expression()));
      case "at", "every", "when", "once" -> event(keyword);
      default -> throw unknownStatement(keyword);
    }
  }

  private BadInputException unknownStatement(Token word) {
    if (word.is("wiener")) {
      return cursor.error(word, SyntaxHints.NOISE);
    }
    if (word.is("d") && cursor.peek().kind() == Kind.EXPONENT) {
      return cursor.error(word, SyntaxHints.SECOND_ORDER);
    }
    if (cursor.peek().kind() != Kind.NAME && cursor.peek().kind() != Kind.NUMBER) {
      return cursor.expected("'=' after " + word.quoted() + ", or an equation such as x' = -x");
    }
    return cursor.error(
        word, "unknown statement " + word.quoted() + Suggestions.hint(word.text(), KEYWORDS));
  }

  /**
   * Returns the offset of the token after the bracketed group at the cursor, or 0 if there is none.
   */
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
    if (cursor.peek().is("'")) {
      throw cursor.error(state, SyntaxHints.SECOND_ORDER);
    }
    skipTimeArgument();
    bind(Role.EQUATION, state, subscripts, List.of());
  }

  private void leibnizEquation(Token d, List<Node> subscripts) {
    String name = d.text().substring(1);
    if (name.isEmpty() || !Characters.startsName(name.codePointAt(0))) {
      throw cursor.error(d, "write a derivative as dx/dt or as x'");
    }
    skipTimeArgument();
    cursor.expect("/");
    cursor.expect("dt");
    Token state = new Token(Kind.NAME, name, d.start() + 1, d.end(), d.line());
    bind(Role.EQUATION, state, subscripts, List.of());
  }

  private void skipTimeArgument() {
    if (cursor.accept("(") && !(cursor.accept("t") && cursor.accept(")"))) {
      throw cursor.error(cursor.peek(), "an equation gives the derivative at t: write x' = ...");
    }
  }

  private void function(Token name, List<Node> subscripts) {
    List<Token> formals = new ArrayList<>();
    for (Node argument : expressions.arguments()) {
      if (argument instanceof Node.Literal && formals.isEmpty()) {
        throw cursor.error(
            name, "to give a value at the start, write: init " + name.text() + " = ...");
      }
      if (!(argument instanceof Node.Name)) {
        throw cursor.error(argument.token(), "a function's arguments must be plain names");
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
    if (!cursor.accept("=")) {
      throw cursor.expected("'=' and a value for " + name.quoted());
    }
    Node value = expressions.expression();
    statements.add(new Statement.Binding(role, name, subscripts, formals, value, commentOn(name)));
  }

  private String commentOn(Token name) {
    return comments.getOrDefault(name.line(), comments.getOrDefault(cursor.peek(-1).line(), ""));
  }

  private void marks(Role role) {
    nameList(
        "the name of a state", (name, subscripts) -> new Statement.Mark(role, name, subscripts));
  }

  /** A noise is bound to a dummy zero, so that it is declared in the same way as a parameter. */
  private void noises() {
    nameList("the name of a noise", this::noise);
  }

  private Statement noise(Token name, List<Node> subscripts) {
    Node zero = new Node.Literal(name, 0);
    return new Statement.Binding(Role.NOISE, name, subscripts, List.of(), zero, commentOn(name));
  }

  /** Parses names with optional subscripts, separated by commas, up to the statement's end. */
  private void nameList(String what, BiFunction<Token, List<Node>, Statement> statement) {
    do {
      statements.add(statement.apply(cursor.expect(Kind.NAME, what), expressions.subscripts()));
    } while (cursor.accept(","));
    if (cursor.peek().kind() != Kind.END) {
      throw cursor.expected("','");
    }
  }

  private void delay() {
    Token name = cursor.expect(Kind.NAME, "a name, as in: delay s ~ gamma(2.5, 0.8)");
    if (cursor.peek().is("[")) {
      throw cursor.error(
          name,
          "an array of distributed delays is not supported; declare each by a name of its own, as"
              + " in: delay s1 ~ gamma(2.5, 0.8)");
    }
    if (!cursor.accept("~")) {
      throw cursor.expected(
          "'~' and a law, as in: delay s ~ gamma(2.5, 0.8); a single delay is a 'param'");
    }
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
      throw cursor.error(
          distribution, "expected a law, such as gamma(2.5, 0.8), or a range such as 1..3");
    }
    boolean truncated = cursor.accept("[");
    Optional<Node> low = expressionIf(truncated && !cursor.peek().is(".."));
    if (truncated) {
      cursor.expect("..");
    }
    Optional<Node> high = expressionIf(truncated && !cursor.peek().is("]"));
    if (truncated) {
      cursor.expect("]");
    }
    statements.add(new Statement.Delay(name, distribution, arguments, low, high));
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
      List<Token> names = new ArrayList<>();
      do {
        names.add(cursor.expect(Kind.NAME, "the name of an index"));
      } while (cursor.accept(","));
      cursor.expect("=");
      ranged = !startsLabels();
      Optional<Node.Range> range = ranged ? Optional.of(indexRange()) : Optional.empty();
      List<Token> labels = ranged ? List.of() : labels();
      statements.add(new Statement.Indices(names, range, labels, cursor.accept("cyclic")));
    } while (ranged && cursor.accept(","));
  }

  private boolean startsLabels() {
    Token second = cursor.peek(1);
    return cursor.peek().kind() == Kind.STRING
        || (cursor.peek().kind() == Kind.NAME && (second.is(",") || second.kind() == Kind.END));
  }

  private Node.Range indexRange() {
    Node from = expressions.expression();
    if (!cursor.peek().is("..")) {
      throw cursor.error(
          cursor.peek(),
          "an index runs over a range such as 1..16, or over labels such as young, old or \"0-4\", \"5+\"");
    }
    return new Node.Range(cursor.next(), from, expressions.expression());
  }

  private List<Token> labels() {
    List<Token> labels = new ArrayList<>();
    do {
      boolean quoted = cursor.peek().kind() == Kind.STRING;
      labels.add(quoted ? cursor.next() : cursor.expect(Kind.NAME, "a name or text in quotes"));
    } while (cursor.accept(","));
    if (cursor.peek().is("=")) {
      throw cursor.error(cursor.peek(-1), "after labels, start a new 'index' statement");
    }
    return labels;
  }

  private void input() {
    Token name = cursor.expect(Kind.NAME, "a name");
    cursor.expect("=");
    boolean interpolated = cursor.accept("linear");
    if (!interpolated && !cursor.accept("steps")) {
      throw cursor.expected("linear(\"FILE\", TIME_COLUMN, VALUE_COLUMN) or steps(...)");
    }
    cursor.expect("(");
    Token file = cursor.expect(Kind.STRING, "a file's name in double quotes");
    String times = column("the column of times");
    String values = column("the column of values");
    cursor.expect(")");
    statements.add(new Statement.Input(name, interpolated, file, times, values, commentOn(name)));
  }

  private String column(String what) {
    if (!cursor.accept(",")) {
      throw cursor.expected("',' and " + what);
    }
    Token column =
        cursor.peek().kind() == Kind.STRING ? cursor.next() : cursor.expect(Kind.NAME, what);
    return column.kind() == Kind.STRING
        ? column.text()
        : source.text().substring(column.start(), column.end());
  }

  private void span(Token keyword) {
    Node from = expressions.expression();
    if (!cursor.accept("..")) {
      throw cursor.expected("'..', as in: time 0..365");
    }
    Node until = expressions.expression();
    statements.add(new Statement.Span(keyword, from, until, commentOn(keyword)));
  }

  private void event(Token keyword) {
    if (keyword.is("once")) {
      cursor.expect("when");
    }
    Statement.Trigger trigger =
        keyword.is("at") || keyword.is("every") ? schedule(keyword) : crossing();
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
      throw cursor.error(cursor.peek(), "give just the time, as in 'at 2: x = 0'");
    }
    if (keyword.is("at") && cursor.peek().is("rows") && cursor.peek(2).kind() == Kind.STRING) {
      return fileRows();
    }
    List<Node> firsts = new ArrayList<>();
    while (firsts.isEmpty() ? keyword.is("at") : cursor.accept(",")) {
      if (!firsts.isEmpty() && hasDecimalComma()) {
        throw cursor.error(
            cursor.peek(-1),
            "write numbers with a decimal point and no commas, and a space between two times");
      }
      firsts.add(expressions.expression());
    }
    Optional<Node> period = expressionIf(firsts.isEmpty() || cursor.accept("every"));
    if (period.isEmpty() && cursor.peek().is("until")) {
      throw cursor.error(cursor.peek(), "'until' needs a period, as in: at 10 every 7 until 100");
    }
    return new Statement.Schedule(firsts, period, expressionIf(cursor.accept("until")));
  }

  /** Returns whether the comma just passed is that of {@code 1,000} or {@code 0,05}. */
  private boolean hasDecimalComma() {
    return cursor.isSplitNumber(-1) && cursor.peek().text().matches("0\\d+");
  }

  private Statement.Trigger fileRows() {
    cursor.expect("rows");
    cursor.expect("(");
    Statement.Trigger rows = new Statement.FileRows(cursor.next(), column("the column of times"));
    cursor.expect(")");
    return rows;
  }

  private Optional<Node> expressionIf(boolean present) {
    return present ? Optional.of(expressions.expression()) : Optional.empty();
  }

  private Statement.Trigger crossing() {
    Node value = expressions.expression();
    if (cursor.peek().is("=")) {
      throw cursor.error(cursor.peek(), "to act when a level is reached, write: when x crosses 0");
    }
    return cursor.accept("crosses")
        ? new Statement.Crossing(value, expressions.expression())
        : new Statement.Condition(value);
  }
}
