package dev.kiln.engine.syntax;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.source.SourceFile;
import dev.kiln.engine.source.Span;
import java.util.List;
import org.junit.jupiter.api.Test;

class ToolSyntaxTest {
  private static final String SOUND =
      """
      '''The file.'''
      a = "# text"  # one
      import math
      # two
      @info(a=1)
      schema App[n: int = 1](Base):
          '''An app.

          More.
          '''
          mixin [AMixin]
          name?: str = "${a.b}"
          [...str]: int
          check:
              all x in [1] { x > 0 } if name, "no"
      f = lambda x: int -> int {
          if x:
              y = [i for i in range(x) if i]
          x
      }
      b = App(1) {
          if a:
              c.d += [1, *e]
          else:
              **f(2, k=(3 + 4))
      }
      """;

  private static ParsedFile parse(String text) {
    return Parser.parseLeniently(new SourceFile("a.k", text), 100, Budget.unlimited());
  }

  private static List<String> assigned(ParsedFile file) {
    return file.statements().stream()
        .flatMap(statement -> Stmt.assigned(statement).stream())
        .map(Expr.Name::name)
        .toList();
  }

  @Test
  void commentsDocstringsAndTheOrderOfStatementsAreKept() {
    ParsedFile file = parse(SOUND);

    assertThat(file.errors()).isEmpty();
    assertThat(file.comments()).map(Span::text).containsExactly("# one", "# two");
    assertThat(file.doc()).isEqualTo("The file.");
    assertThat(file.written().get(2)).isInstanceOf(Stmt.Import.class);
    var schema = (Stmt.Schema) file.written().get(3);
    assertThat(schema.doc()).isEqualTo("An app.\n\nMore.");
    assertThat(schema.whole().text()).startsWith("schema App").endsWith("\"no\"");
  }

  @Test
  void anUnfinishedSelectionKeepsWhatItSelectsFrom() {
    var assign = (Stmt.Assign) parse("a = b.c.\n").statements().getFirst();

    assertThat(((Expr.Broken) assign.value()).parts())
        .map(part -> part.span().text())
        .containsExactly("b.c");
  }

  @Test
  void anErrorStaysWithinItsStatement() {
    ParsedFile file = parse("a = {\n    x = 1\nb = \"open\nc = 1 +\nd = ;\ne = 1\n");

    assertThat(assigned(file)).containsExactly("a", "b", "c", "d", "e");
    assertThat(file.errors())
        .map(error -> String.valueOf(error.diagnostic().place()))
        .containsExactly("a.k:1:5", "a.k:3:5", "a.k:4:8", "a.k:5:5");
  }

  @Test
  void aSchemaKeepsItsOtherAttributes() {
    var schema =
        (Stmt.Schema) parse("schema A\n    a:\n    1 = 2\n    b: int\n").statements().getFirst();

    assertThat(schema.body().stream().flatMap(statement -> Stmt.assigned(statement).stream()))
        .map(Expr.Name::name)
        .containsExactly("a", "b");
  }

  @Test
  void aConfigKeepsItsOtherEntries() {
    var assign =
        (Stmt.Assign) parse("a = {\n    x = 1\n    y 2 3\n    z = b.\n").statements().getFirst();

    assertThat(((Expr.Config) assign.value()).entries())
        .map(member -> member instanceof Member.Entry entry ? entry.key().span().text() : "broken")
        .containsExactly("x", "broken", "z");
  }

  @Test
  void aFileThatIsCutOrLacksACharacterHasErrorsExactlyIfARunFindsThem() {
    for (int at = 0; at < SOUND.length(); at++) {
      String start = SOUND.substring(0, at);
      for (String text : List.of(start, start + SOUND.substring(at + 1))) {
        ParsedFile strict = Parser.parse(new SourceFile("a.k", text), 100, Budget.unlimited());

        assertThat(parse(text).errors().isEmpty()).as(text).isEqualTo(strict.errors().isEmpty());
      }
    }
  }
}
