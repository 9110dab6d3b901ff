import { ask, download } from "../lib/api.js";
import { html } from "../lib/dom.js";
import { showValue } from "../lib/quantities.js";
import { button, card, empty, fetched, labelled, longTable } from "../lib/widgets.js";

/** @type {View} */
export function files({ signal }) {
  const filter = html("input", { type: "search", change: () => content.refresh() });
  const content = fetched(async () => {
    /** @type {{list: [name: string, bytes: number][]}} */
    const { list } = await ask("/files/list", { folder: "rec" }, signal);
    const wanted = filter.value.toLowerCase();
    const shown = list
      .filter(([name]) => !name.endsWith("/") && name.toLowerCase().includes(wanted))
      .reverse();
    if (shown.length === 0) {
      return empty(
        list.length > 0
          ? "No file matches."
          : "There are no files yet. The first comes at the end of a PQDIF period.",
      );
    }
    return longTable(
      [
        ["Name", "prose"],
        ["Size", "number"],
        ["", "number"],
      ],
      shown,
      ([name, bytes]) => [
        name,
        showValue(bytes, "B", 3),
        button("Save", () => download("/files/download", { fullpathname: `rec/${name}` }, name)),
      ],
    );
  });
  content.refresh();
  const icd = button("IEC 61850 model (ICD)", () => download("/config/icd", {}, "sagitta.icd"));
  return [
    html("div", { class: "tools" }, labelled("Name contains", filter), icd),
    card("PQDIF files", content.element),
  ];
}
