package lagwise.diagnostics;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import lagwise.diagnostics.text.MessageFormats;

/**
 * A sentence that keeps its values and the settings that it advises apart from its words.
 * Immutable.
 *
 * <pre>{@code
 * Message message =
 *     Message.of("{state} is off by {error:2}; try {}", "I", 0.01234, Setting.RTOL.to(1e-9));
 * message.render(Syntax.COMMAND_LINE); // I is off by 0.012; try --rtol 1e-9
 * message.values(); // {state=I, error=0.01234}
 * }</pre>
 */
public final class Message implements Serializable {
  /** The message without words. */
  public static final Message EMPTY = new Message(List.of());

  private static final long serialVersionUID = 1;
  private static final Pattern PLACEHOLDER = Pattern.compile("\\{(\\w*)(?::(\\d+))?}");
  private static final int DEFAULT_DIGITS = 6;

  /** Words, a value or a remedy. Only a value has a name. */
  private record Part(String name, Object value, int digits) implements Serializable {
    String render(Syntax syntax) {
      if (value instanceof Remedy remedy) {
        return remedy.render(syntax);
      }
      return value instanceof Double real && digits > 0
          ? MessageFormats.rounded(real, digits)
          : value.toString();
    }
  }

  @SuppressWarnings("serial") // Lists made by List.copyOf are serializable.
  private final List<Part> parts;

  private Message(List<Part> parts) {
    this.parts = List.copyOf(parts);
  }

  /** Returns words that are shown as they are, whatever they contain. */
  public static Message text(String words) {
    return words.isEmpty() ? EMPTY : new Message(List.of(new Part("", words, 0)));
  }

  /**
   * Fills a template's placeholders in order. {@code {name}} shows a value and lists it under that
   * name, and {@code {}} only shows it. A {@code double} gets six digits, two with {@code
   * {name:2}}, and all with {@code {name:0}}. An argument may also be a {@link Setting}, a {@link
   * Remedy} or another message.
   *
   * @param template a constant: users' text belongs among the arguments, which are never parsed
   * @throws IllegalArgumentException if there is not one argument for each placeholder
   */
  public static Message of(String template, Object... arguments) {
    List<Part> parts = new ArrayList<>();
    Matcher placeholder = PLACEHOLDER.matcher(template);
    int end = 0;
    int used = 0;
    for (; placeholder.find(); end = placeholder.end()) {
      parts.addAll(text(template.substring(end, placeholder.start())).parts);
      Object argument = used++ < arguments.length ? arguments[used - 1] : EMPTY;
      if (argument instanceof Message inner) {
        parts.addAll(inner.parts);
      } else {
        String digits = placeholder.group(2);
        int shown = digits == null ? DEFAULT_DIGITS : Integer.parseInt(digits);
        Object value = argument instanceof Setting setting ? setting.to() : argument;
        parts.add(new Part(placeholder.group(1), value, shown));
      }
    }
    if (used != arguments.length) {
      throw new IllegalArgumentException(arguments.length + " arguments for: " + template);
    }
    return new Message(parts).then(text(template.substring(end)));
  }

  /** Returns an exception's message, with its remedies if it has any. */
  public static Message from(Throwable failure) {
    return failure instanceof HasMessage typed
        ? typed.message()
        : text(String.valueOf(failure.getMessage()));
  }

  /** Returns this message followed by another. */
  public Message then(Message next) {
    List<Part> both = new ArrayList<>(parts);
    both.addAll(next.parts);
    return new Message(both);
  }

  /** Returns the named values, unrounded and in order. Of two with one name, the first counts. */
  public Map<String, Object> values() {
    Map<String, Object> values = new LinkedHashMap<>();
    for (Part part : parts) {
      if (!part.name.isEmpty() && !(part.value instanceof Remedy)) {
        values.putIfAbsent(part.name, part.value);
      }
    }
    return Collections.unmodifiableMap(values);
  }

  /** Returns the settings that the message advises, in order. */
  public List<Remedy> remedies() {
    return parts.stream()
        .map(Part::value)
        .filter(Remedy.class::isInstance)
        .map(Remedy.class::cast)
        .toList();
  }

  /** Returns the text, with settings spelled as methods or as flags. */
  public String render(Syntax syntax) {
    StringBuilder text = new StringBuilder();
    parts.forEach(part -> text.append(part.render(syntax)));
    return text.toString();
  }

  /** Returns the text for Java. */
  @Override
  public String toString() {
    return render(Syntax.JAVA);
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Message message && parts.equals(message.parts);
  }

  @Override
  public int hashCode() {
    return parts.hashCode();
  }
}
