// The form that submits a study, and points at its mistakes.
import * as api from "./api.js";
import { copy, find, part, tell } from "./dom.js";

const STUDY_FILE = "study.yaml";
const editor = find("#editor", HTMLDialogElement);
const text = find("#text", HTMLTextAreaElement);
const attach = find("#attach", HTMLInputElement);
const lines = part("#lines");

/** Each file, by the field that holds its name in the study. @type {Map<HTMLInputElement, File>} */
const files = new Map();

/** @param {(study: api.Study) => void} submitted */
export function offerEditor(submitted) {
  part("#new").addEventListener("click", () => editor.showModal());
  part("#close").addEventListener("click", () => editor.close());
  text.addEventListener("input", () => numberLines());
  text.addEventListener("scroll", () => (lines.scrollTop = text.scrollTop));
  part("#choose").addEventListener("click", () => attach.click());
  attach.addEventListener("change", () => {
    for (const file of attach.files ?? []) addFile(file);
    attach.value = "";
  });
  part("#submission").addEventListener("submit", async (event) => {
    event.preventDefault();
    const button = part("#submit");
    if (button.ariaBusy) return;
    button.ariaBusy = "true";
    await submit().then(submitted, showMistake);
    button.ariaBusy = null;
  });
  numberLines();
}

async function submit() {
  tell("#mistake");
  numberLines();
  const form = new FormData();
  form.append("study", new Blob([text.value]), STUDY_FILE);
  for (const [name, file] of files) form.append("file", file, name.value);
  const study = await api.post("studies", form);
  editor.close();
  return study;
}

/** @param {File} file */
function addFile(file) {
  const chosenBefore = [...files].find(([name, earlier]) => earlier.name === file.name && name.value === file.name);
  if (chosenBefore) {
    files.set(chosenBefore[0], file);
    return;
  }

  const row = copy("#file-row");
  const name = find("input", HTMLInputElement, row);
  name.value = file.name;
  files.set(name, file);
  part("button", row).addEventListener("click", () => {
    files.delete(name);
    row.remove();
    part("#choose").focus();
  });
  part("#files").append(row);
}

/** @param {number} [wrong] */
function numberLines(wrong) {
  const numbers = text.value.split("\n").map((_, index) => `${index + 1}\n`);
  lines.textContent = numbers.slice(0, wrong && wrong - 1).join("");
  text.ariaInvalid = String(Boolean(wrong));
  if (wrong) {
    const mark = document.createElement("mark");
    mark.textContent = `${wrong}\n`;
    lines.append(mark, numbers.slice(wrong).join(""));
    text.scrollTop = mark.offsetTop - text.clientHeight / 2;
  }

  lines.scrollTop = text.scrollTop;
}

/** @param {unknown} error */
function showMistake(error) {
  const { file, line } = error instanceof api.Refusal ? error : {};
  if (file !== STUDY_FILE || !line) {
    tell("#mistake", `${file ?? "Not submitted"}${line ? `, line ${line}` : ""}: ${api.reason(error)}`);
    return;
  }

  tell("#mistake", `Line ${line}: ${api.reason(error)}`);
  const end = text.value.split("\n").slice(0, line).join("\n").length;
  text.focus();
  text.setSelectionRange(end, end);
  numberLines(line);
}
