@import dev.kiln.view.diff.ObjectChange
@param ObjectChange change
@param boolean open
!{var head = @`
  <span class="verb ${change.deletes() ? "bad" : change.exists() ? "busy" : "good"}">${change.action()}</span>
  <code>${change.name()}</code>
  @if(!change.note().isEmpty())<span class="muted">${change.note()}</span>@endif
`;}
@if(change.detail() instanceof ObjectChange.Hunks hunks && !hunks.lines().isEmpty())
  <details class="card change" open="${open}">
    <summary>${head}</summary>
    <pre class="diff" tabindex="0">@for(var line : hunks.lines())@if(line.startsWith("+"))<ins>${line}</ins>@elseif(line.startsWith("-"))<del>${line}</del>@elseif(!line.startsWith(" "))<span class="muted">${line}</span>@else<span>${line}</span>@endif@endfor</pre>
  </details>
@else
  <div class="card change"><p>
    ${head}
    @if(change.detail() instanceof ObjectChange.Fields fields)<span class="muted">${String.join(", ", fields.paths())}</span>@endif
  </p></div>
@endif
