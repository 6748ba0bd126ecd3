package dev.kiln.tools.mod;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Where a header or an assignment is in a valid TOML text. TOML libraries give only the values.
 *
 * @param table the table that it is in, or that it opens
 * @param path the whole key, with that of its table
 * @param value where an assignment's value starts, or -1 for a header
 * @param end where its code ends, before any comment on that line
 * @param comments those inside a value of many lines
 */
record Statement(
    List<String> table, List<String> path, int start, int value, int end, List<String> comments) {
  private static final Pattern TOKEN =
      Pattern.compile(
          "(?s)\"{3}(?:[^\"\\\\]++|\\\\.|\"(?!\"\"))*+\"{3,5}|'{3}.*?'{3,5}"
              + "|\"(?:[^\"\\\\\\n]++|\\\\.)*+\"|'[^'\\n]*+'|#[^\\r\\n]*+|[\\w-]++|[^ \\t\\r\\uFEFF]");

  boolean isHeader() {
    return value < 0;
  }

  boolean isBelow(List<String> prefix) {
    return path.size() >= prefix.size() && path.subList(0, prefix.size()).equals(prefix);
  }

  static List<Statement> allIn(String text) {
    List<Statement> all = new ArrayList<>();
    List<String> table = List.of();
    Matcher tokens = TOKEN.matcher(text + "\n");
    while (tokens.find()) {
      if (!tokens.group().equals("\n") && !tokens.group().startsWith("#")) {
        Statement next = read(tokens, table);
        table = next.table();
        all.add(next);
      }
    }
    return all;
  }

  private static Statement read(Matcher tokens, List<String> table) {
    List<String> path = new ArrayList<>(tokens.group().equals("[") ? List.of() : table);
    List<String> comments = new ArrayList<>();
    int start = tokens.start();
    int value = -1;
    int end = start;
    int depth = 0;
    boolean assigned = false;
    do {
      String token = tokens.group();
      if (token.equals("\n") || token.startsWith("#")) {
        if (depth == 0) {
          break;
        } else if (token.startsWith("#")) {
          comments.add(token);
        }
        continue;
      }
      end = tokens.end();
      depth += "[{".contains(token) ? 1 : "]}".contains(token) ? -1 : 0;
      if (assigned) {
        value = value < 0 ? tokens.start() : value;
      } else if (token.equals("=")) {
        assigned = true;
      } else if (!"[.]".contains(token)) {
        path.add(token.replaceAll("^[\"']|[\"']$", ""));
      }
    } while (tokens.find());
    return new Statement(assigned ? table : path, path, start, value, end, comments);
  }
}
