package org.panelbreaks.gateway;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonNull;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.panelbreaks.panel.Options;

/** Between JSON and plain Java values. Null and an absent field mean the same. */
final class Json {
  private Json() {}

  /** JSON in ASCII, which survives JNI's modified UTF-8 and any locale. */
  static String write(JsonElement element) {
    String text = element.toString();
    StringBuilder ascii = new StringBuilder(text.length());
    for (int k = 0; k < text.length(); k++) {
      char letter = text.charAt(k);
      if (letter < 0x7f) {
        ascii.append(letter);
      } else {
        ascii.append("\\u").append(HexFormat.of().toHexDigits(letter));
      }
    }
    return ascii.toString();
  }

  /** A number, boolean, text, list or map as JSON. A number that is not finite becomes null. */
  static JsonElement of(Object value) {
    if (value == null) {
      return JsonNull.INSTANCE;
    } else if (value instanceof JsonElement element) {
      return element;
    } else if (value instanceof Number number) {
      return Double.isFinite(number.doubleValue()) ? new JsonPrimitive(number) : JsonNull.INSTANCE;
    } else if (value instanceof Boolean flag) {
      return new JsonPrimitive(flag);
    } else if (value instanceof Enum<?> constant) {
      return new JsonPrimitive(Options.spelling(constant));
    } else if (value instanceof int[] numbers) {
      return of(Arrays.stream(numbers).boxed().toList());
    } else if (value instanceof Collection<?> items) {
      JsonArray array = new JsonArray();
      for (Object item : items) {
        array.add(of(item));
      }
      return array;
    } else if (value instanceof Map<?, ?> entries) {
      JsonObject object = new JsonObject();
      for (Map.Entry<?, ?> entry : entries.entrySet()) {
        object.add(entry.getKey().toString(), of(entry.getValue()));
      }
      return object;
    }
    return new JsonPrimitive(value.toString());
  }

  /** An object from names and values in turn, each value as {@link #of} writes it. */
  static JsonObject object(Object... fields) {
    JsonObject object = new JsonObject();
    for (int k = 0; k < fields.length; k += 2) {
      object.add((String) fields[k], of(fields[k + 1]));
    }
    return object;
  }

  /** A JSON value as a Double, Boolean, String, List or Map; null where it is null or absent. */
  static Object plain(JsonElement element) {
    if (element == null || element.isJsonNull()) {
      return null;
    } else if (element.isJsonArray()) {
      List<Object> items = new ArrayList<>();
      for (JsonElement item : element.getAsJsonArray()) {
        items.add(plain(item));
      }
      return items;
    } else if (element.isJsonObject()) {
      Map<String, Object> entries = new LinkedHashMap<>();
      for (Map.Entry<String, JsonElement> entry : element.getAsJsonObject().entrySet()) {
        entries.put(entry.getKey(), plain(entry.getValue()));
      }
      return entries;
    }
    JsonPrimitive primitive = element.getAsJsonPrimitive();
    if (primitive.isNumber()) {
      return primitive.getAsDouble();
    }
    return primitive.isBoolean() ? (Object) primitive.getAsBoolean() : primitive.getAsString();
  }

  /** An object's fields as arguments. R writes an empty object as an empty list. */
  static Options options(JsonElement element) {
    Options options = Options.none();
    if (plain(element) instanceof Map<?, ?> entries) {
      for (Map.Entry<?, ?> entry : entries.entrySet()) {
        options = options.with(entry.getKey().toString(), entry.getValue());
      }
    }
    return options;
  }

  static boolean has(JsonObject object, String field) {
    return object.has(field) && !object.get(field).isJsonNull();
  }

  /** A field that may hold nothing, one value or several. */
  static List<JsonElement> list(JsonObject object, String field) {
    if (!has(object, field)) {
      return List.of();
    }
    JsonElement value = object.get(field);
    return value.isJsonArray() ? value.getAsJsonArray().asList() : List.of(value);
  }

  static List<String> texts(JsonObject object, String field) {
    return list(object, field).stream().map(JsonElement::getAsString).toList();
  }

  static String text(JsonObject object, String field, String fallback) {
    return has(object, field) ? text(object, field) : fallback;
  }

  static String text(JsonObject object, String field) {
    if (!has(object, field)) {
      throw new IllegalStateException("The request lacks the field " + field);
    }
    return object.get(field).getAsString();
  }
}
