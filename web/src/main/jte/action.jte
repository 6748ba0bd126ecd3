@import dev.kiln.web.page.*
@param Frame frame
@param ActionPage page
!{var links = frame.links();}
!{var source = page.heading().source();}
!{var intent = page.intent();}
@template.part.layout(frame = frame, content = @`
  @template.part.crumbs(links, source, true)
  <div class="title"><h1>${intent.operation().text()} <span class="muted">${source.name()}</span></h1></div>
  <section class="card state busy">
    <p class="effect">${intent.effect()}</p>
    @if(intent.operation() == dev.kiln.view.action.Operation.APPROVE)
      <p class="message muted"><code>${source.ready().reason()}</code> ${source.ready().message()}</p>
    @endif
  </section>
  <div>
    @if(page.loading())@template.part.loading("Working out the diff…")@endif
    @if(page.diff() != null)@template.part.diff(page.diff())@endif
  </div>
  <form id="confirm" class="card confirm" method="post" action="${links.action(source, intent.operation())}">
    <input type="hidden" name="seen" value="${intent.basis()}">
    @if(intent.release() != null)<input type="hidden" name="to" value="${intent.release()}">@endif
    @if(!page.heading().maySteer())
      <p role="alert">@template.part.badge(Tone.WARN, "Forbidden") You may not do this. It takes the right to <code>patch</code> the KclSource ${source.key()}.</p>
    @elseif(page.deletions() > 0)
      <p>@template.part.badge(Tone.WARN, page.deletions() + (page.deletions() > 1 ? " deletions" : " deletion"))</p>
    @endif
    <a class="button" href="${links.source(source)}">Cancel</a>
    <button class="${page.deletions() > 0 ? "danger" : "primary"}" disabled="${!page.heading().maySteer()}">${intent.operation().text()}</button>
  </form>
`)
