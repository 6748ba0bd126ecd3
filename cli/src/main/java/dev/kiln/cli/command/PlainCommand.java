package dev.kiln.cli.command;

import java.util.concurrent.Callable;

/**
 * A command that can read its usual command lines without picocli, which takes about as long to
 * start as a small program takes to run. Any line that it does not fully understand, and so every
 * wrong one, is left to picocli. A test holds the two readings equal.
 */
public interface PlainCommand {
  /** Takes all the words after the command's name, and returns what is then to be called. */
  Callable<Integer> read(KilnCommand root, PlainWords words);
}
