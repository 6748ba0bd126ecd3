package dev.kiln.tools.data;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.engine.value.Dict;
import dev.kiln.engine.value.KclList;

/** Turns decoded values into Jackson's trees. */
public final class Trees {
  private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

  private Trees() {}

  public static JsonNode of(Object value) {
    return switch (value) {
      case Dict dict -> {
        ObjectNode object = NODES.objectNode();
        for (int i = 0; i < dict.size(); i++) {
          object.set(dict.key(i), of(dict.value(i)));
        }
        yield object;
      }
      case KclList list -> {
        ArrayNode array = NODES.arrayNode();
        list.forEach(item -> array.add(of(item)));
        yield array;
      }
      case String text -> NODES.textNode(text);
      case Long number -> NODES.numberNode(number);
      case Double number -> NODES.numberNode(number);
      case Boolean truth -> NODES.booleanNode(truth);
      default -> NODES.nullNode();
    };
  }
}
