package dev.kiln.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.cli.command.KilnCommand;
import dev.kiln.cli.program.PlainRun;
import dev.kiln.cli.program.RunCommand;
import dev.kiln.engine.Engine;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

class PlainRunTest {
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

  private static CommandLine picocli() {
    return Subcommands.parser(root(), new String[] {"run"});
  }

  @Test
  void aUsualLineNeedsNoPicocli() {
    String[] line = "-C app run main.k -D a=[1,2] -E k8s=lib -Y a.yaml -n --offline".split(" ");
    assertThat(PlainRun.read(root(), line)).isNotNull();
  }

  @Test
  void whateverItReadsPicocliReadsInTheSameWay() {
    List<String> flags =
        List.copyOf(picocli().getSubcommands().get("run").getCommandSpec().optionsMap().keySet());
    var random = new Random(1);
    int read = 0;
    for (int round = 0; round < 3000; round++) {
      List<String> words = new ArrayList<>();
      if (random.nextInt(4) == 0) {
        words.addAll(List.of("-C", VALUES.get(random.nextInt(VALUES.size()))));
      }
      words.add("run");
      for (int left = random.nextInt(5); left > 0; left--) {
        List<String> from = left % 2 == 0 || random.nextInt(4) == 0 ? flags : VALUES;
        words.add(from.get(random.nextInt(from.size())));
      }
      String[] args = words.toArray(String[]::new);
      RunCommand plain = PlainRun.read(root(), args);
      if (plain != null) {
        read++;
        assertThat(plain)
            .as("%s", words)
            .usingRecursiveComparison()
            .ignoringFields("kiln.engine", "kiln.out", "kiln.err")
            .isEqualTo(picocli().parseArgs(args).subcommand().commandSpec().userObject());
      }
    }
    assertThat(read).isGreaterThan(500);
  }
}
