@import dev.kiln.view.status.EventRow
@import dev.kiln.web.page.*
@param Frame frame
@param java.util.List<EventRow> events
!{int most = 30;}
<ol class="card events">
  @for(var event : events.subList(0, Math.min(most, events.size())))
    <li>
      <time class="muted" datetime="${event.time().toString()}" title="${event.time().toString()}">${frame.age(event.time())} ago</time>
      <span>@if(event.warning())@template.part.badge(Tone.WARN, event.reason())@else<strong>${event.reason()}</strong>@endif</span>
      <span class="message">${event.message()}</span>
    </li>
  @endfor
</ol>
@if(events.size() > most)
  <p class="muted">There are ${events.size() - most} earlier ones, which <code>kubectl events</code> lists.</p>
@endif
