package lagwise.io.internal.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CodingErrorAction;
import org.jspecify.annotations.Nullable;

/** A file's character set, and whether it was only guessed. */
public record Encoding(Charset charset, boolean guessed) {
  static Encoding detect(FileChannel file, @Nullable Charset given, FileErrors errors)
      throws IOException {
    ByteBuffer start = ByteBuffer.allocate(4096);
    file.read(start, 0);
    String head = new String(start.array(), 0, start.position(), ISO_8859_1);
    if (head.startsWith("PK\3\4") || head.startsWith("\320\317\21\340")) {
      throw errors.at(
          0, "this is a workbook, document or zip archive; save it as CSV or plain text");
    }
    if (head.startsWith("\37\213")) {
      throw errors.at(0, "the file is compressed; unpack it first");
    }
    Charset known = fromByteOrderMark(head);
    known = known != null ? known : given != null ? given : unmarkedUtf16(head);
    if (known != null) {
      return new Encoding(known, false);
    }
    return isUtf8(file)
        ? new Encoding(UTF_8, false)
        : new Encoding(Charset.forName("windows-1252"), true);
  }

  private static @Nullable Charset fromByteOrderMark(String head) {
    if (head.startsWith("\377\376\0\0") || head.startsWith("\0\0\376\377")) {
      return Charset.forName(head.charAt(0) == 0 ? "UTF-32BE" : "UTF-32LE");
    }
    if (head.startsWith("\377\376") || head.startsWith("\376\377")) {
      return head.charAt(0) == '\377' ? UTF_16LE : UTF_16BE;
    }
    return head.startsWith("\357\273\277") ? UTF_8 : null;
  }

  /** Digits and Latin letters in UTF-16 put a zero in every other byte. */
  private static @Nullable Charset unmarkedUtf16(String head) {
    int[] zeros = new int[2];
    for (int i = 0; i < head.length(); i++) {
      zeros[i % 2] += head.charAt(i) == 0 ? 1 : 0;
    }
    int max = Math.max(zeros[0], zeros[1]);
    if (max <= head.length() / 4 || Math.min(zeros[0], zeros[1]) > max / 8) {
      return null;
    }
    return zeros[0] > zeros[1] ? UTF_16BE : UTF_16LE;
  }

  /**
   * Returns whether valid non-ASCII characters are at least as many as malformed sequences. So
   * UTF-8 with a stray byte is refused at that byte, and not misread as a code page.
   */
  private static boolean isUtf8(FileChannel file) throws IOException {
    CharsetDecoder decoder =
        UTF_8.newDecoder().onMalformedInput(CodingErrorAction.REPLACE).replaceWith("\0");
    ByteBuffer bytes = ByteBuffer.allocate(1 << 16);
    char[] chars = new char[1 << 16];
    long position = 0;
    long balance = 0;
    for (int count; (count = file.read(bytes, position)) >= 0; position += count) {
      CharBuffer decoded = CharBuffer.wrap(chars);
      decoder.decode(bytes.flip(), decoded, false);
      bytes.compact();
      for (int i = 0; i < decoded.position(); i++) {
        balance += chars[i] > 127 ? 1 : chars[i] == 0 ? -1 : 0;
      }
    }
    return balance >= bytes.position();
  }
}
