@import dev.kiln.web.page.Tone
@param dev.kiln.view.diff.Diff diff
@for(var warning : diff.warnings())
  @template.part.note(warning)
@endfor
@if(!diff.failures().isEmpty())
  <div class="banner warn">@template.part.icon(Tone.WARN)<details>
    <summary>A dry run with your own rights has failed, so some changes may be missing or lack their values. The operator uses the source's rights.</summary>
    @for(var failure : diff.failures())
      <p class="message muted">${failure.message()}</p>
    @endfor
  </details></div>
@endif
!{var deletions = diff.changes().stream().filter(change -> change.deletes()).toList();}
!{var others = diff.changes().stream().filter(change -> !change.deletes()).toList();}
@if(!deletions.isEmpty())
  <section class="deletions" aria-label="Deletions">
    <h3>@template.part.icon(Tone.WARN)Deletions <span class="count">${deletions.size()}</span></h3>
    @for(var change : deletions)
      @template.part.change(change, false)
    @endfor
  </section>
@endif
@if(!others.isEmpty())
  <section aria-label="Changes">
    <h3>Changes <span class="count">${others.size()}</span></h3>
    @for(var change : others)
      @template.part.change(change, others.size() < 21)
    @endfor
  </section>
@endif
@if(!diff.differs() && diff.changes().isEmpty() && diff.failures().isEmpty())
  <p class="card empty">No object would change.</p>
@endif
