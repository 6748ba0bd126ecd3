import static java.lang.constant.ConstantDescs.CD_Object;
import static java.lang.constant.ConstantDescs.CD_boolean;
import static java.lang.constant.ConstantDescs.CD_int;

import java.lang.classfile.ClassBuilder;
import java.lang.classfile.ClassElement;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassModel;
import java.lang.classfile.ClassTransform;
import java.lang.classfile.CodeBuilder;
import java.lang.classfile.CodeElement;
import java.lang.classfile.Label;
import java.lang.classfile.MethodModel;
import java.lang.classfile.MethodTransform;
import java.lang.classfile.instruction.InvokeDynamicInstruction;
import java.lang.constant.ClassDesc;
import java.lang.constant.ConstantDesc;
import java.lang.constant.DirectMethodHandleDesc;
import java.lang.constant.MethodTypeDesc;
import java.lang.invoke.MethodType;
import java.util.ArrayList;
import java.util.List;

/**
 * Turns a class's switches on types, and a record's {@code equals} and {@code hashCode}, into calls
 * of plain methods with the same results. The JVM would generate those anew in each process, at
 * about a millisecond each, and JDK 25 cannot keep them in an AOT cache.
 */
final class Expansion implements ClassTransform {
  private static final ClassDesc OBJECTS = ClassDesc.of("java.util.Objects");
  private static final int FLAGS =
      ClassFile.ACC_PRIVATE | ClassFile.ACC_STATIC | ClassFile.ACC_SYNTHETIC;

  private final ClassDesc owner;
  private final boolean isInterface;
  private final List<InvokeDynamicInstruction> calls = new ArrayList<>();

  Expansion(ClassModel model) {
    owner = model.thisClass().asSymbol();
    isInterface = (model.flags().flagsMask() & ClassFile.ACC_INTERFACE) != 0;
  }

  static boolean appliesTo(ClassModel model) {
    return model.methods().stream()
        .flatMap(method -> method.code().stream())
        .flatMap(code -> code.elementStream())
        .anyMatch(element -> element instanceof InvokeDynamicInstruction call && expands(call));
  }

  private static boolean expands(InvokeDynamicInstruction call) {
    String name = call.name().stringValue();
    return switch (call.bootstrapMethod().owner().displayName()) {
      case "SwitchBootstraps" ->
          name.equals("typeSwitch")
              && !call.typeSymbol().parameterType(0).isPrimitive()
              && call.bootstrapArgs().stream()
                  .allMatch(label -> label instanceof ClassDesc type && !type.isPrimitive());
      case "ObjectMethods" -> name.equals("equals") || name.equals("hashCode");
      default -> false;
    };
  }

  @Override
  public void accept(ClassBuilder builder, ClassElement element) {
    if (element instanceof MethodModel method) {
      builder.transformMethod(method, MethodTransform.transformingCode(this::redirect));
    } else {
      builder.with(element);
    }
  }

  private void redirect(CodeBuilder code, CodeElement element) {
    if (element instanceof InvokeDynamicInstruction call && expands(call)) {
      code.invokestatic(owner, name(call, calls.size()), call.typeSymbol(), isInterface);
      calls.add(call);
    } else {
      code.with(element);
    }
  }

  private static String name(InvokeDynamicInstruction call, int number) {
    return call.name().stringValue() + "$" + number;
  }

  @Override
  public void atEnd(ClassBuilder builder) {
    for (int i = 0; i < calls.size(); i++) {
      InvokeDynamicInstruction call = calls.get(i);
      builder.withMethodBody(
          name(call, i),
          call.typeSymbol(),
          FLAGS,
          code -> {
            switch (call.name().stringValue()) {
              case "typeSwitch" -> typeSwitch(code, call.bootstrapArgs());
              case "equals" -> recordEquals(code, fields(call));
              default -> recordHash(code, fields(call));
            }
          });
    }
  }

  /**
   * Gives -1 for null, else the first label from the second argument on that fits, or their count.
   */
  private static void typeSwitch(CodeBuilder code, List<ConstantDesc> labels) {
    Label present = code.newLabel();
    code.aload(0).ifnonnull(present).iconst_m1().ireturn().labelBinding(present);
    for (int i = 0; i < labels.size(); i++) {
      Label next = code.newLabel();
      code.aload(0).instanceOf((ClassDesc) labels.get(i)).ifeq(next);
      code.iload(1).loadConstant(i).if_icmpgt(next);
      code.loadConstant(i).ireturn().labelBinding(next);
    }
    code.loadConstant(labels.size()).ireturn();
  }

  private void recordEquals(CodeBuilder code, List<Field> fields) {
    Label differs = code.newLabel();
    code.aload(1).instanceOf(owner).ifeq(differs);
    for (Field field : fields) {
      code.aload(0).getfield(owner, field.name(), field.type());
      code.aload(1).checkcast(owner).getfield(owner, field.name(), field.type());
      if (field.type().isPrimitive()) {
        var compare = MethodTypeDesc.of(CD_int, field.type(), field.type());
        code.invokestatic(field.wrapper(), "compare", compare).ifne(differs);
      } else {
        var equals = MethodTypeDesc.of(CD_boolean, CD_Object, CD_Object);
        code.invokestatic(OBJECTS, "equals", equals).ifeq(differs);
      }
    }
    code.iconst_1().ireturn().labelBinding(differs).iconst_0().ireturn();
  }

  private void recordHash(CodeBuilder code, List<Field> fields) {
    code.iconst_0();
    for (Field field : fields) {
      code.loadConstant(31).imul().aload(0).getfield(owner, field.name(), field.type());
      if (field.type().isPrimitive()) {
        code.invokestatic(field.wrapper(), "hashCode", MethodTypeDesc.of(CD_int, field.type()));
      } else {
        code.invokestatic(OBJECTS, "hashCode", MethodTypeDesc.of(CD_int, CD_Object));
      }
      code.iadd();
    }
    code.ireturn();
  }

  /** The bootstrap's arguments are the record, its fields' names, and a getter for each field. */
  private static List<Field> fields(InvokeDynamicInstruction call) {
    return call.bootstrapArgs().stream()
        .skip(2)
        .map(DirectMethodHandleDesc.class::cast)
        .map(getter -> new Field(getter.methodName(), getter.invocationType().returnType()))
        .toList();
  }

  private record Field(String name, ClassDesc type) {
    ClassDesc wrapper() {
      Class<?> primitive = Class.forPrimitiveName(type.displayName());
      return ClassDesc.of(MethodType.methodType(primitive).wrap().returnType().getName());
    }
  }
}
