package dev.kiln.engine.stdlib;

import dev.kiln.engine.eval.Arithmetic;
import dev.kiln.engine.eval.NativeModule;
import dev.kiln.engine.syntax.Unit;
import dev.kiln.engine.type.Type;

/** The {@code units} module. */
final class UnitsModule {
  private UnitsModule() {}

  static NativeModule create() {
    NativeModule module =
        new NativeModule("units").defineType("NumberMultiplier", Type.Basic.QUANTITY);
    for (Unit unit : Unit.values()) {
      double factor = unit.factor();
      module
          .constant(unit.suffix(), factor < 1 ? (Object) factor : (Object) (long) factor)
          .define(
              "to_" + unit.suffix() + "(num) -> str",
              call ->
                  call.result(
                      Arithmetic.truncate(call.has(0) ? call.number(0) / factor : 0)
                          + unit.suffix()));
    }
    return module;
  }
}
