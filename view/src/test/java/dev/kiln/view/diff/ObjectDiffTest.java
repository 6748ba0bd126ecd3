package dev.kiln.view.diff;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.operator.manifest.Resource;
import dev.kiln.operator.observe.Preview;
import dev.kiln.operator.plan.Action;
import dev.kiln.operator.render.Taint;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ObjectDiffTest {
  private static ObjectNode holding(String key, String value) {
    ObjectNode object = Json.object();
    object.putObject("data").put(key, value).put("plain", "text");
    return object;
  }

  @Test
  void aKeyThatASecretOneReplacesIsMaskedWithItsValue() {
    var change =
        new Preview.Entry(
            Resource.CONFIG_MAPS.id("web", "users"),
            Action.UPDATE,
            "",
            holding("old-account", "old-password"),
            holding("new-account", "new-password"),
            null);
    var diff =
        new ObjectDiff(
            Redactor.NONE.with(List.of("new-account", "new-password")), Taint.NONE, Taint.NONE);
    assertThat(diff.change(change, Map.of()).toString())
        .contains("-  '*** (before)': '***'", "+  '***': '***'", "plain: text")
        .doesNotContain("account", "password");
  }
}
