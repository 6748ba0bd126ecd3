package dev.kiln.tools.format;

import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.ParsedFile;
import java.util.List;
import java.util.function.Consumer;

/** One pass over a file. Its parts share the output and the comments, and find each other here. */
final class Printer {
  final Output out;
  final Lines lines;
  final Comments comments;
  final TypePrinter types;
  final ExpressionPrinter expressions;
  final CollectionPrinter collections;
  final LambdaPrinter lambdas;
  final StatementPrinter statements;
  final SchemaPrinter schemas;
  final BlockPrinter blocks;
  private final Blocks nesting;

  private Printer(Lines lines, List<Span> waiting, Output out, Blocks nesting) {
    this.lines = lines;
    this.nesting = nesting;
    this.out = out;
    comments = new Comments(waiting, lines, out);
    types = new TypePrinter(out);
    expressions = new ExpressionPrinter(this);
    collections = new CollectionPrinter(this);
    lambdas = new LambdaPrinter(this);
    statements = new StatementPrinter(this);
    schemas = new SchemaPrinter(this);
    blocks = new BlockPrinter(this, nesting);
  }

  static String print(ParsedFile file, String indent) {
    Printer printer =
        new Printer(
            new Lines(file.source().text()), file.comments(), new Output(indent), new Blocks(file));
    printer.blocks.file();
    printer.comments.rest();
    String text = printer.out.text();
    int end = text.length();
    while (text.startsWith("\n\n", end - 2)) {
      end--;
    }
    return text.substring(0, end);
  }

  /** Returns what a part of the file would look like by itself, without its comments. */
  String draft(Consumer<Printer> part) {
    Printer printer = new Printer(lines, List.of(), out.fork(), nesting);
    part.accept(printer);
    return printer.out.text();
  }
}
