package dev.kiln.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.cli.command.KilnCommand;
import dev.kiln.engine.Engine;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

class PlainCommandTest {
  private static final Engine ENGINE = new Engine();
  private static final List<String> VALUES =
      List.of(
          "main.k",
          "a=1",
          "a=\"b c\"",
          "\"q\"",
          "a,b",
          "x=[1,2]",
          "",
          " ",
          "-",
          "--",
          "-1",
          "-nk",
          "-Da=1",
          "--format=json",
          "true",
          "false",
          "run",
          "test",
          "@file",
          "a\0b",
          "größe",
          "-C");

  private static KilnCommand root() {
    var nowhere = new PrintWriter(Writer.nullWriter());
    return new KilnCommand(ENGINE, nowhere, nowhere);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "-C app run main.k -D a=[1,2] -E k8s=lib -Y a.yaml -n --offline",
        "why a.b main.k -D a=1",
        "fmt --check ./...",
        "lint -o github ./...",
        "vet a.yaml a.k -s App",
        "import -m yaml a.yaml -o -",
        "mod init app",
        "mod add k8s:1.31",
        "mod update"
      })
  void aUsualLineNeedsNoPicocli(String line) {
    assertThat(Subcommands.plain(root(), Invocation.of(line.split(" ", -1)))).isNotNull();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"run", "why", "fmt", "lint", "vet", "import", "mod init", "mod add", "mod update"})
  void whateverItReadsPicocliReadsInTheSameWay(String command) {
    CommandLine described = Subcommands.parser(root(), Invocation.of(command.split(" ", -1)));
    for (String name : command.split(" ", -1)) {
      described = described.getSubcommands().get(name);
    }
    List<String> flags = List.copyOf(described.getCommandSpec().optionsMap().keySet());
    var random = new Random(1);
    for (int read = 0, round = 0; read < 150; round++) {
      assertThat(round).as("the rounds that it takes to find plain lines").isLessThan(50_000);
      List<String> words = new ArrayList<>();
      if (random.nextInt(4) == 0) {
        words.addAll(List.of("-C", VALUES.get(random.nextInt(VALUES.size()))));
      }
      words.addAll(List.of(command.split(" ", -1)));
      for (int left = 1 + random.nextInt(5); left > 0; left--) {
        List<String> from = random.nextInt(5) < 2 ? flags : VALUES;
        words.add(from.get(random.nextInt(from.size())));
      }
      Invocation line = Invocation.of(words.toArray(String[]::new));
      Object plain = Subcommands.plain(root(), line);
      if (plain != null) {
        read++;
        CommandLine parsed =
            Subcommands.parser(root(), line)
                .parseArgs(line.arguments())
                .asCommandLineList()
                .getLast();
        assertThat(plain)
            .as("%s", words)
            .usingRecursiveComparison()
            .ignoringFieldsMatchingRegexes(
                "(parent\\.)?kiln\\.(engine|out|err)", "spec", "editorConfig")
            .isEqualTo(parsed.getCommand());
      }
    }
  }
}
