package lagwise.kernel.internal.codegen;

import static org.objectweb.asm.Opcodes.ACC_FINAL;
import static org.objectweb.asm.Opcodes.ACC_PUBLIC;
import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ACC_SUPER;
import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.GETSTATIC;
import static org.objectweb.asm.Opcodes.INVOKESPECIAL;
import static org.objectweb.asm.Opcodes.PUTSTATIC;
import static org.objectweb.asm.Opcodes.RETURN;
import static org.objectweb.asm.Opcodes.V17;

import java.lang.invoke.MethodHandles;
import java.lang.reflect.Constructor;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Type;

/** A subclass under construction, whose constructor hands its arguments to the superclass. */
final class HiddenClass {
  /** Makes instances. */
  interface Maker {
    Object make(Object... arguments);
  }

  private final ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_FRAMES);
  private final String name;
  private final MethodVisitor initializer;
  private final Set<String> constants = new HashSet<>();

  HiddenClass(String simpleName, Class<?> base, Class<?>... parameters) {
    name = HiddenClass.class.getPackageName().replace('.', '/') + "/" + simpleName;
    String owner = Type.getInternalName(base);
    writer.visit(V17, ACC_PUBLIC | ACC_FINAL | ACC_SUPER, name, null, owner, null);
    initializer = writer.visitMethod(ACC_STATIC, "<clinit>", "()V", null, null);
    Type[] types = new Type[parameters.length];
    for (int i = 0; i < types.length; i++) {
      types[i] = Type.getType(parameters[i]);
    }
    String descriptor = Type.getMethodDescriptor(Type.VOID_TYPE, types);
    MethodVisitor code = method("<init>", descriptor);
    for (int local = 0; local <= parameters.length; local++) {
      code.visitVarInsn(ALOAD, local);
    }
    code.visitMethodInsn(INVOKESPECIAL, owner, "<init>", descriptor, false);
    code.visitInsn(RETURN);
    code.visitMaxs(0, 0);
  }

  String name() {
    return name;
  }

  MethodVisitor method(String method, String descriptor) {
    return writer.visitMethod(ACC_PUBLIC, method, descriptor, null, null);
  }

  /**
   * Pushes a constant, given code that makes it. Only as a static field does the JIT see through
   * it.
   */
  void pushConstant(MethodVisitor code, String field, String type, Consumer<MethodVisitor> making) {
    if (constants.add(field)) {
      writer.visitField(ACC_STATIC | ACC_FINAL, field, type, null, null);
      making.accept(initializer);
      initializer.visitFieldInsn(PUTSTATIC, name, field, type);
    }
    code.visitFieldInsn(GETSTATIC, name, field, type);
  }

  Maker define() {
    initializer.visitInsn(RETURN);
    initializer.visitMaxs(0, 0);
    Constructor<?> constructor;
    try {
      Class<?> defined =
          MethodHandles.lookup().defineHiddenClass(writer.toByteArray(), true).lookupClass();
      constructor = defined.getConstructors()[0];
    } catch (IllegalAccessException e) {
      throw new IllegalStateException("cannot define " + name, e);
    }
    return arguments -> {
      try {
        return constructor.newInstance(arguments);
      } catch (ReflectiveOperationException e) {
        throw new IllegalStateException("cannot instantiate " + name, e);
      }
    };
  }
}
