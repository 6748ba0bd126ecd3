@import dev.kiln.web.page.*
@param Links links
@param dev.kiln.view.rollout.Chain chain
@param String self
<ol class="flow" tabindex="0" aria-label="Sources in the order of dependsOn">
  @for(var step : chain.steps())
    <li class="stage"><ul class="nodes">
      @for(var neighbour : step)
        @if(neighbour.source() != null)
          <li class="node ${Tone.of(neighbour.source().state()).css()}" aria-current="${neighbour.source().key().equals(self) ? "true" : null}">@template.part.child(links, neighbour.source())</li>
        @else
          <li class="node unknown">
            <span class="kind">KclSource · ${neighbour.namespace()}</span>
            <span class="name">${neighbour.name()}</span>
            @template.part.badge(Tone.UNKNOWN, "Unknown")
            <span class="detail">${neighbour.gap()}</span>
          </li>
        @endif
      @endfor
    </ul></li>
  @endfor
</ol>
