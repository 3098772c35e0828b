package lagwise.cli.server;

import static lagwise.solver.BadInputException.require;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import lagwise.cli.server.Catalogue.Flag;
import lagwise.cli.server.Catalogue.Kind;
import lagwise.io.Numbers;

/** Turns a request's keywords and values into the command line's flags. */
final class Arguments {
  private static final Pattern INTEGER = Pattern.compile("-?\\d+");

  /** These carry the requests and replies. */
  private static final Pattern STANDARD_STREAM =
      Pattern.compile("-|/dev/std(in|out)|/(dev|proc/self)/fd/[01]");

  private final Map<String, Flag> flags;
  private final double[] numbers;
  private final Scratch scratch;
  private final Map<String, List<String>> words = new LinkedHashMap<>();
  private final Map<String, Path> results = new LinkedHashMap<>();

  /** Takes the command's flags by keyword, and the numbers of the request's tables. */
  Arguments(Map<String, Flag> flags, double[] numbers, Scratch scratch) {
    this.flags = flags;
    this.numbers = numbers;
    this.scratch = scratch;
  }

  /** Adds options. They replace earlier ones, or add to them if the flag can be repeated. */
  void add(JsonObject options, boolean skipsUnknown) {
    for (Map.Entry<String, JsonElement> option : options.entrySet()) {
      // Python spells --from as from_.
      String key = option.getKey();
      String name = key.endsWith("_") ? key.substring(0, key.length() - 1) : key;
      String spelled = "--" + name.replace('_', '-');
      Flag flag = flags.get(name);
      if (flag != null) {
        add(flag, spelled, option.getValue());
      } else if (!skipsUnknown) {
        // The parser refuses it, and suggests another.
        words.put(name, List.of(spelled));
      }
    }
  }

  List<String> words() {
    List<String> all = new ArrayList<>();
    words.values().forEach(all::addAll);
    return all;
  }

  /** Returns the files whose contents the reply is to hold, by keyword. */
  Map<String, Path> results() {
    return results;
  }

  private void add(Flag flag, String spelled, JsonElement value) {
    if (value.isJsonNull() || value.equals(new JsonPrimitive(false))) {
      return;
    }
    boolean isTrue = value.equals(new JsonPrimitive(true));
    if (flag.kind() == Kind.SWITCH) {
      require(isTrue, "{keyword} is either true or false", flag.name());
      words.put(flag.name(), List.of(spelled));
      return;
    }
    List<String> items = isTrue ? List.of(resultFile(flag)) : items(flag, value);
    if (flag.repeats()) {
      List<String> repeated = words.computeIfAbsent(flag.name(), name -> new ArrayList<>());
      items.forEach(item -> repeated.add(spelled + "=" + item));
    } else {
      require(!items.isEmpty(), "{keyword} is empty", flag.name());
      words.put(flag.name(), List.of(spelled + "=" + String.join(",", items)));
    }
  }

  private String resultFile(Flag flag) {
    require(flag.kind() == Kind.RESULT, "{keyword} needs a value: {}", flag.name(), flag.label());
    Path file = scratch.file(flag.name().equals("plot") ? "plot.png" : flag.name());
    results.put(flag.name(), file);
    return file.toString();
  }

  private List<String> items(Flag flag, JsonElement value) {
    List<String> items = new ArrayList<>();
    if (value.isJsonPrimitive()) {
      String text = text(value.getAsJsonPrimitive());
      require(
          !flag.label().equals("FILE") || !STANDARD_STREAM.matcher(text).matches(),
          "{keyword} cannot be a standard stream here",
          flag.name());
      items.add(text);
    } else if (Table.isTable(value)) {
      require(flag.kind() == Kind.INPUT, "{keyword} does not take a table", flag.name());
      items.add(scratch.write(flag.name(), Table.of(value, numbers).csv()).toString());
    } else if (value.isJsonObject() && flag.kind() == Kind.PAIRS) {
      Flag right = new Flag(flag.name(), Kind.VALUE, false, false, "", "");
      for (Map.Entry<String, JsonElement> pair : value.getAsJsonObject().entrySet()) {
        items.add(pair.getKey() + "=" + String.join(",", items(right, pair.getValue())));
      }
    } else {
      require(!value.isJsonNull(), "{keyword} has a missing value", flag.name());
      // R's vectors often have names that mean nothing here.
      Collection<JsonElement> elements =
          value.isJsonArray()
              ? value.getAsJsonArray().asList()
              : value.getAsJsonObject().asMap().values();
      for (JsonElement element : elements) {
        require(
            flag.kind() != Kind.INPUT || Table.isTable(element) || isText(element),
            "{keyword} takes a data frame or the name of a file",
            flag.name());
        items.addAll(items(flag, element));
      }
    }
    return items;
  }

  private static boolean isText(JsonElement value) {
    return value.isJsonPrimitive() && value.getAsJsonPrimitive().isString();
  }

  /** A seed may have more digits than a double keeps. */
  private static String text(JsonPrimitive value) {
    if (value.isBoolean()) {
      return value.getAsBoolean() ? "1" : "0";
    }
    String text = value.getAsString();
    return value.isString() || INTEGER.matcher(text).matches()
        ? text
        : Numbers.format(value.getAsDouble());
  }
}
