package dev.kiln.cli.control;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kiln.cli.command.KilnCommand;
import dev.kiln.cli.command.Terminal;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import picocli.CommandLine.Option;

/** Asks the person at a terminal before a command goes ahead. */
final class Confirmation {
  @Option(
      names = {"-y", "--yes"},
      description = "Do not ask. Kiln asks only if standard input is a terminal.")
  private boolean yes;

  boolean isGiven(KilnCommand kiln, String question) {
    if (yes || !Terminal.hasKeyboard()) {
      return true;
    }
    kiln.err().print(question + " [y/N] ");
    kiln.err().flush();
    try {
      String answer = new BufferedReader(new InputStreamReader(System.in, UTF_8)).readLine();
      return answer != null && answer.strip().matches("(?i)y(es)?");
    } catch (IOException _) {
      return false;
    }
  }
}
