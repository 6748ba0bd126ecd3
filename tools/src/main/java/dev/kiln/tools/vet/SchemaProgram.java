package dev.kiln.tools.vet;

import dev.kiln.engine.check.CheckedModule;
import dev.kiln.engine.compile.Inspection;
import dev.kiln.engine.diagnostic.Diagnostic;
import dev.kiln.engine.eval.Environment;
import dev.kiln.engine.eval.Executable;
import dev.kiln.engine.eval.Run;
import dev.kiln.engine.eval.Validation;
import dev.kiln.engine.module.LoadedModule;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.SourceFile;
import dev.kiln.engine.source.Spelling;
import dev.kiln.engine.syntax.Parser;
import dev.kiln.engine.syntax.Stmt;
import dev.kiln.engine.type.Namespace;
import dev.kiln.engine.type.SchemaType;
import dev.kiln.engine.type.Type;
import dev.kiln.engine.value.KclList;
import dev.kiln.engine.value.Nil;
import dev.kiln.tools.data.DataFile;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The program that has the schema. It is run once for each document. */
final class SchemaProgram {
  /** The option through which the variable gets a document. {@code -D} cannot name it. */
  private static final String DOCUMENT = "=document";

  private final Inspection program;
  private final @Nullable String schema;
  private final LoadedModule main;
  private final List<Executable> modules;

  SchemaProgram(Inspection program, @Nullable String schema, @Nullable String variable) {
    this.program = program;
    this.schema = schema;
    List<LoadedModule> loaded = new ArrayList<>(program.graph().modules());
    main = loaded.removeLast();
    loaded.add(variable == null ? main : withVariable(variable));
    modules = program.compiler().apply(loaded);
  }

  private LoadedModule withVariable(String name) {
    if (!Parser.isIdentifier(name)) {
      throw new KclError("`" + name + "` cannot name a variable");
    }
    String text = "$" + name + " = option('" + DOCUMENT + "')";
    return main.with(text, Parser.parse(new SourceFile("<data>", text), 10, program.budget()));
  }

  List<Diagnostic> validate(DataFile data) {
    List<Diagnostic> broken =
        Stream.of(
                program.graph().errors().stream(),
                program.graph().missing().stream(),
                modules.stream().flatMap(each -> each.module().errors().stream()))
            .flatMap(errors -> errors.map(KclError::diagnostic))
            .toList();
    if (!broken.isEmpty()) {
      return broken;
    }
    Type type = type();
    return data.documents().stream()
        .flatMap(document -> validate(data, document, type).stream())
        .toList();
  }

  private List<Diagnostic> validate(DataFile data, DataFile.Document document, Type type) {
    var faults = new Faults(document.start());
    var run = new Run(modules, program.environment(), program.budget(), faults::warn);
    var validation = new Validation(run, data.source());
    Type wanted = forEachItem(document.value(), type);
    if (document.value() == Nil.NONE) {
      faults.add(
          new KclError("the document must be " + type + ", but it is null", document.start()));
      return faults.all();
    }
    Object sound =
        new Structure(data, validation, faults, program.budget()).prune(document, wanted);
    Object instance = Nil.NONE;
    KclError stop = null;
    try {
      instance = validation.convert(sound, wanted, document.start());
    } catch (KclError error) {
      stop = error;
    }
    new Omissions(validation, faults).find(instance, document.start());
    new FailedChecks(validation, faults).report(document.start());
    // What stops a run on data that is known to be wrong mostly follows from those faults.
    if (stop != null && (stop.isLimit() || !faults.hasErrors())) {
      faults.add(stop);
    } else if (!faults.hasErrors()) {
      runStatements(validation, instance, faults);
    }
    return faults.all();
  }

  private void runStatements(Validation validation, Object instance, Faults faults) {
    program.environment().options().put(DOCUMENT, new Environment.Argument(instance));
    try {
      validation.finish();
    } catch (KclError error) {
      faults.add(error);
    }
  }

  /** A document that is a list has the schema in each of its items. */
  private static Type forEachItem(Object value, Type type) {
    return type instanceof SchemaType && value instanceof KclList list
        ? new Type.ListOf(list.size() == 0 ? type : forEachItem(list.get(0), type))
        : type;
  }

  private Type type() {
    CheckedModule module = modules.getLast().module();
    String name = schema != null ? schema : firstSchema(module);
    String[] parts = name.split("\\.", 2);
    Namespace owner = parts.length == 1 ? module : imported(parts[0]);
    Type type = owner == null ? null : owner.type(parts[parts.length - 1]);
    if (type == null) {
      throw new KclError(main.label() + " has no schema `" + name + "`")
          .hint(Spelling.hint(name, module.names()));
    }
    return type;
  }

  private @Nullable Namespace imported(String alias) {
    return main.imports().stream()
        .filter(edge -> edge.target() >= 0 && edge.statement().alias().name().equals(alias))
        .findFirst()
        .map(edge -> modules.get(edge.target()).module())
        .orElse(null);
  }

  /** A protocol that a mixin or a rule is written for describes only a part of the data. */
  private static boolean isHost(Stmt.Schema protocol, CheckedModule module) {
    return module.statements().stream()
        .anyMatch(each ->
            each instanceof Stmt.Schema user
                && user.host() != null
                && user.host().span().text().equals(protocol.name().name()));
  }

  private String firstSchema(CheckedModule module) {
    for (Stmt statement : module.statements()) {
      if (statement instanceof Stmt.Schema first
          && (first.flavor() == Stmt.Flavor.SCHEMA
              || (first.flavor() == Stmt.Flavor.PROTOCOL && !isHost(first, module)))) {
        return first.name().name();
      }
    }
    throw new KclError(main.label() + " has no schema").hint("to use a type, name it with -s");
  }
}
