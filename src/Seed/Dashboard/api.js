// The seed's HTTP API. Addresses are relative, so that a proxy may serve the page under any path.

/**
 * @typedef {{id: string, study: string, state: string, progress: {done: number, total: number, fraction: number},
 *   best?: number, secondsLeft?: number, error?: string}} Study
 * @typedef {{address: string, status: string, seed: boolean, slots: number, busy: number, swarms: number}} Member
 * @typedef {{problem: string, algorithm: string, trial: number, reason: string, count: number, printed?: string}} Failure
 * @typedef {{status: Study, problems: string[], failures: Failure[], plot?: string, note?: string}} Live
 */

const TOKEN = "dunlin-token";

/** A request that was not carried out. Its status is 0 if nothing answered. */
export class Refusal extends Error {
  /** @param {number} status @param {{detail?: string, file?: string, line?: number}} problem */
  constructor(status, problem) {
    super(problem.detail ?? `the server answered with status ${status}`);
    this.status = status;
    this.file = problem.file;
    this.line = problem.line;
  }
}

export const hasToken = () => sessionStorage.getItem(TOKEN) !== null;

/** @param {string} token */
export const keepToken = (token) => sessionStorage.setItem(TOKEN, token);

/** @param {unknown} error */
export const reason = (error) => (error instanceof Error ? error.message : String(error));

/** @param {string} path @param {RequestInit} [request] */
export async function send(path, request) {
  const headers = hasToken() ? { Authorization: `Bearer ${sessionStorage.getItem(TOKEN)}` } : undefined;
  const reply = await fetch(`api/${path}`, { ...request, headers }).catch(() => {
    throw new Refusal(0, { detail: "the seed does not answer" });
  });
  if (!reply.ok) throw new Refusal(reply.status, await reply.json().catch(() => ({})));
  return reply;
}

// A seed answers 503 after ten seconds, so one that is silent for longer is frozen or cut off.
/** @param {string} path */
const poll = async (path) => (await send(path, { signal: AbortSignal.timeout(15000) })).json();

/** @returns {Promise<{nodes: Member[], local?: boolean}>} */
export const cluster = () => poll("cluster");

/** @returns {Promise<{studies: Study[]}>} */
export const studies = () => poll("studies");

/** @param {string} id @param {number} problem @returns {Promise<Live>} */
export const live = (id, problem) => poll(`studies/${id}/live?problem=${problem}`);

/** @param {string} path @param {FormData} [body] @returns {Promise<Study>} */
export const post = async (path, body) => (await send(path, { method: "POST", body })).json();
