package dev.kiln.engine;

import static dev.kiln.engine.Programs.failure;
import static dev.kiln.engine.Programs.output;
import static dev.kiln.engine.Programs.program;
import static dev.kiln.engine.Programs.run;
import static dev.kiln.engine.Programs.tree;
import static dev.kiln.engine.Programs.yaml;
import static dev.kiln.engine.Result.Kind.COMPILE_ERROR;
import static dev.kiln.engine.Result.Kind.EVALUATION_ERROR;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What users type in arguments, overrides and settings keeps its meaning. */
class TypedTextTest {
  private static Object a(Request.Builder request) {
    return output(run(request.selectors(List.of("a")))).documents().getFirst();
  }

  private static Request.Builder option(String type) {
    return program("a = option('x', type='" + type + "')");
  }

  private static Request.Builder overridden(String old, String override) {
    return program("_app = {x = " + old + "}\na = _app.x").overrides(List.of(override));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1.10",
        "0123",
        "12e4abc",
        "1e3",
        "-0",
        "0x1f",
        "1_000",
        "500m",
        "1.5Gi",
        "12345678901234567890"
      })
  void aNumberThatWouldPrintOtherwiseStaysText(String text) {
    assertThat(a(option("").argumentText("x", text))).isEqualTo(text);
    assertThat(a(overridden("'old'", "_app.x=" + text))).isEqualTo(text);
  }

  @Test
  void aNumberThatPrintsAsItIsTypedIsOne() {
    assertThat(a(option("").argumentText("x", "2.0"))).isEqualTo(2.0);
    assertThat(a(option("float").argumentText("x", "0.50"))).isEqualTo(0.5);
    assertThat(a(overridden("1", "_app.x=-12"))).isEqualTo(-12L);
    assertThat(a(overridden("1.0", "_app.x=(0.50)"))).isEqualTo(0.5);
  }

  @ParameterizedTest
  @ValueSource(strings = {"2.0", "7", "True", "null", "[1,  2]"})
  void withTheTypeStrAllStaysText(String text) {
    assertThat(a(option("str").argumentText("x", text))).isEqualTo(text);
  }

  @Test
  void aFloatWhoseTextIsUnknownIsNoString() {
    assertThat(failure(option("str").argument("x", 1.1), EVALUATION_ERROR)).contains("quotes");
  }

  @Test
  void anOverridesWordMeansWhatTheOldValueShows() {
    assertThat(a(overridden("True", "_app.x=false"))).isEqualTo(false);
    assertThat(a(overridden("1Ki", "_app.x=2Ki"))).isEqualTo(2048.0);
    assertThat(a(overridden("'yes'", "_app.x=false"))).isEqualTo("false");
  }

  @ParameterizedTest
  @ValueSource(strings = {"yes", "off", "2", "flase", "\"\""})
  void aBooleanOptionRefusesOtherWords(String text) {
    assertThat(failure(option("bool").argumentText("x", text), EVALUATION_ERROR))
        .contains("write `true` or `false`");
  }

  @Test
  void anIntegerOptionKeepsOrRefusesAFraction() {
    assertThat(a(option("int").argumentText("x", "2.0"))).isEqualTo(2L);
    assertThat(failure(option("int").argumentText("x", "2.5"), EVALUATION_ERROR))
        .contains("cannot be read as int");
  }

  @Test
  void aNullInAnArgumentReplaces() {
    String source = "{k = 1} | option('x')";
    assertThat(yaml(program(source).argumentText("x", "{\"k\": null}"))).isEqualTo("k: null\n");
    assertThat(yaml(program(source).argument("x", Collections.singletonMap("k", null))))
        .isEqualTo("k: null\n");
  }

  @Test
  void anArgumentWithTwoValuesForAKeyIsRefused() {
    assertThat(failure(option("").argumentText("x", "{\"k\": 1, \"k\": 2}"), COMPILE_ERROR))
        .contains("argument `x`", "`k` comes twice");
  }

  @Test
  void aSettingsFileKeepsAnOptionsText() {
    String settings = "kcl_options: [{key: x, value: 1.10}, {key: y, value: 2.0}]";
    assertThat(
            a(
                program(
                    "a = [option('x'), option('y'), option('y', type='str')]",
                    "kcl.yaml",
                    settings)))
        .isEqualTo(List.of("1.10", 2.0, "2.0"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"ap.x=1", "ap.x-", "ap-", "ap+=[1]"})
  void anOverrideNeedsItsVariable(String override) {
    assertThat(failure(program("app = {}").overrides(List.of(override)), COMPILE_ERROR))
        .contains("no variable `ap`", "did you mean `app`?");
  }

  @Test
  void anUnknownKeyOfTheSettingsIsRefusedAtItsLine() {
    assertThat(failure(program("", "kcl.yaml", "x-base: 1\nkcl_option: []"), COMPILE_ERROR))
        .contains("kcl.yaml:2:", "did you mean `kcl_options`?");
    assertThat(failure(program("", "kcl.yaml", "kcl_options:\n- key: a\n  vale: b"), COMPILE_ERROR))
        .contains("kcl.yaml:3:", "did you mean `value`?");
    assertThat(failure(Request.builder(tree("kcl.mod", "[profile]\n\nentrys = []")), COMPILE_ERROR))
        .contains("kcl.mod:3:", "did you mean `entries`?");
  }

  @Test
  void theKeysThatKclKnowsAreTaken() {
    Request.Builder request =
        Request.builder(
            tree(
                "main.k", "a = option('env')",
                "kcl.mod", "[profile]\narguments = ['env=prod']",
                "kcl.yaml", "kcl_cli_configs: {verbose: 1, fast_eval: true, output: out.yaml}"));
    assertThat(output(run(request)).file()).contains("out.yaml");
    assertThat(a(request)).isEqualTo("prod");
  }
}
