package dev.kiln.engine.stdlib;

import dev.kiln.engine.eval.Call;
import dev.kiln.engine.eval.Function;
import dev.kiln.engine.eval.NativeModule;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.value.Arguments;
import dev.kiln.engine.value.Nil;

/** The {@code runtime} module. */
final class RuntimeModule {
  private RuntimeModule() {}

  static NativeModule create() {
    return new NativeModule("runtime").define("catch(func) -> str", RuntimeModule::attempt);
  }

  private static Object attempt(Call call) {
    Function function = Function.of(call.get(0));
    try {
      function.call(call.run(), Arguments.NONE, call.site());
      return Nil.UNDEFINED;
    } catch (KclError error) {
      if (error.isLimit()) {
        throw error;
      }
      // Finding an error's hint takes far longer than a step.
      call.budget().checkClock();
      return call.result(error.caught());
    }
  }
}
