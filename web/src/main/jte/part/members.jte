@import dev.kiln.view.rollout.Rollout
@import dev.kiln.web.page.*
@param Links links
@param Rollout of
@param java.util.List<Rollout.Member> members
<ul class="nodes">
  @for(var member : members)
    !{var id = member.id();}
    !{var child = member.source();}
    !{var page = links.object(of.namespace(), of.name(), id, "");}
    @if(child == null)
      <li class="node ${Tone.of(member.health().state()).css()}">
        <span class="kind">${id.kind()}@if(!id.namespace().isEmpty() && !id.namespace().equals(of.namespace())) · ${id.namespace()}@endif@if(member.paused()) · paused@endif</span>
        <a class="name" href="${page}">${id.name()}</a>
        @template.part.badge(Tone.of(member.health().state()), member.health().state().text())
        @if(!member.health().message().isEmpty())<span class="detail clamp clause">${member.health().message()}</span>@endif
      </li>
    @else
      <li class="node ${Tone.of(child.state()).css()}">
        @template.part.child(links, child)
        <span class="detail">
          @if(!child.dependsOn().isEmpty())After ${String.join(", ", child.dependsOn())} · @endif
          <a href="${page}">Fields</a>
        </span>
        @if(member.below() != null && !member.below().waves().isEmpty())
          <div class="below">
            @for(var wave : member.below().waves())
              @if(member.below().waves().size() > 1 && wave.number() != null)<span class="kind">Wave ${wave.number()}</span>@endif
              @for(var step : wave.steps())
                @template.part.members(links, member.below(), step)
              @endfor
            @endfor
          </div>
        @endif
      </li>
    @endif
  @endfor
</ul>
