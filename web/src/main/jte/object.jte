@import dev.kiln.view.diff.FieldRow
@import dev.kiln.web.page.*
@param Frame frame
@param ObjectPage page
!{var links = frame.links();}
!{var source = page.source();}
!{var object = page.object();}
!{int drifted = object.drift().size();}
@template.part.layout(frame = frame, content = @`
  @template.part.crumbs(links, source, true)
  <div class="title">
    <h1><span class="muted">${object.id().kind()}</span> ${object.id().name()}</h1>
    @template.part.badge(Tone.of(object.health().state()), object.health().state().text())
  </div>
  <p class="muted">
    @if(!object.id().namespace().isEmpty())In ${object.id().namespace()} of @else In @endif${source.cluster()}.
    @if(!object.origin().isEmpty())Built at <code>${object.origin()}</code>.@endif
    Choose a field to see why it has its value.
  </p>
  <div>
    @if(!object.health().message().isEmpty())
      !{var tone = Tone.of(object.health().state());}
      <p class="banner ${tone.css()}">@template.part.icon(tone)<span class="clause">${object.health().message()}</span></p>
    @endif
    @if(drifted > 0)
      <p id="drift" class="banner warn">@template.part.icon(Tone.WARN)<span><strong>${drifted == 1 ? "One field has" : drifted + " fields have"} drifted</strong> from the program@if(!page.drifters().isEmpty()), changed by <strong>${page.drifters()}</strong>@endif.</span></p>
    @endif
    @for(var note : object.notes())
      @template.part.note(note)
    @endfor
  </div>
  @if(!object.fields().isEmpty())
    <table id="fields" class="card fields">
      <thead><tr><th scope="col">Field</th><th scope="col">Rendered</th><th scope="col">Live</th><th scope="col">Set by</th></tr></thead>
      <tbody>
      @for(int i = 0; i < object.fields().size(); i++)
        !{var row = object.fields().get(i);}
        !{boolean chosen = !row.pointer().isEmpty() && row.pointer().equals(page.field());}
        <tr id="field-${i}" class="${row.mark() == FieldRow.Mark.DRIFT ? "drift" : chosen ? "chosen" : row.pointer().isEmpty() ? "muted" : null}">
          <th scope="row"><div><span class="indent">${"  ".repeat(row.depth())}</span>
            @if(row.pointer().isEmpty())
              <span>${row.label()}</span>
            @else
              <a class="row" href="${links.object(source.namespace(), source.name(), object.id(), chosen ? "" : row.pointer())}#field-${i}" title="${row.pointer()}" aria-expanded="${String.valueOf(chosen)}" data-in-place>${row.label()}</a>
            @endif
          </div></th>
          @if(row.isLeaf())
            <td>@if(row.rendered() != null)<span class="value">${row.rendered()}</span>@endif</td>
            <td class="live">@if(row.live() != null)<span class="value">${row.live()}</span>@else<em class="muted">absent</em>@endif</td>
            <td class="${row.mark() == FieldRow.Mark.NONE ? "owner quiet" : "owner"}">
              @if(row.mark() == FieldRow.Mark.DRIFT)@template.part.badge(Tone.WARN, "Drift")@elseif(row.mark() == FieldRow.Mark.IGNORED)@template.part.badge(Tone.IDLE, "Left alone")@endif
              ${String.join(", ", row.managers())}
              @if(!row.changed().isEmpty())<time datetime="${row.changed()}" title="${row.changed()}">${frame.ago(row.changed())}</time>@endif
            </td>
          @else
            <td colspan="3"></td>
          @endif
        </tr>
        @if(chosen)
          <tr class="chosen"><td colspan="4">@template.part.why(page.why())</td></tr>
        @endif
      @endfor
      </tbody>
    </table>
  @endif
  @if(!page.events().isEmpty())
    <h2>Events that name it</h2>
    @template.part.events(frame, page.events())
  @endif
`)
