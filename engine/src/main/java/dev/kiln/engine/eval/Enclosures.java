package dev.kiln.engine.eval;

import dev.kiln.engine.source.SourceFile;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Member;
import dev.kiln.engine.syntax.Stmt;
import dev.kiln.engine.syntax.Subexpressions;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Tells which schema, and which branches of {@code if}, a place of a program is written in. */
final class Enclosures {
  /** A stretch of text that runs only if a condition has an outcome. */
  record Branch(Span extent, Span condition, boolean outcome) {}

  private record SchemaPart(Span extent, String note) {}

  private final Map<SourceFile, List<Branch>> branches = new HashMap<>();
  private final Map<SourceFile, List<SchemaPart>> schemaParts = new HashMap<>();
  private final Set<Span> conditions = new HashSet<>();

  Enclosures(List<Executable> modules) {
    Deque<Expr> pending = new ArrayDeque<>();
    for (Executable executable : modules) {
      for (Stmt statement : executable.module.statements()) {
        List<Stmt> block = List.of(statement);
        if (statement instanceof Stmt.Schema schema) {
          noteParts(schema);
          block = schema.body();
        }
        noteStatements(block);
        block.stream().flatMap(Subexpressions::of).forEach(pending::add);
      }
    }
    while (!pending.isEmpty()) {
      Expr expr = pending.pop();
      switch (expr) {
        case Expr.Lambda lambda -> noteStatements(lambda.body());
        case Expr.Config config -> noteMembers(config.entries());
        case Expr.ListOf list -> noteMembers(list.items());
        default -> {}
      }
      Subexpressions.of(expr).forEach(pending::add);
    }
  }

  boolean isCondition(Span span) {
    return conditions.contains(span);
  }

  /** Returns the branches around a place, from the innermost. */
  List<Branch> branches(Span span) {
    return branches.getOrDefault(span.file(), List.of()).reversed().stream()
        .filter(branch -> contains(branch.extent, span))
        .toList();
  }

  /** Names the schema whose default or statement a place is in, or else returns nothing. */
  String schema(Span span) {
    return schemaParts.getOrDefault(span.file(), List.of()).stream()
        .filter(part -> contains(part.extent, span))
        .map(SchemaPart::note)
        .findFirst()
        .orElse("");
  }

  private static boolean contains(Span outer, Span inner) {
    return outer.start() <= inner.start() && inner.start() < outer.end();
  }

  private void noteParts(Stmt.Schema schema) {
    String name = (schema.flavor() == Stmt.Flavor.MIXIN ? "the mixin " : "") + schema.name().name();
    for (Stmt part : Stmt.flatten(schema.body())) {
      schemaParts
          .computeIfAbsent(part.span().file(), _ -> new ArrayList<>())
          .add(
              new SchemaPart(
                  part.span(), (part instanceof Stmt.Attribute ? "default of " : "in ") + name));
    }
  }

  private void noteStatements(List<Stmt> statements) {
    for (Stmt statement : statements) {
      if (statement instanceof Stmt.If(_, Expr test, List<Stmt> then, List<Stmt> otherwise)) {
        note(Stmt.flatten(then).stream().map(Stmt::span), test, true);
        note(Stmt.flatten(otherwise).stream().map(Stmt::span), test, false);
        noteStatements(then);
        noteStatements(otherwise);
      }
    }
  }

  private void noteMembers(List<Member> members) {
    for (Member member : members) {
      if (member instanceof Member.If(Expr test, List<Member> then, List<Member> otherwise)) {
        note(extents(then), test, true);
        note(extents(otherwise), test, false);
        noteMembers(then);
        noteMembers(otherwise);
      }
    }
  }

  private static Stream<Span> extents(List<Member> members) {
    return members.stream()
        .flatMap(member ->
            switch (member) {
              case Member.Item item -> Stream.of(item.value().span());
              case Member.Spread spread -> Stream.of(spread.value().span());
              case Member.Entry entry -> Stream.of(entry.key().span(), entry.value().span());
              case Member.If inner ->
                  Stream.concat(extents(inner.then()), extents(inner.otherwise()));
            });
  }

  private void note(Stream<Span> extents, Expr condition, boolean outcome) {
    conditions.add(condition.span());
    extents.forEach(extent ->
        branches
            .computeIfAbsent(extent.file(), _ -> new ArrayList<>())
            .add(new Branch(extent, condition.span(), outcome)));
  }
}
