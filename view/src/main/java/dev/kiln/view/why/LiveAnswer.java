package dev.kiln.view.why;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a field of a KclSource's object came about, and what its cluster has. All of it is masked.
 *
 * @param revision the one that is explained
 * @param release the number of the release that is in force, if one is
 * @param live the value in the cluster as JSON, or null if there is none to show
 * @param owners the managers of the field in the cluster, each with how and when it last wrote
 */
public record LiveAnswer(
    Answer answer,
    String revision,
    @Nullable Integer release,
    @Nullable String live,
    List<String> owners) {}
