package dev.kiln.tools.mod;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kiln.sources.mod.DefaultRegistry;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PackageArgumentsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          k8s:1.28                       | ''                         | k8s | {version=1.28}
          k8s                            | tag=1.28                   | old | {package=k8s, version=1.28}
          oci://r.example/a/b            | tag=1                      | b   | {oci=oci://r.example/a/b, tag=1}
          oci://r.example:5000/b:1       | ''                         | b   | {oci=oci://r.example:5000/b, tag=1}
          oci://r.example/b?tag=1&mod=c  | ''                         | c   | {oci=oci://r.example/b, tag=1, package=c}
          ''                             | oci=https://r.example/b    | b   | {oci=oci://r.example/b}
          git://g.example/b              | branch=main                | b   | {git=https://g.example/b, branch=main}
          git@g.example:a/b.git          | commit=abc                 | b   | {git=git@g.example:a/b.git, commit=abc}
          c:0.1.0                        | git=ssh://git@g.example/b  | c   | {git=ssh://git@g.example/b, package=c, version=0.1.0}
          ../b                           | ''                         | b   | {path=../b}
          """)
  void readsEachWayToNameAPackage(String argument, String flags, String key, String fields) {
    assertThat(parse(argument, flags).fields(key)).hasToString(fields);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ''                           | ''                                  | name a package
          k8s:1                        | tag=2                               | the tag is given twice
          k8s                          | branch=main                         | --branch cannot go with a registry
          ../b                         | tag=1                               | --tag cannot go with a path
          git://g.example/b            | tag=1 commit=abc                    | only one of
          oci://r.example/b            | git=https://g.example/b             | one place
          https://g.example/b          | ''                                  | --git or --oci
          oci://r.example              | ''                                  | oci://HOST/REPOSITORY
          oci://r.example/b@sha256:0   | ''                                  | cannot name a digest
          ''                           | git=https://hunter2@g.example/b     | holds a login
          ''                           | git=https://g.example/b?key=hunter2 | may end only in
          """)
  void refusesWhatIsAmbiguousOrWouldPublishALogin(String argument, String flags, String message) {
    assertThatThrownBy(() -> parse(argument, flags))
        .hasMessageContaining(message)
        .hasMessageNotContaining("hunter2");
  }

  @Test
  void aPulledPackageStaysBelowTheFolderThatWasNamed() {
    var registry = new DefaultRegistry("r.example", "lib", null);
    assertThat(parse("b:1", "").pulledFolder(registry)).isEqualTo("oci/r.example/lib/b/1/b/1");
    assertThat(parse("git://g.example/../../b", "branch=../x").pulledFolder(registry))
        .isEqualTo("git/g.example/b/x");
  }

  private static PackageReference parse(String argument, String flags) {
    return PackageArguments.parse(
        argument,
        Stream.of(flags.split(" ", -1))
            .filter(flag -> !flag.isEmpty())
            .map(flag -> flag.split("=", 2))
            .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1])));
  }
}
