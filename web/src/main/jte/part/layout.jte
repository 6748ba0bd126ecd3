@import dev.kiln.web.page.*
@param Frame frame
@param gg.jte.Content content
!{var links = frame.links();}
<!doctype html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <title>${frame.page().title()} · Kiln</title>
  <link rel="icon" href="${links.asset("icon.svg")}">
  @for(var sheet : new String[] {"base.css", "parts.css", "rollout.css", "code.css"})
    <link rel="stylesheet" href="${links.asset(sheet)}">
  @endfor
  <script type="module" src="${links.asset("kiln.js")}"></script>
  @if(frame.page().follow() == Page.Follow.LOADING)
    <noscript><meta http-equiv="refresh" content="3"></noscript>
  @endif
</head>
<body data-changes="${links.changes()}">
<a class="skip" href="#main">Skip to the content</a>
<header class="top">
  <a class="brand" href="${links.home()}"><img src="${links.asset("icon.svg")}" alt="" width="22" height="22">Kiln</a>
  <span class="muted clip" title="The cluster of your kubeconfig">${frame.cluster()}</span>
</header>
<div class="messages">
  <p id="offline" class="banner bad" role="alert" hidden>@template.part.icon(Tone.BAD)<span><strong>Disconnected.</strong> <code>kiln ui</code> does not answer, so this page is out of date. If you have restarted it, open the address that it printed.</span></p>
  <p id="outdated" class="banner warn" role="alert" hidden>@template.part.icon(Tone.WARN)<span><strong>The source has changed</strong> since this page was shown. Reload it to see what the action would do now.</span></p>
  @if(!frame.page().notice().isEmpty())
    <p id="notice" class="banner good" role="status">@template.part.icon(Tone.GOOD)<span>${frame.page().notice()}</span></p>
  @endif
</div>
<main id="main" tabindex="-1" data-follow="${frame.page().follow()}" data-count="${frame.changes()}">
  ${content}
</main>
</body>
</html>
