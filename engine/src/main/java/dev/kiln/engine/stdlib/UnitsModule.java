package dev.kiln.engine.stdlib;

import dev.kiln.engine.eval.Call;
import dev.kiln.engine.eval.NativeModule;
import dev.kiln.engine.source.Difference;
import dev.kiln.engine.syntax.Unit;
import dev.kiln.engine.type.Type;
import java.math.BigDecimal;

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
          .define("to_" + unit.suffix() + "(num) -> str", call -> inUnit(call, unit));
    }
    return module;
  }

  /** Every factor is a power of two or ten, so the quotient has an end. */
  private static String inUnit(Call call, Unit unit) {
    if (!Double.isFinite(call.number(0))) {
      throw call.wrong(0, "a finite number");
    }
    BigDecimal number =
        call.get(0) instanceof Long whole
            ? BigDecimal.valueOf(whole)
            : BigDecimal.valueOf(call.number(0));
    BigDecimal amount = number.divide(BigDecimal.valueOf(unit.factor())).stripTrailingZeros();
    call.differsIf(amount.scale() > 0, Difference.UNIT_TRUNCATED);
    return call.result(amount.toPlainString() + unit.suffix());
  }
}
