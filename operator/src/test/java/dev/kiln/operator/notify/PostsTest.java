package dev.kiln.operator.notify;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kiln.crds.KclSource;
import dev.kiln.crds.Receiver;
import dev.kiln.operator.Yaml;
import dev.kiln.sources.fetch.SourceException;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PostsTest {
  private static final Notice STATUS =
      new Notice.CommitStatus(Set.of(), "abc", Notice.State.FAILURE, "Unhealthy");
  private static final Notice MESSAGE =
      new Notice.Message(Set.of(Receiver.Event.FAILURE), "Unhealthy", "<!channel> & more", "r");

  private static KclSource source(String url) {
    return Yaml.source("source: {git: {url: '" + url + "'}}");
  }

  @ParameterizedTest
  @CsvSource({
    "GITHUB, https://github.com/acme/shop.git, '', https://api.github.com/repos/acme/shop/statuses/abc",
    "GITHUB, git@github.com:acme/shop.git, '', https://api.github.com/repos/acme/shop/statuses/abc",
    "GITHUB, https://mirror.example/x/y, https://github.com/acme/shop/, https://api.github.com/repos/acme/shop/statuses/abc",
    "GITHUB, ssh://git@ghe.example:2222/acme/shop, '', https://ghe.example/api/v3/repos/acme/shop/statuses/abc",
    "GITHUB, https://mirror.example/acme/shop, https://api.github.com, https://api.github.com/repos/acme/shop/statuses/abc",
    "GITLAB, https://gitlab.com/acme/team/shop.git, '', https://gitlab.com/api/v4/projects/acme%2Fteam%2Fshop/statuses/abc",
    "GITLAB, git@git.example:acme/shop, https://web.example/lab/api/v4, https://web.example/lab/api/v4/projects/acme%2Fshop/statuses/abc",
    "GITEA, http://git.example:3000/tea/acme/shop.git, '', http://git.example:3000/tea/api/v1/repos/acme/shop/statuses/abc"
  })
  void aCommitStatusGoesToTheApiOfItsRepository(
      Receiver.Type type, String repository, String address, String expected) {
    assertThat(Posts.of(type, address, "", source(repository), STATUS).url()).hasToString(expected);
  }

  @Test
  void aProgramsMessageStaysTextInSlack() {
    assertThat(
            Posts.of(Receiver.Type.SLACK, "https://hooks.example/x", "", source("u"), MESSAGE)
                .json())
        .contains("&lt;!channel&gt; &amp; more", "\"mrkdwn\":false");
  }

  @ParameterizedTest
  @CsvSource({
    "'', '', no address",
    "ftp://h/hunter2, '', no http or https URL",
    "https://me:hunter2@h/, '', has a login",
    "https://h/, hunter2 x, a header cannot hold"
  })
  void aWrongAddressOrTokenIsNamedAndNotQuoted(String address, String token, String cause) {
    assertThatThrownBy(() -> Posts.of(Receiver.Type.WEBHOOK, address, token, source("u"), MESSAGE))
        .isInstanceOf(SourceException.class)
        .hasMessageContaining(cause)
        .hasMessageNotContaining("hunter2");
  }

  @Test
  void aReceiverTakesItsOwnKindOfNoticeAndTheEventsThatItLists() {
    assertThat(Posts.takes(new Receiver(Receiver.Type.SLACK, null, null, List.of()), MESSAGE))
        .isTrue();
    assertThat(Posts.takes(new Receiver(Receiver.Type.SLACK, null, null, List.of()), STATUS))
        .isFalse();
    assertThat(
            Posts.takes(
                new Receiver(Receiver.Type.SLACK, null, null, List.of(Receiver.Event.HELD)),
                MESSAGE))
        .isFalse();
  }
}
