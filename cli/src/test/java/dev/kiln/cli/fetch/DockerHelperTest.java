package dev.kiln.cli.fetch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kiln.sources.fetch.Credentials.Part;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DockerHelperTest {
  @Test
  void readsEachKindOfAnswerAndQuotesNoFailure(@TempDir Path folder) throws IOException {
    Path script =
        Files.writeString(
            folder.resolve("helper"),
            """
            #!/bin/sh
            case "$1 $(cat)" in
              "get login.test") echo '{"Username": "ada", "Secret": "s3cret"}' ;;
              "get token.test") echo '{"Username": "<token>", "Secret": "t0ken"}' ;;
              "get none.test") echo 'credentials not found in native keychain'; exit 1 ;;
              *) echo s3cret ;;
            esac
            """);
    assertThat(script.toFile().setExecutable(true)).isTrue();
    var helper = new DockerHelper(script.toString());

    assertThat(helper.ask("login.test").authorization()).hasValue("Basic YWRhOnMzY3JldA==");
    assertThat(helper.ask("token.test").get(Part.IDENTITY_TOKEN)).hasValue("t0ken");
    assertThat(helper.ask("none.test").isEmpty()).isTrue();
    assertThatThrownBy(() -> helper.ask("other.test"))
        .hasMessageContaining("failed")
        .hasMessageNotContaining("s3cret");
  }

  @Test
  void aHelpersNameIsNoPath() {
    assertThatThrownBy(() -> DockerHelper.named("x/../sh")).hasMessageContaining("is not the name");
  }
}
