package dev.kiln.sources.git;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.sources.Fixtures;
import dev.kiln.sources.fetch.AddressPolicy;
import dev.kiln.sources.fetch.Keychain;
import dev.kiln.sources.fetch.Ref;
import dev.kiln.sources.fetch.SourceLimits;
import dev.kiln.sources.store.Cache;
import dev.kiln.sources.store.CommitStore;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PollTest {
  @Test
  void theConnectionToALocalRepositoryIsNotLeftForAnotherThread(@TempDir Path folder)
      throws Exception {
    IsolatedConfig.install();
    Path repository = Files.createDirectory(folder.resolve("repository"));
    Fixtures.run(repository, "git", "init", "-b", "main");
    Fixtures.run(repository, "git", "commit", "--allow-empty", "-m", "first");
    Fixtures.run(repository, "git", "tag", "v1");
    var cache = new Cache(folder.resolve("cache"), 1 << 20, SourceLimits.DEFAULT);
    var server =
        new GitServer(
            "file://" + repository,
            Keychain.NONE,
            AddressPolicy.ANY,
            cache,
            SourceLimits.DEFAULT,
            new AppTokens());
    var polls = new OpenPolls();
    try (OpenPolls.Loan loan = polls.loan("r")) {
      RefListing listing = loan.lend(new Poll(server, CommitStore.Base.NOTHING));
      assertThat(polls.take("r", listing.choose(Ref.tag("v1")))).isEmpty();
    }
  }
}
