package dev.kiln.view.why;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.engine.Engine;
import dev.kiln.engine.Output;
import dev.kiln.engine.Request;
import dev.kiln.engine.Result;
import dev.kiln.engine.tree.Snapshot;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ResultWhyTest {
  @Test
  void whatIsComputedFromADecryptedValueIsMaskedInsideAListOrADict() {
    String program =
        """
        import file
        import yaml
        _secrets = yaml.decode(file.read("secrets.yaml"))
        app = {
            name = "web"
            tail = _secrets.password[1:]
            args = ["-p", _secrets.password[::-1]]
        }
        """;
    var tree = Snapshot.ofText(Map.of("main.k", program, "secrets.yaml", "password: Tr0ub4dor\n"));
    var result =
        (Result.Success<Output>)
            new Engine().run(Request.builder(tree).flag(Request.Flag.TRACE).build());

    assertThat(ResultWhy.of(result.output(), "app", List.of("Tr0ub4dor")))
        .extracting(Answer::value)
        .containsExactly("{\"name\": \"web\", \"tail\": ***, \"args\": [\"-p\", ***]}");
  }
}
