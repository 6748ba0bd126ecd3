package dev.kiln.sources.templating;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kiln.engine.tree.Blob;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ValuesSchemaTest {
  private static ValuesSchema schema(String text) {
    return new ValuesSchema("values.schema.json", Blob.of(text.replace('\'', '"')));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {'$ref':'#/$defs/a'}                                      | {'$ref':'#/$defs/a'}                         | false
          {'$ref':'values.schema.json#/a'}                          | {'$ref':'#/a'}                               | false
          {'$id':'https://x.test/s','$ref':'https://x.test/s#/a'}   | {'$ref':'#/a'}                               | false
          {'$ref':'b.json','a b':{'$id':'b.json','$ref':'#/c'}}     | {'$ref':'#/a%20b','a b':{'$ref':'#/a%20b/c'}} | false
          {'properties':{'$ref':{'type':'string'},'id':{}}}         | {'properties':{'$ref':{'type':'string'},'id':{}}} | false
          {'$schema':'http://json-schema.org/draft-07/schema#'}     | {'$schema':'http://json-schema.org/draft-07/schema#'} | false
          {'$schema':'https://x.test/meta'}                         | {}                                           | false
          {'$ref':'https://x.test/s','type':'object'}               | {'type':'object'}                            | true
          {'$id':'https://x.test/s','$ref':'other'}                 | {}                                           | true
          {'$ref':'#/a','\\u0024ref':'../other.json'}               | {}                                           | true
          {'$ref':'#/default/0','default':[{'$dynamicRef':'/a'}]}   | {'$ref':'#/default/0','default':[{}]}        | true
          """)
  void aReferenceStaysInTheFileOrIsDropped(String given, String closed, boolean cut) {
    assertThat(schema(given).closed().text()).isEqualTo(closed.replace('\'', '"'));
    assertThat(schema(given).wasCut()).isEqualTo(cut);
  }

  @Test
  void aByteOrderMarkAndWindowsLineEndsChangeNothing() {
    assertThat(schema("\uFEFF{\r\n'type': 'object'\r\n}").closed())
        .isEqualTo(schema("{'type':'object'}").closed());
  }

  @Test
  void whatIsNotJsonIsNeverPassedOn() {
    assertThatThrownBy(() -> schema("{}\n{'$ref':'a'}"))
        .hasMessageContaining("values.schema.json:2");
  }
}
