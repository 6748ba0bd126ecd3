package dev.kiln.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.cli.command.KilnCommand;
import dev.kiln.cli.completion.SourceNames;
import dev.kiln.cli.completion.TypedLine;
import dev.kiln.engine.Engine;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

class CompletionTest {
  private static final Map<String, String> VARIABLES = Map.of("HOME", "/home/ada", "NS", "a$b");

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          get                          | true
          get shop                     | true
          -n team get                  | true
          -C dir diff --source .       | true
          tree --context get           | true
          approve --yes                | true
          suspend                      | true
          resume                       | true
          history                      | true
          rollback --to 3              | true
          retry                        | true
          reconcile --timeout 1m       | true
          why --in                     | true
          why -n team --in             | true
          why --in shop                | false
          why                          | false
          reconcile shop               | false
          get -n                       | false
          get -o                       | false
          diff --source                | false
          why --in                     | true
          why                          | false
          run get                      | false
          help get                     | false
          mod find                     | false
          """)
  void aSourceIsOfferedWhereTheCommandTakesOne(String typed, boolean wanted) {
    List<String> words = List.of(typed.split(" ", -1));
    Invocation marked =
        Invocation.of(SourceNames.marked(TypedLine.of(words, words.size(), VARIABLES)));
    var silence = new PrintWriter(Writer.nullWriter());
    CommandLine parser =
        Subcommands.parser(new KilnCommand(new Engine(), silence, silence), marked);
    assertThat(SourceNames.areWanted(parser, marked.arguments())).isEqualTo(wanted);
  }

  @Test
  void wordsThatBashSplitAreJoinedAndLoseTheirQuotes() {
    List<String> words =
        List.of(
            "get",
            "--context",
            "=",
            "ada",
            "@",
            "arn",
            ":",
            "eks",
            "sh",
            "~/my\\ file",
            "\"${NS}\"",
            "'$NS'",
            "$(date)");
    assertThat(TypedLine.of(words, 8, VARIABLES))
        .isEqualTo(
            new TypedLine(
                List.of("get", "--context=ada@arn:eks"),
                "sh",
                List.of("/home/ada/my file", "a$b", "$NS", "$(date)"),
                0));
  }

  @Test
  void aCompletionReplacesOnlyWhatTheShellTakesForTheWord() {
    List<String> names = List.of("shop", "web");
    assertThat(TypedLine.of(List.of("why", "--in", "=", "s"), 3, VARIABLES).completions(names))
        .containsExactly("shop");
    assertThat(TypedLine.of(List.of("why", "--in", "="), 2, VARIABLES).completions(names))
        .isEqualTo(names);
    assertThat(TypedLine.of(List.of("why", "--in=w"), 1, VARIABLES).completions(names))
        .containsExactly("--in=web");
  }
}
