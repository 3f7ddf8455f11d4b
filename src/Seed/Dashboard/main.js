// Polls the seed, and shows whichever of the token form, the board and an outage applies.
import * as api from "./api.js";
import { find, part, tell } from "./dom.js";
import { offerEditor } from "./editor.js";
import { showNodes, showStudies } from "./overview.js";
import { offerActions, showStudy } from "./study.js";

const POLL_MS = 1000;
const token = find("#token", HTMLInputElement);
let isLocal = false;
let isDue = false;
let wake = () => {};

function refresh() {
  isDue = true;
  wake();
}

async function showBoard() {
  const { nodes, local } = await api.cluster();
  const studies = (await api.studies()).studies.reverse();
  const chosen = studies.find((study) => `#${study.id}` === location.hash) ?? studies[0];

  // Someone else's new study must not take the place of the one being watched.
  if (chosen && !location.hash) history.replaceState(null, "", `#${chosen.id}`);
  isLocal = local ?? false;
  part("#new").hidden = isLocal;
  part("#gate").hidden = part("#loading").hidden = true;
  part("#board").hidden = false;
  part("#board").classList.remove("stale");
  showNodes(nodes);
  showStudies(studies, chosen?.id);
  await showStudy(chosen);
  tell("#trouble");
}

/** @param {unknown} error */
function showTrouble(error) {
  const status = error instanceof api.Refusal ? error.status : undefined;
  part("#loading").hidden = true;
  if (status === 401) {
    tell("#trouble");
    find("#editor", HTMLDialogElement).close();
    part("#board").hidden = part("#new").hidden = true;
    part("#gate").hidden = false;
    part("#refused").hidden = !api.hasToken();
    token.focus();
    return;
  }

  part("#board").classList.toggle("stale", status === 0);
  tell("#trouble", isLocal && status === 0
    ? "The run has ended. Its results and its report are in the output folder."
    : `Reconnecting: ${api.reason(error)}. The figures here may be out of date.`);
}

part("#gate").addEventListener("submit", (event) => {
  event.preventDefault();
  api.keepToken(token.value.trim());
  token.value = "";
  part("#gate").hidden = true;
  part("#loading").hidden = false;
  refresh();
});
addEventListener("hashchange", refresh);
document.addEventListener("visibilitychange", refresh);
offerActions(refresh);
offerEditor((study) => {
  location.hash = study.id;
  refresh();
});

// One round at a time, so that a slow seed is not buried and an old answer never overwrites a new one.
for (;;) {
  isDue = false;
  if (part("#gate").hidden) await showBoard().catch(showTrouble);
  if (isDue) continue;
  await new Promise((resolve) => {
    wake = () => resolve(undefined);
    if (!document.hidden) setTimeout(wake, POLL_MS);
  });
}
