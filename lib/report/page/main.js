// Shows the data that the page came with and, while the run goes on, asks for newer.

const POLL_MS = 500;
const page = { viewer: null, pointCharts: () => {} };

async function show(facts, process) {
  const scene = facts.map && await Scene.load(facts);
  showHeading(facts, process);
  showNotices(facts, process, scene);
  showAnswer(facts, scene);
  if (scene) {
    page.pointCharts = showCharts(scene);
    page.viewer ??= new Viewer((seconds) => page.pointCharts(seconds));
    page.viewer.show(scene);
  }
  showDetails(facts);
  showFederation(process);
}

const pause = () => new Promise((resolve) => { setTimeout(resolve, POLL_MS); });

async function follow(shown_s) {
  for (let lost = false; ;) {
    await pause();
    if (document.hidden) continue;
    // After a loss it asks for everything, so that the notice goes even if the run stood still.
    const answer = await fetch(`data.json?shown_ms=${lost ? -1 : Math.floor(shown_s * 1000)}`)
      .then((response) => (response.status === 204 ? [] : response.json())).catch(() => null);
    lost = answer === null;
    if (lost) {
      fill("notices", el("p.notice", el("b", "The run has ended, or cannot be reached. "),
        `This page stopped at ${duration(shown_s)}. The final report is report.html, among the results.`));
    } else if (answer.length > 0) {
      await show(...answer);
      shown_s = answer[0].summary.simulated_s;
    }
  }
}

async function start() {
  const [facts, process] = ["facts", "process"].map((id) => JSON.parse(byId(id).textContent));
  showMethod(facts, process);
  await show(facts, process);
  document.body.dataset.ready = "true";
  addEventListener("resize", () => {
    if (!page.viewer) return;
    page.pointCharts = showCharts(page.viewer.scene);
    page.pointCharts(page.viewer.seconds);
  });
  if (facts.summary.status === "running" && location.protocol !== "file:") await follow(facts.summary.simulated_s);
}

addEventListener("DOMContentLoaded", () => start().catch((error) => {
  fill("notices", el("p.notice", el("b", "This page could not be drawn in full. "),
    `Use a newer browser, or see map.png and summary.json. (${error.message})`));
  throw error;
}));
