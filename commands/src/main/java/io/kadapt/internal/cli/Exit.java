package io.kadapt.internal.cli;

/** The exit codes of every command. */
public final class Exit {
  public static final int DONE = 0;
  public static final int FAILED = 1;
  public static final int BAD_INPUT = 2;
  public static final int NOT_ROBUST = 3;

  private Exit() {}
}
