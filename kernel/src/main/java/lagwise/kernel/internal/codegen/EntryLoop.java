package lagwise.kernel.internal.codegen;

import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.GETFIELD;
import static org.objectweb.asm.Opcodes.GOTO;
import static org.objectweb.asm.Opcodes.IADD;
import static org.objectweb.asm.Opcodes.IF_ICMPGE;
import static org.objectweb.asm.Opcodes.PUTFIELD;

import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;

/** Writes the loop over a table's entries. For a short step, a call for each would cost a fifth. */
final class EntryLoop {
  private EntryLoop() {}

  /** Repeats some code for each entry, or writes it once if the entries have no width. */
  static void around(MethodVisitor code, int entryWidth, Runnable body) {
    if (entryWidth == 0) {
      body.run();
      return;
    }
    Label head = new Label();
    Label done = new Label();
    code.visitLabel(head);
    push(code, "entry");
    push(code, "endOfEntries");
    code.visitJumpInsn(IF_ICMPGE, done);
    body.run();
    code.visitVarInsn(ALOAD, 0);
    push(code, "entry");
    code.visitLdcInsn(entryWidth);
    code.visitInsn(IADD);
    code.visitFieldInsn(PUTFIELD, KernelWriter.BASE, "entry", "I");
    code.visitJumpInsn(GOTO, head);
    code.visitLabel(done);
  }

  private static void push(MethodVisitor code, String field) {
    code.visitVarInsn(ALOAD, 0);
    code.visitFieldInsn(GETFIELD, KernelWriter.BASE, field, "I");
  }
}
