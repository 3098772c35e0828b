package lagwise.io.internal.text;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import lagwise.diagnostics.Setting;
import org.jspecify.annotations.Nullable;

/** One pass over a file's lines, which end in LF, CR or CRLF and have a bounded length. */
public final class TextLines {
  public static final int MAX_LENGTH = 1_000_000;
  private static final char BYTE_ORDER_MARK = 0xFEFF;
  private static final String DOS_END_OF_FILE = "\32";

  private final FileErrors errors;
  private final FileChannel file;
  private final CharsetDecoder decoder;
  private final ByteBuffer bytes = ByteBuffer.allocate(1 << 15);
  private final char[] chars = new char[1 << 15];
  private final StringBuilder partial = new StringBuilder();
  private long position;
  private int next;
  private int end;
  private long number;
  private boolean afterReturn;

  TextLines(FileErrors errors, FileChannel file, Encoding encoding) {
    this.errors = errors;
    this.file = file;
    this.decoder = encoding.charset().newDecoder();
  }

  /** The number of the line last returned. */
  public long number() {
    return number;
  }

  public @Nullable String next() {
    partial.setLength(0);
    while (next < end || fill()) {
      if (afterReturn && chars[next] == '\n') {
        next++;
      }
      afterReturn = false;
      int start = next;
      next = lineEnd(start);
      if (partial.length() + next - start > MAX_LENGTH) {
        throw errors.at(
            number + 1, "the line is longer than the limit of {} characters", MAX_LENGTH);
      }
      if (next < end) {
        String tail = new String(chars, start, next - start);
        afterReturn = chars[next++] == '\r';
        return finish(partial.isEmpty() ? tail : partial + tail);
      }
      partial.append(chars, start, next - start);
    }
    return partial.isEmpty() || DOS_END_OF_FILE.contentEquals(partial)
        ? null
        : finish(partial.toString());
  }

  private int lineEnd(int start) {
    for (int i = start; i < end; i++) {
      char c = chars[i];
      if (c <= '\r') {
        if (c == '\n' || c == '\r') {
          return i;
        }
        if (c == 0) {
          throw errors.at(
              number + 1,
              "this is not text (it has a zero byte); save it as UTF-8, or give {}",
              Setting.ENCODING);
        }
      }
    }
    return end;
  }

  /** Files that were concatenated have byte-order marks on later lines too. */
  private String finish(String line) {
    number++;
    int start = 0;
    while (start < line.length() && line.charAt(start) == BYTE_ORDER_MARK) {
      start++;
    }
    return line.substring(start);
  }

  private boolean fill() {
    CharBuffer decoded = CharBuffer.wrap(chars);
    for (int count = 0; count >= 0 && decoded.position() == 0; ) {
      try {
        count = file.read(bytes, position);
      } catch (IOException e) {
        throw TextSource.failure(errors, e);
      }
      position += Math.max(count, 0);
      CoderResult result = decoder.decode(bytes.flip(), decoded, false);
      bytes.compact();
      // The text before a bad byte is handed out first, so that the line number is right.
      if (decoded.position() == 0 && (result.isError() || (count < 0 && bytes.position() > 0))) {
        throw errors.at(
            number + 1,
            "the text is not valid {encoding}; give its encoding with {}",
            decoder.charset().name(),
            Setting.ENCODING);
      }
    }
    next = 0;
    end = decoded.position();
    return end > 0;
  }
}
