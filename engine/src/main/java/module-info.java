/** The KCL engine: a tree and options in, values or diagnostics out. */
@SuppressWarnings("module") // The tools are built after the engine.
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
  exports dev.kiln.engine.budget to
      dev.kiln.tools;
  exports dev.kiln.engine.check to
      dev.kiln.tools;
  exports dev.kiln.engine.compile to
      dev.kiln.tools;
  exports dev.kiln.engine.eval to
      dev.kiln.tools;
  exports dev.kiln.engine.format to
      dev.kiln.tools;
  exports dev.kiln.engine.module to
      dev.kiln.tools;
  exports dev.kiln.engine.resolve to
      dev.kiln.tools;
  exports dev.kiln.engine.source to
      dev.kiln.tools;
  exports dev.kiln.engine.stdlib to
      dev.kiln.tools;
  exports dev.kiln.engine.syntax to
      dev.kiln.tools;
  exports dev.kiln.engine.type to
      dev.kiln.tools;
  exports dev.kiln.engine.value to
      dev.kiln.tools;
}
