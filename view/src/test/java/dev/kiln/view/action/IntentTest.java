package dev.kiln.view.action;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kiln.crds.KclSource;
import dev.kiln.operator.manifest.Json;
import org.junit.jupiter.api.Test;

class IntentTest {
  private static Intent resume(int generation) {
    var object = Json.object();
    object
        .putObject("metadata")
        .put("namespace", "shop")
        .put("name", "app")
        .put("uid", "1")
        .put("generation", generation);
    object.putObject("spec").put("suspend", true).putObject("source").put("inline", "a = 1");
    return Intent.of(Operation.RESUME, KclSource.of(object), null);
  }

  @Test
  void aSourceIsResumedOnlyWithTheSpecWhoseDiffWasShown() {
    Intent shown = resume(1);
    assertThat(resume(1).confirm(shown.basis()).source().key()).isEqualTo("shop/app");
    assertThatThrownBy(() -> resume(2).confirm(shown.basis()))
        .hasMessage("shop/app has changed since you looked, so nothing was done");
  }
}
