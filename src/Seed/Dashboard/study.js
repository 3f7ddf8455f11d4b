// The chosen study: its figures, plot and failures, and what can be done with it.
import * as api from "./api.js";
import { find, list, part, tell, write } from "./dom.js";
import { count, duration, several, value } from "./words.js";

const problem = find("#problem", HTMLSelectElement);
const plot = part("#plot");

/** @type {api.Study | undefined} */
let shown;
let drawn = "";

/** @param {api.Study | undefined} study */
export async function showStudy(study) {
  part("#study").hidden = !study;
  if (!study) return;
  if (study.id !== shown?.id) {
    problem.replaceChildren();
    problem.hidden = true;
    tell("#action-error");
    showStatus(study);
    showFailures([]);
    showPlot("", "Loading…");
    tell("#plot-note");
  }

  const live = await api.live(study.id, Math.max(0, problem.selectedIndex));
  if (study.id !== shown?.id) return;
  if (problem.length === 0) problem.append(...live.problems.map((name) => new Option(name)));
  problem.hidden = problem.length < 2;
  write(part("#best-title"), problem.hidden ? "Best so far" : `Best for ${live.problems[0]}`);
  showStatus(live.status);
  showFailures(live.failures);
  tell("#plot-note", live.note);
  showPlot(live.plot ?? "", live.status.state === "running" ? "Waiting for the first feasible value." : "There is no history of a best value to plot.");
}

/** @param {() => void} refresh */
export function offerActions(refresh) {
  problem.addEventListener("change", refresh);
  onPress(part("#toggle"), (study) => api.post(`studies/${study.id}/${study.state === "running" ? "pause" : "resume"}`).then(refresh));
  onPress(part("#cancel"), async (study) => {
    if (confirm(`Cancel ${study.study}? Its running simulations are ended. Finished trials are kept.`)) await api.post(`studies/${study.id}/cancel`).then(refresh);
  });
  for (const button of part("#downloads").querySelectorAll("button")) onPress(button, (study) => download(study, button.value));
}

/** @param {HTMLElement} button @param {(study: api.Study) => Promise<void>} act */
function onPress(button, act) {
  // A disabled button would lose the focus.
  button.addEventListener("click", async () => {
    if (!shown || button.ariaBusy) return;
    button.ariaBusy = "true";
    tell("#action-error");
    await act(shown).catch((error) => tell("#action-error", `That did not work: ${api.reason(error)}`));
    button.ariaBusy = null;
  });
}

// A plain link could not carry the token.
/** @param {api.Study} study @param {string} name */
async function download(study, name) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(await (await api.send(`studies/${study.id}/files/${name}`)).blob());
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

/** @param {api.Study} study */
function showStatus(study) {
  shown = study;
  write(part("#name"), study.study);
  write(part("#state"), study.state);
  write(part("#done"), `${count(study.progress.done)} of ${count(study.progress.total)}`);
  write(part("#left"), study.secondsLeft === undefined ? "–" : duration(study.secondsLeft));
  write(part("#best"), study.best === undefined ? "–" : value(study.best));
  tell("#study-error", study.error);
  tell("#toggle", study.state === "finished" ? "" : study.state === "running" ? "Pause" : "Resume");
  part("#cancel").hidden = study.state !== "running" && study.state !== "paused";
}

// The seed draws the plot, with the report's code, which escapes every name.
/** @param {string} svg @param {string} otherwise */
function showPlot(svg, otherwise) {
  tell("#no-plot", svg ? "" : otherwise);
  plot.hidden = !svg;
  if (svg && svg !== drawn) plot.replaceChildren(new DOMParser().parseFromString(svg, "image/svg+xml").documentElement);
  drawn = svg;
}

/** @param {api.Failure[]} failures */
function showFailures(failures) {
  part("#no-failures").hidden = failures.length > 0;
  list("#failures", "#failure-row", failures, (each) => JSON.stringify([each.problem, each.algorithm, each.trial, each.reason]), (row, failure) => {
    write(part(".name", row), failure.reason);
    write(part(".muted", row), `${several(failure.count, "time")} in trial ${failure.trial} of ${failure.algorithm} on ${failure.problem}`);
    write(part("pre", row), failure.printed ?? "");
    part("details", row).hidden = !failure.printed;
  });
}
