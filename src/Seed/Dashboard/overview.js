// The lists of studies and of nodes.
import { find, list, part, write } from "./dom.js";
import { count, duration, several, value } from "./words.js";

/** @param {HTMLElement} row @param {string} name @param {string} state @param {number} share @param {(string | false)[]} notes */
function fill(row, name, state, share, notes) {
  write(part(".name", row), name);
  write(part(".badge", row), state);
  row.dataset.state = state;
  find("progress", HTMLProgressElement, row).value = share;
  write(part(".muted", row), notes.filter(Boolean).join(" · "));
}

/** @param {import("./api.js").Study[]} studies @param {string | undefined} chosen */
export function showStudies(studies, chosen) {
  part("#no-studies").hidden = studies.length > 0;
  list("#studies", "#study-row", studies, (study) => study.id, (row, { id, study, state, progress, best, secondsLeft }) => {
    fill(row, study, state, progress.fraction, [
      `${count(progress.done)} of ${several(progress.total, "trial")}`,
      best !== undefined && `best ${value(best)}`,
      secondsLeft !== undefined && `${duration(secondsLeft)} left`,
    ]);
    part("a", row).setAttribute("href", `#${id}`);
    part("a", row).ariaCurrent = String(id === chosen);
  });
}

/** @param {import("./api.js").Member[]} nodes */
export function showNodes(nodes) {
  list("#nodes", "#node-row", nodes, (node) => node.address, (row, { address, status, seed, slots, busy, swarms }) =>
    fill(row, address, status, busy / Math.max(1, slots), [seed && "seed", `${count(busy)} of ${several(slots, "slot")} busy`, swarms > 0 && several(swarms, "swarm")]));
}
