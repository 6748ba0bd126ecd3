@import dev.kiln.web.page.*
@param Frame frame
@param ProblemPage page
!{var links = frame.links();}
@template.part.layout(frame = frame, content = @`
  <div class="card empty whole">
    @template.part.icon(page.tone())
    <h1>${page.title()}</h1>
    @if(!page.advice().isEmpty())<p>@template.part.prose(page.advice())</p>@endif
    @if(!page.detail().isEmpty())<p class="message muted">${page.detail()}</p>@endif
    @if(page.asksForNamespace())@template.part.namespace(links)@endif
    <p class="links">
      @if(!page.query().name().isEmpty())<a href="${links.source(page.query().namespace(), page.query().name())}">Back to ${page.query().name()}</a>@endif
      <a href="${links.home()}">All sources</a>
    </p>
  </div>
`)
