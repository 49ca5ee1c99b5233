package io.kadapt.internal.store;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import org.apache.commons.codec.digest.DigestUtils;

/** Short names for content: the first 64 bits of its SHA-256, in hexadecimal. */
public final class Digest {
  private static final int LENGTH = 16;

  private Digest() {}

  public static String of(byte[] content) {
    return DigestUtils.sha256Hex(content).substring(0, LENGTH);
  }

  /** Reads the stream to its end. */
  public static String of(InputStream content) throws IOException {
    return DigestUtils.sha256Hex(content).substring(0, LENGTH);
  }

  public static String of(String text) {
    return of(text.getBytes(StandardCharsets.UTF_8));
  }
}
