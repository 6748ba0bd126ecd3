package dev.kiln.engine.stdlib.template;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.eval.Call;
import dev.kiln.engine.eval.NativeModule;
import dev.kiln.engine.format.Export;
import dev.kiln.engine.value.TextBuilder;

/** The {@code template} module. */
public final class TemplateModule {
  private static final Export SORTED = new Export(true, Export.Hidden.NONE);

  private TemplateModule() {}

  public static NativeModule create() {
    return new NativeModule("template")
        .define("execute(template: str, data = None) -> str", TemplateModule::execute)
        .define(
            "html_escape(data: str) -> str",
            call ->
                TemplateRenderer.escape(call.text(0), new TextBuilder(call.budget())).toString());
  }

  private static Object execute(Call call) {
    if (call.arguments().size() > 1 && !call.has(1)) {
      throw call.wrong(1, "a value");
    }
    Budget budget = call.budget();
    return TemplateRenderer.render(
        TemplateParser.parse(call.text(0), budget), SORTED.of(call.get(1), budget), budget);
  }
}
