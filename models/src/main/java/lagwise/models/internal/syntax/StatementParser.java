package lagwise.models.internal.syntax;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import lagwise.models.internal.Suggestions;
import lagwise.models.internal.syntax.Statement.Role;
import lagwise.models.internal.syntax.Token.Kind;
import lagwise.solver.BadInputException;

/** Parses statements. A word is a keyword only where it does not start a definition of itself. */
final class StatementParser {
  private static final List<String> KEYWORDS =
      List.of(
          "param",
          "init",
          "history",
          "output",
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
  private final Cursor cursor;
  private final ExpressionParser expressions;
  private final List<Statement> statements = new ArrayList<>();

  StatementParser(Source source) {
    Lexer lexer = new Lexer(source);
    this.source = source;
    this.comments = lexer.comments();
    this.cursor = new Cursor(source, Lines.joined(lexer.tokens()));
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
    if (cursor.accept("'")) {
      equation(first);
    } else if (first.text().startsWith("d") && isOverDt()) {
      leibnizEquation(first);
    } else if (cursor.peek().is("=")) {
      bind(Role.NAMED, first, List.of());
    } else if (cursor.peek().is("(") && cursor.peek(afterParentheses()).is("=")) {
      function(first);
    } else {
      keywordStatement(first);
    }
  }

  private void keywordStatement(Token keyword) {
    switch (keyword.text()) {
      case "param" -> items(Role.PARAMETER);
      case "init" -> items(Role.INIT);
      case "history" -> items(Role.HISTORY);
      case "output" -> items(Role.OUTPUT);
      case "infections" -> items(Role.INFECTIONS);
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
    if (word.is("wiener") || word.is("noise")) {
      return cursor.error(word, Refusals.NOISE);
    }
    if (word.is("d") && cursor.peek().kind() == Kind.EXPONENT) {
      return cursor.error(word, Refusals.SECOND_ORDER);
    }
    if (cursor.peek().kind() != Kind.NAME && cursor.peek().kind() != Kind.NUMBER) {
      return cursor.expected("'=' after " + word.quoted() + ", or an equation such as x' = -x");
    }
    return cursor.error(
        word, "unknown statement " + word.quoted() + Suggestions.hint(word.text(), KEYWORDS));
  }

  /** Returns how far ahead the token is that follows the parentheses here, if there are any. */
  private int afterParentheses() {
    int ahead = 0;
    for (int depth = 0; ahead == 0 ? cursor.peek().is("(") : depth > 0; ahead++) {
      Token token = cursor.peek(ahead);
      depth = token.kind() == Kind.END ? 0 : depth + (token.is("(") ? 1 : token.is(")") ? -1 : 0);
    }
    return ahead;
  }

  private boolean isOverDt() {
    int ahead = afterParentheses();
    return cursor.peek(ahead).is("/") && cursor.peek(ahead + 1).is("dt");
  }

  private void equation(Token state) {
    if (cursor.peek().is("'")) {
      throw cursor.error(state, Refusals.SECOND_ORDER);
    }
    skipTimeArgument();
    bind(Role.EQUATION, state, List.of());
  }

  private void leibnizEquation(Token d) {
    String name = d.text().substring(1);
    if (name.isEmpty() || !Characters.startsName(name.codePointAt(0))) {
      throw cursor.error(d, "write a derivative as dx/dt or as x'");
    }
    skipTimeArgument();
    cursor.expect("/");
    cursor.expect("dt");
    bind(Role.EQUATION, new Token(Kind.NAME, name, d.start() + 1, d.end(), d.line()), List.of());
  }

  private void skipTimeArgument() {
    if (cursor.accept("(") && !(cursor.accept("t") && cursor.accept(")"))) {
      throw cursor.error(cursor.peek(), "an equation gives the derivative at t: write x' = ...");
    }
  }

  private void function(Token name) {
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
    bind(Role.FUNCTION, name, formals);
  }

  private void items(Role role) {
    do {
      Token name = cursor.expect(Kind.NAME, "a name");
      if (role == Role.OUTPUT && !cursor.peek().is("=")) {
        statements.add(new Statement.Mark(role, name));
      } else {
        if (role == Role.HISTORY && cursor.accept("(")) {
          cursor.expect("t");
          cursor.expect(")");
        }
        bind(role, name, List.of());
      }
    } while (cursor.accept(","));
  }

  private void bind(Role role, Token name, List<Token> formals) {
    if (!cursor.accept("=")) {
      throw cursor.expected("'=' and a value for " + name.quoted());
    }
    Node value = expressions.expression();
    statements.add(new Statement.Binding(role, name, formals, value, commentOn(name)));
  }

  private String commentOn(Token name) {
    return comments.getOrDefault(name.line(), comments.getOrDefault(cursor.peek(-1).line(), ""));
  }

  private void marks(Role role) {
    do {
      statements.add(new Statement.Mark(role, cursor.expect(Kind.NAME, "the name of a state")));
    } while (cursor.accept(","));
    if (cursor.peek().kind() != Kind.END) {
      throw cursor.expected("','");
    }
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
    statements.add(new Statement.Span(keyword, from, expressions.expression()));
  }

  private void event(Token keyword) {
    if (keyword.is("once")) {
      cursor.expect("when");
    }
    Statement.Cause cause =
        keyword.is("at") || keyword.is("every") ? schedule(keyword) : crossing();
    String label = source.text().substring(keyword.start(), cursor.peek(-1).end());
    cursor.close(":");
    List<Statement.Change> changes = new ArrayList<>();
    boolean stops = false;
    do {
      Token target = cursor.expect(Kind.NAME, "an assignment or 'stop'");
      if (target.is("stop") && !cursor.peek().is("=")) {
        stops = true;
      } else {
        cursor.expect("=");
        changes.add(new Statement.Change(target, expressions.expression()));
      }
    } while (cursor.accept(","));
    String oneLine = String.join(" ", label.lines().map(String::strip).toList());
    statements.add(new Statement.Happening(oneLine, cause, changes, stops, keyword.is("once")));
  }

  private Statement.Cause schedule(Token keyword) {
    if (cursor.peek().is("t") && cursor.peek(1).is("=")) {
      throw cursor.error(cursor.peek(), "give just the time, as in 'at 2: x = 0'");
    }
    Optional<Node> first = expressionIf(keyword.is("at"));
    Optional<Node> period = expressionIf(first.isEmpty() || cursor.accept("every"));
    if (period.isEmpty() && cursor.peek().is("until")) {
      throw cursor.error(cursor.peek(), "'until' needs a period, as in: at 10 every 7 until 100");
    }
    return new Statement.Schedule(first, period, expressionIf(cursor.accept("until")));
  }

  private Optional<Node> expressionIf(boolean present) {
    return present ? Optional.of(expressions.expression()) : Optional.empty();
  }

  private Statement.Cause crossing() {
    Node value = expressions.expression();
    if (cursor.peek().is("=")) {
      throw cursor.error(cursor.peek(), "to act when a level is reached, write: when x crosses 0");
    }
    return cursor.accept("crosses")
        ? new Statement.Passage(value, expressions.expression())
        : new Statement.Condition(value);
  }
}
