package dev.kiln.cli.completion;

import java.util.stream.Collectors;
import picocli.AutoComplete;
import picocli.CommandLine;

/** The completion script. picocli's part knows commands and flags, and this adds the sources. */
public final class Script {
  private static final String ENTRY = "function _complete_kiln()";

  private static final String SOURCES =
      """

      # Asks kiln whether the word at the cursor names a KclSource, and for the names that fit.
      function _complete_kiln() {
        local names command=kiln
        [[ ${COMP_WORDS[0]} != */* ]] || command=${COMP_WORDS[0]/#\\~/$HOME}
        case "${COMP_WORDS[*]:0:$COMP_CWORD} ${COMP_WORDS[COMP_CWORD]}" in
          COMMANDS|*' why '*--in*)
            if [[ ${COMP_WORDS[COMP_CWORD]} != -* || ${COMP_WORDS[COMP_CWORD]} == *=* ]] &&
              names=$("$command" completion sources -- "$((COMP_CWORD - 1))" "${COMP_WORDS[@]:1}" 2>/dev/null </dev/null); then
              COMPREPLY=($(printf '%s' "$names"))
              compopt +o default 2>/dev/null
              return 0
            fi
            ;;
        esac
        _complete_kiln_arguments "$@"
      }
      """;

  private Script() {}

  /** Returns the script for a command that has all its subcommands. */
  public static String of(CommandLine root) {
    String patterns =
        SourceNames.commands(root).stream()
            .map(name -> "*' " + name + " '*")
            .collect(Collectors.joining("|"));
    return AutoComplete.bash("kiln", root).replace(ENTRY, "function _complete_kiln_arguments()")
        + SOURCES.replace("COMMANDS", patterns);
  }
}
