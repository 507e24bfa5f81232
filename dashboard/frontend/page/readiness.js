// The rest of the page is built once Bokeh reports that it is ready, which it can forget to do
// when a part is hidden or slow.
const reminder = setInterval(() => {
  const page = window.Bokeh?.documents?.[0];
  if (page?.is_idle) clearInterval(reminder);
  else if (page) {
    for (const view of Bokeh.index) {
      if (view.has_finished() && !page.is_idle) page.notify_idle(view.model);
    }
  }
}, 200);
