@import dev.kiln.view.rollout.Rollout
@import dev.kiln.web.page.*
@param Links links
@param Rollout rollout
!{int most = 24;}
<ol class="flow" tabindex="0" aria-label="Waves">
  @for(var wave : rollout.waves())
    @for(int i = 0; i < wave.steps().size(); i++)
      !{var step = wave.steps().get(i);}
      !{boolean now = wave.isAt(step);}
      !{boolean ahead = wave.progress() == Rollout.Progress.AHEAD;}
      <li class="${now ? "stage current" : ahead ? "stage ahead" : "stage"}">
        <h3>
          @if(wave.number() == null)Not applied yet@else Wave ${wave.number()}@endif
          @if(wave.steps().size() > 1)<span class="muted">step ${i + 1}</span>@endif
          <span class="count">${step.size()}</span>
          @if(now)@template.part.badge(Tone.BUSY, "Now")@endif
          @if(ahead && wave.number() != null)<span class="muted">not reached</span>@endif
        </h3>
        @template.part.members(links, rollout, step.subList(0, Math.min(most, step.size())))
        @if(step.size() > most)
          <details>
            <summary>${step.size() - most} more</summary>
            @template.part.members(links, rollout, step.subList(most, step.size()))
          </details>
        @endif
      </li>
    @endfor
  @endfor
</ol>
