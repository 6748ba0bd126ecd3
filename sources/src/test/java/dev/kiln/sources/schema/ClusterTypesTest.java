package dev.kiln.sources.schema;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.engine.tree.Tree;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** When the server is asked. The end-to-end tests compile what a real one gives. */
class ClusterTypesTest {
  private static final String WIDGET = "crds/a_test/v1/widget.k";

  private final Map<String, String> fields =
      new TreeMap<>(Map.of("a.test", "size", "b.test", "size"));
  private final List<String> requests = new ArrayList<>();
  private final ClusterTypes types = new ClusterTypes(this::get);

  @Test
  void asksForNothingUntilAProgramImportsFromIt() {
    ClusterTypes.View view = types.view();
    assertThat(view.folder(""))
        .hasValue(List.of(new Tree.Entry("crds", true), new Tree.Entry("k8s", true)));
    assertThat(view.folder("other/module")).isEmpty();
    assertThat(view.file("other.k")).isEmpty();
    assertThat(view.used()).isFalse();
    assertThat(view.changed()).isFalse();
    assertThat(requests).isEmpty();
  }

  @Test
  void readsOnlyTheImportedGroupAndOnlyOnce() {
    assertThat(types.view().file(WIDGET).orElseThrow().text())
        .contains("kind: \"Widget\" = \"Widget\"", "size?: int");
    assertThat(types.view().file(WIDGET)).isPresent();
    assertThat(requests).containsExactly("/openapi/v3", "/a.test?hash=size", "/openapi/v3");
  }

  @Test
  void aChangedCrdShowsInTheNextViewAndConcernsOnlyThoseWhoReadIt() {
    ClusterTypes.View reader = types.view();
    ClusterTypes.View seeker = types.view();
    assertThat(reader.file(WIDGET)).isPresent();
    assertThat(seeker.folder("crds/c_test")).isEmpty();
    fields.put("b.test", "weight");
    assertThat(List.of(reader.changed(), seeker.changed())).containsExactly(false, false);
    fields.putAll(Map.of("a.test", "weight", "c.test", "size"));
    assertThat(List.of(reader.changed(), seeker.changed())).containsExactly(true, true);
    assertThat(reader.file(WIDGET).orElseThrow().text()).contains("size?: int");
    assertThat(types.view().file(WIDGET).orElseThrow().text()).contains("weight?: int");
  }

  private String get(String path) {
    requests.add(path);
    if (path.equals("/openapi/v3")) {
      return fields.entrySet().stream()
          .map(each ->
              "\"apis/%1$s/v1\": {\"serverRelativeURL\": \"/%1$s?hash=%2$s\"}"
                  .formatted(each.getKey(), each.getValue()))
          .collect(Collectors.joining(",", "{\"paths\": {", "}}"));
    }
    String group = path.substring(1, path.indexOf('?'));
    return """
    {"components": {"schemas": {"test.v1.Widget": {
      "properties": {"%s": {"type": "integer"}},
      "x-kubernetes-group-version-kind": [{"group": "%s", "version": "v1", "kind": "Widget"}]}}}}
    """
        .formatted(fields.get(group), group);
  }
}
