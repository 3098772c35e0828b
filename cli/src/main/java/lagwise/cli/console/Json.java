package lagwise.cli.console;

import com.google.gson.stream.JsonWriter;
import java.io.IOException;
import java.io.StringWriter;
import java.lang.reflect.RecordComponent;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** Writes values as JSON. A command loads Gson only for {@code --json}. */
public final class Json {
  private Json() {}

  /**
   * Returns a value's text. A record's components become keys in snake case, and an enum constant
   * is spelled as in flags. NaN and the infinities, which JSON lacks, become {@code null}.
   */
  public static String text(Object value) {
    return text(value, "  ") + "\n";
  }

  /** Returns the same on one line. */
  public static String compact(Object value) {
    return text(value, "");
  }

  private static String text(Object value, String indent) {
    StringWriter text = new StringWriter();
    try (JsonWriter json = new JsonWriter(text)) {
      json.setIndent(indent);
      write(json, value);
    } catch (IOException | ReflectiveOperationException impossible) {
      throw new IllegalStateException(impossible);
    }
    return text.toString();
  }

  private static void write(JsonWriter json, @Nullable Object value)
      throws IOException, ReflectiveOperationException {
    if (value instanceof Map<?, ?> map) {
      json.beginObject();
      for (Map.Entry<?, ?> entry : map.entrySet()) {
        write(json.name(String.valueOf(entry.getKey())), entry.getValue());
      }
      json.endObject();
    } else if (value instanceof Collection<?> items) {
      json.beginArray();
      for (Object item : items) {
        write(json, item);
      }
      json.endArray();
    } else if (value instanceof Record record) {
      write(json, components(record));
    } else if (value instanceof OptionalDouble optional) {
      write(json, optional.orElse(Double.NaN));
    } else if (value instanceof Number number) {
      json.value(Double.isFinite(number.doubleValue()) ? number : null);
    } else if (value instanceof Boolean truth) {
      json.value(truth);
    } else if (value instanceof Enum<?> constant) {
      json.value(constant.name().toLowerCase(Locale.ROOT).replace('_', '-'));
    } else {
      json.value(value == null ? null : value.toString());
    }
  }

  private static Map<String, Object> components(Record record) throws ReflectiveOperationException {
    Map<String, Object> components = new LinkedHashMap<>();
    for (RecordComponent component : record.getClass().getRecordComponents()) {
      String key = component.getName().replaceAll("[A-Z]", "_$0").toLowerCase(Locale.ROOT);
      component.getAccessor().setAccessible(true);
      components.put(key, component.getAccessor().invoke(record));
    }
    return components;
  }
}
