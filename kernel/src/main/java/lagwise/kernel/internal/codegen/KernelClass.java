package lagwise.kernel.internal.codegen;

import static org.objectweb.asm.Opcodes.ACC_FINAL;
import static org.objectweb.asm.Opcodes.ACC_PUBLIC;
import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ACC_SUPER;
import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.GETFIELD;
import static org.objectweb.asm.Opcodes.GETSTATIC;
import static org.objectweb.asm.Opcodes.GOTO;
import static org.objectweb.asm.Opcodes.IADD;
import static org.objectweb.asm.Opcodes.IF_ICMPGE;
import static org.objectweb.asm.Opcodes.INVOKESPECIAL;
import static org.objectweb.asm.Opcodes.PUTFIELD;
import static org.objectweb.asm.Opcodes.PUTSTATIC;
import static org.objectweb.asm.Opcodes.RETURN;
import static org.objectweb.asm.Opcodes.V17;

import java.lang.invoke.MethodHandles;
import java.lang.reflect.Constructor;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import lagwise.kernel.spi.expr.Operator;
import lagwise.kernel.spi.program.Kernel;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Type;

/** A hidden subclass of {@link GeneratedKernel} while it is being written. */
final class KernelClass {
  static final String BASE = Type.getInternalName(GeneratedKernel.class);
  private static final String CONSTRUCTOR = "([D" + Type.getDescriptor(Operator[].class) + ")V";

  final String name;
  private final ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_FRAMES);
  final MethodVisitor initializer;
  private final Set<String> constants = new HashSet<>();
  private final List<Operator> operators = new ArrayList<>();

  KernelClass(String simpleName) {
    name = KernelClass.class.getPackageName().replace('.', '/') + "/" + simpleName;
    writer.visit(V17, ACC_PUBLIC | ACC_FINAL | ACC_SUPER, name, null, BASE, null);
    initializer = writer.visitMethod(ACC_STATIC, "<clinit>", "()V", null, null);
    MethodVisitor code = method("<init>", CONSTRUCTOR);
    for (int local = 0; local <= 2; local++) {
      code.visitVarInsn(ALOAD, local);
    }
    code.visitMethodInsn(INVOKESPECIAL, BASE, "<init>", CONSTRUCTOR, false);
    code.visitInsn(RETURN);
    code.visitMaxs(0, 0);
  }

  /** Pushes a field of the running kernel. */
  static void pushField(MethodVisitor code, String field, Class<?> type) {
    code.visitVarInsn(ALOAD, 0);
    code.visitFieldInsn(GETFIELD, BASE, field, Type.getDescriptor(type));
  }

  /**
   * Writes the body in a loop over the table's entries, unless their width is 0. Calling a kernel
   * for each would slow a short step by 20%.
   */
  static void forEachEntry(MethodVisitor code, int entryWidth, Runnable body) {
    if (entryWidth == 0) {
      body.run();
      return;
    }
    Label head = new Label();
    Label done = new Label();
    code.visitLabel(head);
    pushField(code, "entry", int.class);
    pushField(code, "endOfEntries", int.class);
    code.visitJumpInsn(IF_ICMPGE, done);
    body.run();
    code.visitVarInsn(ALOAD, 0);
    pushField(code, "entry", int.class);
    code.visitLdcInsn(entryWidth);
    code.visitInsn(IADD);
    code.visitFieldInsn(PUTFIELD, BASE, "entry", "I");
    code.visitJumpInsn(GOTO, head);
    code.visitLabel(done);
  }

  MethodVisitor method(String method, String descriptor) {
    return writer.visitMethod(ACC_PUBLIC, method, descriptor, null, null);
  }

  /** Returns the index at which the code finds an operator in {@link GeneratedKernel#operators}. */
  int addOperator(Operator operator) {
    operators.add(operator);
    return operators.size() - 1;
  }

  /** Pushes a static final field, a constant to the JIT. It is created in {@link #initializer}. */
  void pushConstant(MethodVisitor code, String field, String type, Runnable create) {
    if (constants.add(field)) {
      writer.visitField(ACC_STATIC | ACC_FINAL, field, type, null, null);
      create.run();
      initializer.visitFieldInsn(PUTSTATIC, name, field, type);
    }
    code.visitFieldInsn(GETSTATIC, name, field, type);
  }

  /** Loads the class, and returns a function that instantiates it with a scratch array. */
  Function<double[], Kernel> define() {
    initializer.visitInsn(RETURN);
    initializer.visitMaxs(0, 0);
    Class<?> defined;
    try {
      defined = MethodHandles.lookup().defineHiddenClass(writer.toByteArray(), true).lookupClass();
    } catch (IllegalAccessException e) {
      throw new IllegalStateException("cannot define " + name, e);
    }
    Constructor<?> constructor = defined.getConstructors()[0];
    Operator[] called = operators.toArray(new Operator[0]);
    return scratch -> {
      try {
        return (Kernel) constructor.newInstance(scratch, called);
      } catch (ReflectiveOperationException e) {
        throw new IllegalStateException("cannot instantiate " + defined, e);
      }
    };
  }
}
