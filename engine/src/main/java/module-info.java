/** The KCL engine: a tree and options in, values or diagnostics out. */
module dev.kiln.engine {
  requires transitive org.jspecify;
  requires com.fasterxml.jackson.core;
  requires com.fasterxml.jackson.dataformat.toml;
  requires java.management;
  requires org.apache.commons.codec;
  requires org.snakeyaml.engine;
  requires re2j;

  exports dev.kiln.engine;
  exports dev.kiln.engine.diagnostic;
  exports dev.kiln.engine.host;
  exports dev.kiln.engine.tree;
}
